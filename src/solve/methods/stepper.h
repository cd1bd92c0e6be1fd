/* A scheme tries a step, the controller judges it, and the driver owns events and output. This is
 * the state that they share. */
#ifndef PREDPREY_STEPPER_H
#define PREDPREY_STEPPER_H

#include <predprey/solve.h>

#include "tableau.h"
#include "vector.h"

#include <float.h>
#include <math.h>

typedef double pp_vector[PP_MAX_SPECIES];
typedef struct pp_scheme pp_scheme;

typedef struct {
  pp_system system;
  size_t n;
  const pp_scheme *scheme; /* `auto` changes it during a run */
  bool automatic;
  double rtol, atol;
  double span; /* t1 - t0 */
  bool dense;

  double t;
  pp_vector z;
  pp_vector carry;         /* what rounding dropped from z */
  pp_vector peak;          /* the largest magnitude so far */
  pp_vector k[MAX_STAGES]; /* k[0] is the derivative at z, for the schemes that keep it */
  double h;                /* the size of the next step; 0 before the first */

  /* Set by an attempt. */
  pp_vector dz;
  pp_vector point, z_new; /* of the last two stages */
  pp_vector new_slope;
  pp_piece piece;
  double stiffness; /* about |h| times the Jacobian's largest eigenvalue */
  bool unsolved;    /* an implicit step found no solution */
  bool not_finite;  /* an evaluation, at the point below, was not finite */
  double fault_t;
  pp_vector fault_z;

  bool continues;      /* `piece` is the accepted step that ended at z */
  int votes, patience; /* for changing between the explicit and the stiff scheme */
  double series_unit;  /* Taylor: the unit of time of `series` */
  double series[PP_MAX_DEGREE + 1][2];

  int64_t evaluations;
  int64_t extra_work; /* linear algebra */
  int64_t rejected;
} pp_stepper;

struct pp_scheme {
  /* Tries a step of size h from z. Sets dz, and on success the piece's polynomial if `dense`.
   * Returns the error as a share of what is allowed: above 1, or NaN, fails. */
  double (*attempt)(pp_stepper *stepper, double h);
  /* If set, gives the size of each step in place of the controller. */
  double (*propose)(pp_stepper *stepper);
  const pp_tableau *tableau; /* if it is an explicit Runge-Kutta method */
  bool logarithmic;
  bool keeps_slope;    /* needs k[0], and sets new_slope */
  double exponent;     /* the error goes as h^(1 / exponent) */
  double first_shrink; /* the least that a first rejection may scale the step by */
};

extern const pp_scheme pp_scheme_euler, pp_scheme_rk4, pp_scheme_midpoint, pp_scheme_verlet;
extern const pp_scheme pp_scheme_ode23, pp_scheme_ode45, pp_scheme_dop853;
extern const pp_scheme pp_scheme_radau, pp_scheme_taylor;

/* The derivative, counted, and remembered if it is the first of the attempt not to be finite. */
PP_INLINE void pp_evaluate(pp_stepper *stepper, double t, const double *z, double *out) {
  const pp_system *system = &stepper->system;
  pp_system_derivative(system, t, z, out);
  stepper->evaluations++;
  bool finite = true;
  for (size_t i = 0; i < stepper->n; i++) finite &= fabs(out[i]) <= DBL_MAX;
  if (finite || stepper->not_finite) return;
  stepper->not_finite = true;
  stepper->fault_t = t;
  memcpy(stepper->fault_z, z, stepper->n * sizeof *z);
}

#define PP_SAFETY 0.8
#define PP_MAX_GROWTH 5.0
/* An explicit step this many times the fastest time scale is set by stability, not by accuracy. */
#define PP_STIFF_STEP 2.5

/* What `auto` allows in a step. A logarithm's absolute error is the population's relative one. */
PP_INLINE double pp_logarithm_allowance(double rtol, double size) {
  return rtol + DBL_EPSILON / 4 * size;
}

PP_INLINE double pp_plain_allowance(double rtol, double size, double peak) {
  return pp_max(rtol * pp_max(size, peak * 0.01), DBL_MIN);
}

/* The ratio of DOP853's two estimates extrapolates the fifth-order one to the method's order. */
PP_INLINE double pp_blend_estimates(double fine, double coarse) {
  const double ratio = coarse / fine;
  const double blended = fine / sqrt(1 + 0.01 * ratio * ratio);
  return ((fine == 0) | !(coarse < 1e100)) ? fine : blended;
}

/* The error allowed in coordinate i, over a step of size h that ends at z_new. */
PP_INLINE double pp_allowance(const pp_stepper *stepper, size_t i, double z_new, double h) {
  const double size = pp_max(fabs(stepper->z[i]), fabs(z_new));
  if (!stepper->automatic) return pp_max(stepper->rtol * size, pp_max(stepper->atol, DBL_MIN));
  if (stepper->system.coordinate[i] != PP_PLAIN) return pp_logarithm_allowance(stepper->rtol, size);
  if (stepper->peak[i] > 0) return pp_plain_allowance(stepper->rtol, size, stepper->peak[i]);
  /* A variable that leaves 0 like t^20 or sqrt(t) has the same relative error however short the
   * step. What the rounding of time itself amounts to is always allowed. */
  const double time_noise =
      64 * DBL_EPSILON * pp_max(fabs(stepper->t), 1e-12 * fabs(stepper->span));
  return pp_max(size * (stepper->rtol + time_noise / fabs(h)), DBL_MIN);
}

/* The larger of two errors, or NaN if either is. */
PP_INLINE double pp_worse(double a, double b) { return a != a || a > b ? a : b; }

/* sum_j weights[j] k_j, for the value whose stages lie `stride` apart from `k` on. */
PP_INLINE double pp_weigh(const double *k, size_t stride, const double *weights, size_t count) {
  double sum = -0.0; /* adding to -0 changes nothing, so the compiler drops it */
#pragma GCC unroll 16
  for (size_t j = 0; j < count; j++)
    if (weights[j] != 0) sum += weights[j] * k[j * stride];
  return sum;
}

/* Multiplies out the nested form of tableau.h into eight coefficients. The rises are h times the
 * slopes at the two ends, and `f` holds F3 to F6. */
PP_INLINE void pp_expand_dense(double z, double dz, double rise, double new_rise, const double *f,
                               double *c) {
  const double f1 = rise - dz;
  const double f2 = 2 * dz - (rise + new_rise);
  c[0] = z;
  c[1] = rise;
  c[2] = f2 + f[0] - f1;
  c[3] = f[1] + f[2] - f2 - 2 * f[0];
  c[4] = f[0] + f[3] - 2 * f[1] - 3 * f[2];
  c[5] = f[1] + 3 * (f[2] - f[3]);
  c[6] = 3 * f[3] - f[2];
  c[7] = -f[3];
}

/* Sets the piece to the cubic Hermite interpolant, for a fixed step. Does nothing unless `dense`.
 */
void pp_interpolate_step(pp_stepper *stepper, double h);

/* Each tries to advance towards t_end, leaving z and t unchanged and the step in dz and `piece`.
 * Returns PP_OK, or how the run ends. */
pp_ending pp_step_adaptive(pp_context *context, pp_stepper *stepper, double t_end);
pp_ending pp_step_fixed(pp_context *context, pp_stepper *stepper, double h, double t_end);

#endif
