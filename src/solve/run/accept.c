#include "accept.h"

#include "restarts.h"

/* The time of a condition is known less well than a set one: to about this share of the run. */
#define CONDITION_ACCURACY 1e-12

static void shorten_step(pp_driver *run, double theta, double t_end) {
  pp_dense_step *step = &run->stepper.step;
  if (theta >= step->theta_end) return;
  step->theta_end = theta;
  step->t_end = t_end;
  for (size_t i = 0; i < run->stepper.n; i++) {
    run->z_end[i] = pp_step_coordinate(step, i, theta);
    run->stepper.carry[i] = 0;
  }
}

static void end_step_at(pp_driver *run, double t) {
  const pp_dense_step *step = &run->stepper.step;
  if (t != step->t_end) shorten_step(run, (t - step->t) / step->h, t);
}

static void cut_step(pp_driver *run, double theta) {
  pp_dense_step *step = &run->stepper.step;
  step->cut = true;
  shorten_step(run, theta, step->t + theta * step->h);
}

/* A logarithm can go on where its population no longer fits a double. Ends the step there. */
static bool cut_at_overflow(pp_driver *run) {
  const pp_system *system = &run->stepper.system;
  pp_dense_step *step = &run->stepper.step;
  bool overflows = false;
  for (size_t i = 0; i < system->n; i++) {
    const bool safe = run->z_end[i] < 300 && system->start[i] < 1e170; /* e^300 is 2e130 */
    if (safe || system->coordinate[i] != PP_LOGARITHM) continue;
    const double ceiling = pp_system_coordinate(system, i, DBL_MAX) - 1e-9;
    if (run->z_end[i] <= pp_max(ceiling, 0)) continue;
    overflows = true;
    if (step->degree) cut_step(run, pp_step_solve(step, i, ceiling, 0, step->theta_end));
  }
  return overflows;
}

/* Adaptive methods use Kahan's compensated summation, which keeps rounding below their tightest
 * tolerances. */
static void find_end_of_step(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  const bool adaptive = run->options->method->adaptive;
  for (size_t i = 0; i < stepper->n; i++) {
    const double dz = stepper->attempt.dz[i] + stepper->carry[i];
    run->z_end[i] = stepper->z[i] + dz;
    if (adaptive) stepper->carry[i] = dz - (run->z_end[i] - stepper->z[i]);
  }
  stepper->step.theta_end = 1;
  stepper->step.cut = false;
}

static void note_size(pp_driver *run, size_t i, double z) {
  pp_stepper *stepper = &run->stepper;
  pp_outcome *outcome = &run->job->outcome;
  double *peak = &stepper->norm.peak[i];
  if (!stepper->system.population[i]) {
    /* The error that a variable was allowed on leaving 0 stays allowed. */
    if (stepper->norm.keeps_populations && *peak == 0 && z != 0)
      *peak = pp_allowed_error(stepper, i, z, stepper->step.h) / stepper->norm.rtol;
    stepper->largest[i] = pp_max(stepper->largest[i], fabs(z));
  } else if (z < 0 && !stepper->system.logarithmic && isnan(outcome->negative_t)) {
    outcome->negative_t = stepper->step.t_end;
    outcome->negative_species = i;
    return;
  }
  *peak = pp_max(*peak, fabs(z));
}

static void move_to_end(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  for (size_t i = 0; i < stepper->n; i++) {
    note_size(run, i, run->z_end[i]);
    stepper->z[i] = run->z_end[i];
    if (stepper->scheme->keeps_slope) stepper->slope[i] = stepper->attempt.new_slope[i];
  }
  stepper->t = stepper->step.t_end;
  stepper->continues = true;
  stepper->counts.steps++;
}

static uint64_t conditions_in_step(pp_driver *run, double t) {
  const pp_dense_step *step = &run->stepper.step;
  pp_vector z;
  for (size_t i = 0; i < run->stepper.n; i++)
    z[i] = t == step->t_end ? run->z_end[i] : pp_step_coordinate(step, i, (t - step->t) / step->h);
  run->stepper.counts.uncharged += run->stepper.system.model->cost;
  return pp_conditions_at(&run->stepper.system, t, z);
}

/* A fixed step sees a condition only at its end, and then bisects. NaN if none has become true. */
static double find_trigger(pp_driver *run) {
  const pp_dense_step *step = &run->stepper.step;
  const uint64_t at_end = conditions_in_step(run, step->t_end);
  const uint64_t watched = ~run->jumps.held;
  if (!(at_end & watched)) {
    run->jumps.held = at_end;
    return NAN;
  }
  double low = step->t;
  double high = step->t_end;
  for (int halvings = 0; halvings < 60; halvings++) {
    const double middle = low + (high - low) / 2;
    if (conditions_in_step(run, middle) & watched)
      high = middle;
    else
      low = middle;
  }
  return high;
}

/* Returns whether the step now ends on the far side of a switch. */
static bool end_at_switch(pp_driver *run) {
  const pp_compiled_rates *compiled = run->stepper.system.compiled;
  double t = NAN;
  if (compiled->switch_count)
    t = pp_next_switch(&run->stepper);
  else if (run->has_jumps && compiled->condition_count)
    t = find_trigger(run);
  if (!isnan(t)) end_step_at(run, t);
  return !isnan(t);
}

/* Returns whether a jump may follow the step. A row at the time of a jump has the values after it,
 * so the step is then not sampled up to its very end. */
static bool leave_room_for_jump(pp_driver *run, bool switches) {
  pp_dense_step *step = &run->stepper.step;
  step->until = step->t_end;
  if (!run->has_jumps) return false;
  const double slack = pp_time_slack(&run->jumps.schedule, step->t_end);
  if (switches && run->stepper.system.compiled->condition_count)
    step->until -= slack + CONDITION_ACCURACY * run->stepper.span;
  else if (step->t_end + slack >= run->jumps.schedule.next)
    step->until -= slack;
  step->cut |= step->until != step->t_end;
  return step->until != step->t_end;
}

static pp_ending go_on(pp_driver *run, bool switches, bool jumps) {
  pp_stepper *stepper = &run->stepper;
  if (switches && stepper->system.frozen) {
    const pp_ending ending =
        pp_flip_switches(&run->chatter, stepper, pp_enclosure_scratch(&run->enclosure));
    if (ending != PP_OK) return ending;
    run->jumps.about_to_slide = jumps && run->chatter.thrown_back;
  }
  if (jumps) return pp_driver_jump(run);
  return switches || run->cut_short ? pp_driver_restart(run) : PP_OK;
}

pp_ending pp_driver_accept(pp_driver *run, double smooth_share) {
  pp_stepper *stepper = &run->stepper;
  pp_dense_step *step = &stepper->step;
  const pp_observer *observer = &run->job->observer;
  const double planned_end = step->t_end;
  if (run->job->reference && pp_nudge_reference(&run->reference, stepper))
    return pp_driver_restart(run);
  find_end_of_step(run);
  if (smooth_share < 1) end_step_at(run, step->t + smooth_share * step->h);
  const bool switches = end_at_switch(run);
  const bool overflows = stepper->system.logarithmic && cut_at_overflow(run);
  if (overflows && !step->cut) return PP_DIVERGED;
  pp_crossing crossing;
  const bool crosses = run->has_conditions && pp_find_crossing(step, run->options, &crossing);
  if (crosses) {
    cut_step(run, crossing.theta);
    run->z_end[crossing.species] =
        pp_system_coordinate(&stepper->system, crossing.species, crossing.level);
  }
  const bool jumps = leave_room_for_jump(run, switches || crosses);
  const bool goes_on = (!observer->step || observer->step(observer->data, step)) &&
                       (!run->options->peaks || pp_peaks_follow(&run->peaks, step, observer));
  move_to_end(run);
  run->cut_short = step->t_end != planned_end;
  if (!goes_on) return PP_STOPPED;
  if (!crosses) return overflows ? PP_DIVERGED : go_on(run, switches, jumps);
  const pp_ending ending = pp_driver_cross(run, &crossing, true);
  if (ending == PP_OK) return jumps ? pp_driver_jump(run) : pp_driver_resume(run);
  return jumps && ending == PP_STOPPED && !pp_driver_report_instant(run) ? PP_HALTED : ending;
}
