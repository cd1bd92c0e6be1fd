/* A scheme tries a step, the controller judges it, and the driver owns events and output. This is
 * the state that they share. */
#ifndef PREDPREY_STEPPER_H
#define PREDPREY_STEPPER_H

#include <predprey/solve.h>

#include "tableau.h"
#include "vector.h"

#include <float.h>
#include <math.h>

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
  pp_vector new_slope;
  pp_piece piece;
  double stiffness; /* implicit steps: about |h| times the Jacobian's largest eigenvalue */
  bool unsolved;    /* an implicit step found no solution */
  bool not_finite;  /* an evaluation, at the point below, was not finite */
  double fault_t;
  pp_vector fault_z;

  /* A witness must not share the faults of the run that it checks. */
  bool witness;
  uint32_t moved;           /* the variables that have left their starts, a bit each */
  pp_vector heading;        /* the sign of the last move of each */
  pp_vector nudged;         /* where each was last set back to, unless it has moved since */
  double nudged_t;          /* when that first happened */
  double judged_t, longest; /* when its stability was last judged, and the step that this allows */

  bool continues; /* `piece` is the accepted step that ended at z */

  int64_t evaluations, rejected;
  int64_t extra_work;      /* linear algebra and the like, not yet counted */
  int64_t work, allowance; /* of this run */
} pp_stepper;

struct pp_scheme {
  /* Tries a step of size h from z. Sets dz, and on success the piece's polynomial if `dense`.
   * Returns the error as a share of what is allowed: above 1, or NaN, fails. */
  double (*attempt)(pp_stepper *stepper, double h);
  const pp_tableau *tableau; /* if it is an explicit Runge-Kutta method */
  bool logarithmic;
  bool implicit;       /* needs the Jacobian */
  bool keeps_slope;    /* needs k[0], and sets new_slope */
  double exponent;     /* the error goes as h^(1 / exponent) */
  double first_shrink; /* the least that a first rejection may scale the step by */
};

extern const pp_scheme pp_scheme_euler, pp_scheme_rk4, pp_scheme_midpoint, pp_scheme_verlet;
extern const pp_scheme pp_scheme_ode23, pp_scheme_ode45, pp_scheme_radau;
/* It has no `attempt`: its steps are taken in the lanes of taylor.h. */
extern const pp_scheme pp_scheme_taylor;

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
/* A witness's longest steps are this share of a run's, so that the two take different ones. */
#define PP_WITNESS_SHARE 0.73

/* Under `auto`, a variable that is no population is judged by at least this share of its peak. */
#define PP_PEAK_SHARE 0.01

/* A population that has no logarithm is 0 below this, where only rounding is left of it. */
#define PP_LEAST_PLAIN 1e-300

/* 16 units in the last place of t. */
PP_INLINE double pp_smallest_step(double t) {
  return pp_max(16 * DBL_EPSILON * pp_from_bits(pp_bits(t) & 0x7ff0000000000000U), DBL_MIN);
}

/* The error allowed in coordinate i, over a step of size h that ends at z_new. */
PP_INLINE double pp_allowance(const pp_stepper *stepper, size_t i, double z_new, double h) {
  const double size = pp_max(fabs(stepper->z[i]), fabs(z_new));
  if (!stepper->automatic) return pp_max(stepper->rtol * size, pp_max(stepper->atol, DBL_MIN));
  /* A logarithm's absolute error is the population's relative one. */
  if (stepper->system.coordinate[i] != PP_PLAIN) return stepper->rtol + DBL_EPSILON / 4 * size;
  const double tick = DBL_EPSILON * pp_max(fabs(stepper->t), 1e-12 * fabs(stepper->span)) / fabs(h);
  if (stepper->system.population[i] && stepper->z[i] > 1e-290)
    return stepper->rtol * size + PP_LEAST_PLAIN / 100 +
           (size >= stepper->peak[i] ? 4 * tick * (size - stepper->z[i]) : 0);
  if (!stepper->system.population[i] && stepper->peak[i] > 0)
    return pp_max(stepper->rtol * pp_max(size, PP_PEAK_SHARE * stepper->peak[i]), DBL_MIN);
  /* A variable that leaves 0 like t^20 or sqrt(t) has the same relative error however short the
   * step. What the rounding of time itself amounts to is always allowed. */
  return pp_max(size * (stepper->rtol + 64 * tick),
                stepper->system.population[i] ? PP_LEAST_PLAIN / 100 : DBL_MIN);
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

/* Sets the piece to the cubic Hermite interpolant, for a fixed step. Does nothing unless `dense`.
 */
void pp_interpolate_step(pp_stepper *stepper, double h);

#endif
