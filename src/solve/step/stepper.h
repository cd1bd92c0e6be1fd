/* The state of one run, as a scheme sees it: where the run is, and the step that is being tried
 * from there. A scheme never moves the run; the driver does that when it accepts the step. */
#ifndef PREDPREY_STEPPER_H
#define PREDPREY_STEPPER_H

#include <predprey/solve.h>

#include "error_norm.h"

/* What an attempt at a step found, beside the step's polynomial. */
typedef struct {
  pp_vector dz;
  pp_vector new_slope; /* z' at z + dz, from schemes that keep the slope */
  bool stiff;          /* an implicit step: it was too long for an explicit scheme */
  bool unsolved;       /* an implicit step: it found no solution */
  bool not_finite;     /* an evaluation was not finite, at this point: */
  double fault_t;
  pp_vector fault_z;
} pp_attempt;

typedef struct {
  int64_t steps, rejected, evaluations;
  int64_t uncharged;       /* work that pp_charge has yet to count, such as linear algebra */
  int64_t work, allowance; /* of this run */
} pp_step_counts;

typedef struct {
  pp_context *context;
  const struct pp_scheme *scheme; /* `auto` changes it during a run */
  pp_system system;
  size_t n;
  double span;           /* t1 - t0 */
  bool needs_polynomial; /* from fixed steps too */

  double t;
  pp_vector z;
  pp_vector carry;   /* what rounding dropped from z, for compensated summation */
  pp_vector slope;   /* z' at z, for the schemes that keep it */
  pp_vector largest; /* the largest magnitude of each variable at the end of a step */
  double h;          /* the size to try next; 0 leaves the choice to the scheme */
  bool continues; /* `step` is the accepted step that ended at z, and nothing has changed since */

  pp_dense_step step;
  pp_attempt attempt;
  pp_error_norm norm;
  pp_step_counts counts;
  bool noisy; /* as in pp_outcome */

  struct pp_step_enclosure *enclosure;
  struct pp_series_lane *lane; /* the private state of the Taylor scheme */
} pp_stepper;

/* Remembers the first point of an attempt at which the rates are not finite. */
PP_INLINE void pp_note_fault(pp_stepper *stepper, double t, const double *z) {
  pp_attempt *attempt = &stepper->attempt;
  if (attempt->not_finite) return;
  attempt->not_finite = true;
  attempt->fault_t = t;
  memcpy(attempt->fault_z, z, stepper->n * sizeof *z);
}

/* z' at z, counted as an evaluation. */
PP_INLINE void pp_evaluate(pp_stepper *stepper, double t, const double *z, double *out) {
  pp_system_derivative(&stepper->system, t, z, out);
  stepper->counts.evaluations++;
  bool finite = true;
  for (size_t i = 0; i < stepper->n; i++) finite &= fabs(out[i]) <= DBL_MAX;
  if (!finite) pp_note_fault(stepper, t, z);
}

/* Counts these evaluations and the uncharged work against the context and the run's allowance.
 * False if either is used up. */
static inline bool pp_charge(pp_stepper *stepper, int64_t evaluations) {
  pp_step_counts *counts = &stepper->counts;
  const int64_t work = evaluations * stepper->system.model->cost + counts->uncharged;
  counts->uncharged = 0;
  counts->work += work;
  return pp_spend(stepper->context, work) && counts->work <= counts->allowance;
}

/* 16 units in the last place of t, as in MATLAB. */
PP_INLINE double pp_smallest_step(double t) {
  const double power_of_two = pp_from_bits(pp_bits(t) & 0x7ff0000000000000U);
  return pp_max(16 * DBL_EPSILON * power_of_two, DBL_MIN);
}

/* The error allowed in coordinate i, over a step of size h that ends at z_new. */
PP_INLINE double pp_allowed_error(const pp_stepper *stepper, size_t i, double z_new, double h) {
  return pp_norm_allows(&stepper->norm, i, (pp_move){stepper->t, h, stepper->z[i], z_new});
}

#endif
