#include "attempts.h"

#include "enclosure.h"
#include "failure.h"

/* A step that would come this close to the end is stretched to reach it. */
#define STRETCH 1.1

/* From the fastest relative rate of change, as MATLAB does. */
static double first_step(pp_stepper *stepper) {
  const pp_scheme *scheme = stepper->scheme;
  const pp_error_norm *norm = &stepper->norm;
  if (!scheme->keeps_slope) pp_evaluate(stepper, stepper->t, stepper->z, stepper->slope);
  double rate = 0;
  for (size_t i = 0; i < stepper->n; i++) {
    double size = fabs(stepper->z[i]);
    if (!norm->keeps_populations)
      size = pp_max(size, norm->atol / norm->rtol);
    else if (stepper->system.coordinate[i] != PP_PLAIN)
      size = 1;
    if (size > 0) rate = pp_max(fabs(stepper->slope[i]) / size, rate);
  }
  return scheme->controller.safety * pow(norm->rtol, 1 / scheme->error_order) / rate;
}

static void set_step_times(pp_stepper *stepper, double h, double t_end) {
  stepper->step.t = stepper->t;
  stepper->step.h = h;
  stepper->step.t_end = t_end;
}

/* A step can fit into doubles while the terms of its polynomial do not. */
static bool polynomial_overflows(const pp_stepper *stepper) {
  double size = 0;
  for (size_t i = 0; i < stepper->n; i++)
    for (size_t k = 0; stepper->system.coordinate[i] == PP_PLAIN && k <= stepper->step.degree; k++)
      size += fabs(stepper->step.c[i][k]) / (double)PP_MAX_SPECIES;
  return !(size <= DBL_MAX / (double)PP_MAX_SPECIES);
}

/* The error estimate has passed the step, but it cannot have seen a pulse between its stages. */
static pp_step_result check_smoothness(pp_stepper *stepper) {
  if (polynomial_overflows(stepper)) return pp_step_failed(PP_DIVERGED);
  const double share = stepper->system.compiled->may_hide ? pp_smooth_share(stepper) : 1;
  if (isnan(share)) return pp_step_failed(PP_HALTED);
  if (share < 1) stepper->h = 2 * share * fabs(stepper->step.h);
  return (pp_step_result){PP_STEP_TAKEN, .smooth_share = share, .stiff = stepper->attempt.stiff};
}

pp_step_result pp_step_adaptive(pp_stepper *stepper, const pp_step_request *request) {
  const pp_scheme *scheme = stepper->scheme;
  pp_attempt *attempt = &stepper->attempt;
  const double smallest = pp_smallest_step(stepper->t);
  const double left = request->t_end - stepper->t;
  int64_t charged = stepper->counts.evaluations;
  double size = pp_min(stepper->h > 0 ? stepper->h : first_step(stepper), request->longest);
  size = pp_max(size, smallest);
  for (bool first = true;; first = false) {
    const bool reaches_end = first && STRETCH * size >= fabs(left);
    const double t_new = reaches_end ? request->t_end : stepper->t + copysign(size, left);
    const double h = t_new - stepper->t;
    if (reaches_end) size = fabs(h);
    attempt->not_finite = attempt->unsolved = false;
    const double error = scheme->attempt(stepper, h);
    if (!pp_charge(stepper, stepper->counts.evaluations - charged))
      return pp_step_failed(PP_HALTED);
    charged = stepper->counts.evaluations;
    const double ratio = pp_step_ratio(&scheme->controller, error, scheme->error_order);
    if (error <= 1) {
      stepper->h = first ? size * ratio : size;
      set_step_times(stepper, h, t_new);
      return check_smoothness(stepper);
    }
    stepper->counts.rejected++;
    if (size <= smallest) return pp_step_failed(pp_explain_vanished_step(stepper, h));
    /* After one failure the estimate is not believed. */
    size = pp_max(size * (first && !attempt->unsolved ? ratio : 0.5), smallest);
  }
}

pp_step_result pp_step_fixed(pp_stepper *stepper, const pp_step_request *request) {
  const int64_t charged = stepper->counts.evaluations;
  stepper->attempt.not_finite = false;
  bool finite = stepper->scheme->attempt(stepper, request->h) <= 1;
  if (!pp_charge(stepper, stepper->counts.evaluations - charged)) return pp_step_failed(PP_HALTED);
  for (size_t i = 0; finite && i < stepper->n; i++)
    finite = isfinite(stepper->z[i] + stepper->attempt.dz[i]);
  set_step_times(stepper, request->h, request->t_end);
  if (!finite) return pp_step_failed(pp_explain_fixed_step(stepper));
  return (pp_step_result){PP_STEP_TAKEN, .smooth_share = 1};
}
