#include "failure.h"

#define SQUARE_OVERFLOWS 1e150
/* A relative growth within the smallest step, which only a finite-time blow-up reaches. */
#define EXPLOSIVE_GROWTH 1e-5

static bool is_exploding(const pp_stepper *stepper, const double *slope, double h) {
  const pp_system *system = &stepper->system;
  for (size_t i = 0; i < stepper->n; i++) {
    const double x = fabs(pp_system_value(system, i, stepper->z[i]));
    const double growth = h * slope[i] / (system->coordinate[i] == PP_PLAIN ? stepper->z[i] : 1);
    const bool has_grown = x > 2 * fabs(system->start[i]) && x >= stepper->norm.peak[i];
    if (x > SQUARE_OVERFLOWS || (has_grown && growth > EXPLOSIVE_GROWTH)) return true;
  }
  return false;
}

static bool is_undefined_at_fault(const pp_stepper *stepper) {
  return pp_system_fault(&stepper->system, stepper->attempt.fault_t, stepper->attempt.fault_z);
}

/* Steps can shrink towards the edge of the rates' domain without ever crossing it. So this looks
 * along the slope, up to 4,096 steps ahead. */
static bool fault_lies_ahead(pp_stepper *stepper, const double *slope, double h) {
  pp_attempt *attempt = &stepper->attempt;
  for (int doublings = 0; doublings <= 12; doublings += 2) {
    const double reach = ldexp(h, doublings);
    attempt->fault_t = stepper->t + reach;
    for (size_t i = 0; i < stepper->n; i++) attempt->fault_z[i] = stepper->z[i] + reach * slope[i];
    if (is_undefined_at_fault(stepper)) return true;
  }
  return false;
}

static bool met_fault(const pp_stepper *stepper) {
  return stepper->attempt.not_finite && is_undefined_at_fault(stepper);
}

pp_ending pp_explain_vanished_step(pp_stepper *stepper, double h) {
  pp_vector slope;
  pp_system_derivative(&stepper->system, stepper->t, stepper->z, slope);
  if (pp_system_fault(&stepper->system, stepper->t, stepper->z)) {
    stepper->attempt.fault_t = stepper->t;
    memcpy(stepper->attempt.fault_z, stepper->z, sizeof stepper->z);
    return PP_UNDEFINED;
  }
  if (is_exploding(stepper, slope, h)) return PP_DIVERGED;
  if (met_fault(stepper) || fault_lies_ahead(stepper, slope, h)) return PP_UNDEFINED;
  for (size_t i = 0; i < stepper->n; i++)
    if (!isfinite(slope[i])) return PP_DIVERGED;
  return stepper->attempt.unsolved ? PP_NO_CONVERGENCE : PP_STEP_TOO_SMALL;
}

pp_ending pp_explain_fixed_step(const pp_stepper *stepper) {
  if (met_fault(stepper)) return PP_UNDEFINED;
  return stepper->attempt.unsolved && !stepper->attempt.not_finite ? PP_NO_CONVERGENCE
                                                                   : PP_DIVERGED;
}
