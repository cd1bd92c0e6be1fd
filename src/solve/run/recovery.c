#include "recovery.h"

#include "accept.h"
#include "restarts.h"
#include "scheme_choice.h"
#include "switch_location.h"

enum { MOST_FORCED_STEPS = 100 };

/* No step reaches 0 where a rate such as -sqrt(x) ends there. A declared population that would get
 * there within the time `reach` is taken to have died out. */
static pp_ending try_extinction(pp_driver *run, pp_ending ending, double reach) {
  pp_stepper *stepper = &run->stepper;
  const pp_system *system = &stepper->system;
  if (!system->model->declared) return ending;
  pp_vector slope;
  pp_system_derivative(system, stepper->t, stepper->z, slope);
  for (size_t i = 0; i < stepper->n; i++) {
    const bool reaches_zero = stepper->z[i] + copysign(reach, stepper->span) * slope[i] <= 0;
    if (!system->may_die_out[i] || system->coordinate[i] != PP_PLAIN || !reaches_zero) continue;
    stepper->h = 0;
    ending = pp_driver_cross(run, &(pp_crossing){PP_EXTINCTION, i, 0, 0}, true);
    if (ending != PP_OK) return ending;
    return run->has_jumps ? pp_driver_jump(run) : pp_driver_resume(run);
  }
  return ending;
}

/* The rates of one side can be undefined beyond their switch, as those of sqrt(abs(x)) are, so that
 * no step reaches it. A tiny Euler step does. */
static bool force_step_over_switch(pp_driver *run) {
  if (!run->stepper.system.compiled->switch_count) return false;
  run->forced_steps++;
  return run->forced_steps <= MOST_FORCED_STEPS && pp_step_over_switch(&run->stepper, run->t_stop);
}

static pp_ending accept_forced_step(pp_driver *run) {
  run->stepper.h = 0;
  /* This also encloses the step, which the search for the switch needs. */
  if (isnan(pp_smooth_share(&run->stepper))) return PP_HALTED;
  const pp_ending ending = pp_driver_accept(run, 1);
  return ending == PP_OK ? pp_driver_restart(run) : ending;
}

pp_ending pp_driver_recover(pp_driver *run, const pp_step_request *request, pp_ending ending) {
  const pp_method *method = run->options->method;
  const pp_stepper *stepper = &run->stepper;
  if (ending == PP_HALTED) return ending;
  if (!method->adaptive) return try_extinction(run, ending, 2 * request->h);
  if (method->stiff_scheme && stepper->scheme != method->stiff_scheme)
    return pp_fall_back_to_stiff_scheme(run);
  if (force_step_over_switch(run)) return accept_forced_step(run);
  /* Whoever did not ask for an implicit scheme is not told about its iteration. */
  if (method->stiff_scheme && ending == PP_NO_CONVERGENCE) ending = PP_STEP_TOO_SMALL;
  /* A population that would reach 0 within this time, which steps cannot resolve, dies out here. */
  const double instant = 1e4 * pp_smallest_step(stepper->t) + 1e-14 * fabs(stepper->span);
  return try_extinction(run, ending, instant);
}
