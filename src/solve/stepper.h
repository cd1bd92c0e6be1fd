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

/* The error allowed in coordinate i, over a step of size h that ends at z_new. */
PP_INLINE double pp_allowance(const pp_stepper *stepper, size_t i, double z_new, double h) {
  const double size = pp_max(fabs(stepper->z[i]), fabs(z_new));
  if (!stepper->automatic) return pp_max(stepper->rtol * size, pp_max(stepper->atol, DBL_MIN));
  /* A logarithm's absolute error is the population's relative one. */
  if (stepper->system.coordinate[i] != PP_PLAIN) return stepper->rtol + DBL_EPSILON / 4 * size;
  if (stepper->peak[i] > 0)
    return pp_max(stepper->rtol * pp_max(size, stepper->peak[i] / 100), DBL_MIN);
  /* A variable that leaves 0 like t^20 or sqrt(t) has the same relative error however short the
   * step. What the rounding of time itself amounts to is always allowed. */
  const double time_noise =
      64 * DBL_EPSILON * pp_max(fabs(stepper->t), 1e-12 * fabs(stepper->span));
  return pp_max(size * (stepper->rtol + time_noise / fabs(h)), DBL_MIN);
}

/* The larger of two errors, or NaN if either is. */
PP_INLINE double pp_worse(double a, double b) { return a != a || a > b ? a : b; }

/* Sets the piece to the cubic through both ends of the step with these slopes, plus the nested
 * terms of a tableau's dense output, terms[m][i]. */
void pp_set_hermite(pp_stepper *stepper, double h, const double *slope, const double *new_slope,
                    pp_vector *terms, size_t term_count);
/* The same for a scheme that does not have the slopes at hand. Does nothing unless `dense`. */
void pp_interpolate_step(pp_stepper *stepper, double h);

/* Each tries to advance towards t_end, leaving z and t unchanged and the step in dz and `piece`.
 * Returns PP_OK, or how the run ends. */
pp_ending pp_step_adaptive(pp_context *context, pp_stepper *stepper, double t_end);
pp_ending pp_step_fixed(pp_context *context, pp_stepper *stepper, double h, double t_end);

#endif
