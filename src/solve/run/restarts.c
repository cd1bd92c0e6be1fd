#include "restarts.h"

#include "sliding.h"

pp_ending pp_driver_restart(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  stepper->continues = false;
  pp_system_switch(&stepper->system, stepper->t, stepper->z);
  /* A step watches only for switches that change, so it must not begin on a slide that is over. */
  if (pp_system_slide_has_ended(&stepper->system)) {
    if (!pp_system_recompile(run->stepper.context, &stepper->system)) return PP_HALTED;
    pp_system_switch(&stepper->system, stepper->t, stepper->z);
  }
  if (stepper->scheme->implicit && !pp_system_prepare_jacobian(&stepper->system)) return PP_HALTED;
  if (stepper->scheme->keeps_slope) pp_evaluate(stepper, stepper->t, stepper->z, stepper->slope);
  return PP_OK;
}

pp_ending pp_driver_cross(pp_driver *run, const pp_crossing *crossing, bool at_level) {
  pp_stepper *stepper = &run->stepper;
  const pp_observer *observer = &run->job->observer;
  pp_vector state;
  for (size_t i = 0; i < stepper->n; i++)
    state[i] = pp_system_value(&stepper->system, i, stepper->z[i]);
  if (at_level) state[crossing->species] = crossing->level;
  const pp_event event = {crossing->kind, crossing->species, stepper->t, state};
  if ((observer->event && !observer->event(observer->data, &event)) || crossing->kind == PP_STOP)
    return PP_STOPPED;
  stepper->system.coordinate[crossing->species] = PP_EXTINCT;
  stepper->z[crossing->species] = stepper->carry[crossing->species] = 0;
  return pp_system_recompile(run->stepper.context, &stepper->system) ? PP_OK : PP_HALTED;
}

pp_ending pp_driver_resume(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_crossing crossing;
  pp_ending ending = PP_OK;
  while (ending == PP_OK && run->has_conditions &&
         pp_find_condition_met(&stepper->system, stepper->z, run->options, &crossing))
    ending = pp_driver_cross(run, &crossing, false);
  return ending == PP_OK ? pp_driver_restart(run) : ending;
}

bool pp_driver_report_instant(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_dense_step *step = &stepper->step;
  const pp_observer *observer = &run->job->observer;
  step->t = step->t_end = step->until = stepper->t;
  step->h = stepper->span;
  step->theta_end = 0;
  step->cut = false;
  step->degree = 1;
  for (size_t i = 0; i < stepper->n; i++) {
    step->c[i][0] = run->z_end[i] = stepper->z[i];
    step->c[i][1] = 0;
  }
  return !observer->step || observer->step(observer->data, step);
}

pp_ending pp_driver_jump(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_outcome *outcome = &run->job->outcome;
  const pp_jump_result result = pp_apply_jumps(&run->jumps, stepper, &run->job->observer);
  outcome->fault = result.fault;
  if (result.ending != PP_OK) return result.ending;
  run->t_stop = pp_min(run->jumps.schedule.next, run->job->problem->t1);
  for (size_t i = 0; i < stepper->n; i++) {
    if (!(result.assigned >> i & 1)) continue;
    stepper->norm.peak[i] = pp_max(stepper->norm.peak[i], fabs(stepper->z[i]));
    stepper->largest[i] = stepper->norm.peak[i];
    if (run->options->peaks) pp_peaks_restart(&run->peaks, i, stepper->z[i]);
  }
  return pp_driver_report_instant(run) ? pp_driver_resume(run) : PP_STOPPED;
}
