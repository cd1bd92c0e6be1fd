#include "restarts.h"

pp_ending pp_driver_restart(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  stepper->continues = false;
  run->disturbed = true;
  pp_system_switch(&stepper->system, stepper->t, stepper->z);
  /* A step watches only for switches that change, so it must not begin on a slide that is over. */
  if (pp_system_slips(&stepper->system)) {
    if (!pp_system_reshape(run->context, &stepper->system)) return PP_HALTED;
    pp_system_switch(&stepper->system, stepper->t, stepper->z);
  }
  if (stepper->scheme->implicit && !pp_system_prepare_jacobian(&stepper->system)) return PP_HALTED;
  if (stepper->scheme->keeps_slope) pp_evaluate(stepper, stepper->t, stepper->z, stepper->k[0]);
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
  return pp_system_reshape(run->context, &stepper->system) ? PP_OK : PP_HALTED;
}

pp_ending pp_driver_settle(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_crossing crossing;
  pp_ending ending = PP_OK;
  while (ending == PP_OK && run->has_conditions &&
         pp_find_standing(&stepper->system, stepper->z, run->options, &crossing))
    ending = pp_driver_cross(run, &crossing, false);
  return ending == PP_OK ? pp_driver_restart(run) : ending;
}

bool pp_driver_report_instant(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_piece *piece = &stepper->piece;
  const pp_observer *observer = &run->job->observer;
  piece->t = piece->t_end = piece->until = stepper->t;
  piece->h = stepper->span;
  piece->theta_end = 0;
  piece->cut = false;
  piece->degree = 1;
  for (size_t i = 0; i < stepper->n; i++) {
    piece->c[i][0] = run->z_end[i] = stepper->z[i];
    piece->c[i][1] = 0;
  }
  return !observer->piece || observer->piece(observer->data, piece);
}

pp_ending pp_driver_jump(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_outcome *outcome = &run->job->outcome;
  uint32_t changed = 0;
  const pp_ending ending = pp_schedule_fire(run->context, &run->schedule, stepper,
                                            &run->job->observer, &changed, &outcome->fault);
  if (ending != PP_OK) return ending;
  run->t_stop = pp_min(run->schedule.next, run->job->problem->t1);
  for (size_t i = 0; i < stepper->n; i++) {
    if (!(changed >> i & 1)) continue;
    outcome->peak[i] = stepper->peak[i] = pp_max(stepper->peak[i], fabs(stepper->z[i]));
    if (run->options->peaks) pp_peaks_restart(&run->peaks, i, stepper->z[i]);
  }
  return pp_driver_report_instant(run) ? pp_driver_settle(run) : PP_STOPPED;
}
