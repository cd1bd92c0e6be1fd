/* The sums of Runge-Kutta methods, and their dense output by Hermite interpolation. */
#ifndef PREDPREY_HERMITE_H
#define PREDPREY_HERMITE_H

#include "stepper.h"

/* sum_j weights[j] k_j, for the value whose stages lie `stride` apart from `k` on. */
PP_INLINE double pp_weigh(const double *k, size_t stride, const double *weights, size_t count) {
  double sum = -0.0; /* adding to -0 changes nothing, so the compiler drops it */
#pragma GCC unroll 16
  for (size_t j = 0; j < count; j++)
    if (weights[j] != 0) sum += weights[j] * k[j * stride];
  return sum;
}

/* Multiplies out the dense output of tableau.h into five coefficients. The rises are h times the
 * slopes at the two ends, and `bump` is the factor of the last term. */
PP_INLINE void pp_expand_dense(double z, double dz, double rise, double new_rise, double bump,
                               double *c) {
  const double cubic = 2 * dz - (rise + new_rise);
  c[0] = z;
  c[1] = rise;
  c[2] = cubic + bump - (rise - dz);
  c[3] = -cubic - 2 * bump;
  c[4] = bump;
}

/* Makes a fixed step's polynomial the cubic Hermite interpolant, if it needs one. */
void pp_interpolate_step(pp_stepper *stepper, double h);

#endif
