/* Step control as MATLAB's ode23 and ode45 do it, and the verdict when no step is possible. */
#include "attempts.h"

#include "reference_run.h"

bool pp_charge(pp_context *context, pp_stepper *stepper, int64_t evaluations) {
  const int64_t work = evaluations * stepper->system.model->cost + stepper->extra_work;
  stepper->extra_work = 0;
  stepper->work += work;
  return pp_spend(context, work) && stepper->work <= stepper->allowance;
}

static double first_step(pp_stepper *stepper) {
  if (!stepper->scheme->keeps_slope) pp_evaluate(stepper, stepper->t, stepper->z, stepper->k[0]);
  double rate = 0;
  for (size_t i = 0; i < stepper->n; i++) {
    double size = fabs(stepper->z[i]);
    if (!stepper->automatic) size = pp_max(size, stepper->atol / stepper->rtol);
    if (stepper->automatic && stepper->system.coordinate[i] != PP_PLAIN) size = 1;
    if (size > 0) rate = pp_max(fabs(stepper->k[0][i]) / size, rate);
  }
  return PP_SAFETY * pow(stepper->rtol, stepper->scheme->exponent) / rate;
}

/* Whether a value has grown, and is near overflow or would grow noticeably in the smallest step. */
static bool is_exploding(const pp_stepper *stepper, const double *slope, double h) {
  const pp_system *system = &stepper->system;
  for (size_t i = 0; i < stepper->n; i++) {
    const double x = fabs(pp_system_value(system, i, stepper->z[i]));
    const double growth = h * slope[i] / (system->coordinate[i] == PP_PLAIN ? stepper->z[i] : 1);
    if (x > 1e150 || (x > 2 * fabs(system->start[i]) && x >= stepper->peak[i] && growth > 1e-5))
      return true;
  }
  return false;
}

/* Steps can shrink towards the edge of the domain without ever crossing it, so look past it. */
static bool fault_lies_ahead(pp_stepper *stepper, const double *slope, double h) {
  for (int doublings = 0; doublings <= 12; doublings += 2) {
    const double reach = ldexp(h, doublings);
    stepper->fault_t = stepper->t + reach;
    for (size_t i = 0; i < stepper->n; i++) stepper->fault_z[i] = stepper->z[i] + reach * slope[i];
    if (pp_system_fault(&stepper->system, stepper->fault_t, stepper->fault_z)) return true;
  }
  return false;
}

static bool met_fault(const pp_stepper *stepper) {
  return stepper->not_finite &&
         pp_system_fault(&stepper->system, stepper->fault_t, stepper->fault_z);
}

static pp_ending explain_vanished_step(pp_stepper *stepper, double h) {
  pp_vector slope;
  pp_system_derivative(&stepper->system, stepper->t, stepper->z, slope);
  if (pp_system_fault(&stepper->system, stepper->t, stepper->z)) {
    stepper->fault_t = stepper->t;
    memcpy(stepper->fault_z, stepper->z, sizeof stepper->z);
    return PP_UNDEFINED;
  }
  if (is_exploding(stepper, slope, h)) return PP_DIVERGED;
  if (met_fault(stepper) || fault_lies_ahead(stepper, slope, h)) return PP_UNDEFINED;
  for (size_t i = 0; i < stepper->n; i++)
    if (!isfinite(slope[i])) return PP_DIVERGED;
  return stepper->unsolved && !stepper->automatic ? PP_NO_CONVERGENCE : PP_STEP_TOO_SMALL;
}

static void frame_piece(pp_stepper *stepper, double h, double t_end) {
  stepper->piece.t = stepper->t;
  stepper->piece.h = h;
  stepper->piece.t_end = t_end;
}

/* A step can fit into doubles while the terms of its polynomial do not. */
static bool piece_overflows(const pp_stepper *stepper) {
  double size = 0;
  for (size_t i = 0; i < stepper->n; i++)
    for (size_t k = 0; stepper->system.coordinate[i] == PP_PLAIN && k <= stepper->piece.degree; k++)
      size += fabs(stepper->piece.c[i][k]) / (double)PP_MAX_SPECIES;
  return !(size <= DBL_MAX / (double)PP_MAX_SPECIES);
}

static double growth_factor(const pp_scheme *scheme, double error) {
  return PP_SAFETY * pow(error, -scheme->exponent);
}

pp_ending pp_step_adaptive(pp_context *context, pp_stepper *stepper, double t_end) {
  const pp_scheme *scheme = stepper->scheme;
  const double smallest = pp_smallest_step(stepper->t);
  const double left = t_end - stepper->t;
  int64_t charged = stepper->evaluations;
  const double longest =
      stepper->witness ? pp_longest_witness_step(stepper) : fabs(stepper->span) / 10;
  double size = pp_min(stepper->h > 0 ? stepper->h : first_step(stepper), longest);
  size = pp_max(size, smallest);
  bool lands = 1.1 * size >= fabs(left);
  for (int rejections = 0;; rejections++) {
    const double t_new = lands ? t_end : stepper->t + copysign(size, left);
    const double h = t_new - stepper->t;
    if (lands) size = fabs(h);
    stepper->not_finite = stepper->unsolved = false;
    const double error = scheme->attempt(stepper, h);
    if (!pp_charge(context, stepper, stepper->evaluations - charged)) return PP_HALTED;
    charged = stepper->evaluations;
    if (error <= 1) {
      stepper->h = rejections ? size : size * pp_min(growth_factor(scheme, error), PP_MAX_GROWTH);
      frame_piece(stepper, h, t_new);
      return piece_overflows(stepper) ? PP_DIVERGED : PP_OK;
    }
    stepper->rejected++;
    if (size <= smallest) return explain_vanished_step(stepper, h);
    const bool halve = rejections || stepper->unsolved;
    size *= halve ? 0.5 : pp_max(growth_factor(scheme, error), scheme->first_shrink);
    size = pp_max(size, smallest);
    lands = false;
  }
}

pp_ending pp_step_fixed(pp_context *context, pp_stepper *stepper, double h, double t_end) {
  const int64_t charged = stepper->evaluations;
  stepper->not_finite = false;
  bool finite = stepper->scheme->attempt(stepper, h) <= 1;
  if (!pp_charge(context, stepper, stepper->evaluations - charged)) return PP_HALTED;
  for (size_t i = 0; finite && i < stepper->n; i++)
    finite = isfinite(stepper->z[i] + stepper->dz[i]);
  frame_piece(stepper, h, t_end);
  if (finite) return PP_OK;
  if (met_fault(stepper)) return PP_UNDEFINED;
  return stepper->unsolved && !stepper->not_finite ? PP_NO_CONVERGENCE : PP_DIVERGED;
}
