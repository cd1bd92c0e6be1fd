/* Ends a step at the first thing that happens in it, reports it, and moves the run there. */
#include "restarts.h"
#include "reference_run.h"

static void shorten_piece(pp_driver *run, double theta, double t_end) {
  pp_piece *piece = &run->stepper.piece;
  if (theta >= piece->theta_end) return;
  piece->theta_end = theta;
  piece->t_end = t_end;
  for (size_t i = 0; i < run->stepper.n; i++) {
    run->z_end[i] = pp_piece_coordinate(piece, i, theta);
    run->stepper.carry[i] = 0;
  }
}

static void end_piece_at(pp_driver *run, double t) {
  const pp_piece *piece = &run->stepper.piece;
  if (t != piece->t_end) shorten_piece(run, (t - piece->t) / piece->h, t);
}

static void cut_piece(pp_driver *run, double theta) {
  pp_piece *piece = &run->stepper.piece;
  piece->cut = true;
  shorten_piece(run, theta, piece->t + theta * piece->h);
}

/* A logarithm can go on where its population no longer fits a double. Ends the piece there. */
static bool cut_at_overflow(pp_driver *run) {
  const pp_system *system = &run->stepper.system;
  pp_piece *piece = &run->stepper.piece;
  bool overflows = false;
  for (size_t i = 0; i < system->n; i++) {
    const bool safe = run->z_end[i] < 300 && system->start[i] < 1e170;
    if (safe || system->coordinate[i] != PP_LOGARITHM) continue;
    const double ceiling = pp_system_coordinate(system, i, DBL_MAX) - 1e-9;
    if (run->z_end[i] <= pp_max(ceiling, 0)) continue;
    overflows = true;
    if (piece->degree) cut_piece(run, pp_piece_solve(piece, i, ceiling, 0, piece->theta_end));
  }
  return overflows;
}

/* Adaptive methods sum with compensation, which keeps rounding below their tightest tolerances. */
static void end_piece(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  const bool adaptive = run->options->method->adaptive;
  for (size_t i = 0; i < stepper->n; i++) {
    const double dz = stepper->dz[i] + stepper->carry[i];
    run->z_end[i] = stepper->z[i] + dz;
    if (adaptive) stepper->carry[i] = dz - (run->z_end[i] - stepper->z[i]);
  }
  stepper->piece.theta_end = 1;
  stepper->piece.cut = false;
}

static void move_to_end(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_outcome *outcome = &run->job->outcome;
  for (size_t i = 0; i < stepper->n; i++) {
    const double z = run->z_end[i];
    if (!stepper->system.population[i]) {
      /* What a variable was allowed on leaving 0 stays allowed. */
      if (stepper->automatic && stepper->peak[i] == 0 && z != 0)
        stepper->peak[i] = pp_allowance(stepper, i, z, stepper->piece.h) / stepper->rtol;
      stepper->peak[i] = pp_max(stepper->peak[i], fabs(z));
      outcome->peak[i] = pp_max(outcome->peak[i], fabs(z));
    } else if (z < 0 && !stepper->system.logarithmic && isnan(outcome->negative_t)) {
      outcome->negative_t = stepper->piece.t_end;
      outcome->negative_species = i;
    } else {
      stepper->peak[i] = pp_max(stepper->peak[i], fabs(z));
    }
    stepper->z[i] = z;
    if (stepper->scheme->keeps_slope) stepper->k[0][i] = stepper->new_slope[i];
  }
  stepper->t = stepper->piece.t_end;
  stepper->continues = true;
  outcome->steps++;
}

static uint64_t conditions_in_piece(pp_driver *run, double t) {
  const pp_piece *piece = &run->stepper.piece;
  pp_vector z;
  for (size_t i = 0; i < run->stepper.n; i++)
    z[i] = t == piece->t_end ? run->z_end[i]
                             : pp_piece_coordinate(piece, i, (t - piece->t) / piece->h);
  run->stepper.extra_work += run->stepper.system.model->cost;
  return pp_conditions_at(&run->stepper.system, t, z);
}

/* A fixed step sees a condition only at its end, and then bisects. NaN if none has become true. */
static double find_trigger(pp_driver *run) {
  const pp_piece *piece = &run->stepper.piece;
  const uint64_t at_end = conditions_in_piece(run, piece->t_end);
  const uint64_t watched = ~run->schedule.held;
  if (!(at_end & watched)) {
    run->schedule.held = at_end;
    return NAN;
  }
  double low = piece->t;
  double high = piece->t_end;
  for (int halvings = 0; halvings < 60; halvings++) {
    const double middle = low + (high - low) / 2;
    *(conditions_in_piece(run, middle) & watched ? &high : &low) = middle;
  }
  return high;
}

/* Returns whether the piece now ends on the far side of a switch. */
static bool end_at_switch(pp_driver *run) {
  const pp_plan *plan = run->stepper.system.plan;
  const double t = plan->switch_count ? pp_next_switch(&run->lookout, &run->stepper)
                   : run->jumps && plan->condition_count ? find_trigger(run)
                                                         : NAN;
  if (!isnan(t)) end_piece_at(run, t);
  return !isnan(t);
}

/* Whether a jump may follow the piece. The time of a condition is known less well than a set one.
 */
static bool leave_room_for_jump(pp_driver *run, bool switches) {
  pp_piece *piece = &run->stepper.piece;
  piece->until = piece->t_end;
  if (!run->jumps) return false;
  const double slack = pp_time_slack(&run->schedule, piece->t_end);
  if (switches && run->stepper.system.plan->condition_count)
    piece->until -= slack + 1e-12 * run->stepper.span;
  else if (piece->t_end + slack >= run->schedule.next)
    piece->until -= slack;
  piece->cut |= piece->until != piece->t_end;
  return piece->until != piece->t_end;
}

static pp_ending go_on(pp_driver *run, bool switches, bool jumps) {
  pp_stepper *stepper = &run->stepper;
  if (switches && stepper->system.frozen) {
    const pp_ending ending =
        pp_flip_switches(run->context, &run->chatter, stepper, run->lookout.doubts);
    if (ending != PP_OK) return ending;
    run->schedule.bouncing = jumps && run->chatter.thrown_back;
  }
  if (jumps) return pp_driver_jump(run);
  return switches || run->off_grid ? pp_driver_restart(run) : PP_OK;
}

pp_ending pp_driver_accept(pp_driver *run, double trusted) {
  pp_stepper *stepper = &run->stepper;
  pp_piece *piece = &stepper->piece;
  const pp_observer *observer = &run->job->observer;
  const double planned_end = piece->t_end;
  if (stepper->witness && pp_nudge_witness(stepper)) return pp_driver_restart(run);
  end_piece(run);
  if (trusted < 1) end_piece_at(run, piece->t + trusted * piece->h);
  const bool switches = end_at_switch(run);
  const bool overflows = stepper->system.logarithmic && cut_at_overflow(run);
  if (overflows && !piece->cut) return PP_DIVERGED;
  pp_crossing crossing;
  const bool crosses = run->has_conditions && pp_find_crossing(piece, run->options, &crossing);
  if (crosses) {
    cut_piece(run, crossing.theta);
    run->z_end[crossing.species] =
        pp_system_coordinate(&stepper->system, crossing.species, crossing.level);
  }
  const bool jumps = leave_room_for_jump(run, switches || crosses);
  const bool goes_on = (!observer->piece || observer->piece(observer->data, piece)) &&
                       (!run->options->peaks || pp_peaks_follow(&run->peaks, piece, observer));
  move_to_end(run);
  run->off_grid = piece->t_end != planned_end;
  if (!goes_on) return PP_STOPPED;
  if (!crosses) return overflows ? PP_DIVERGED : go_on(run, switches, jumps);
  const pp_ending ending = pp_driver_cross(run, &crossing, true);
  if (ending == PP_OK) return jumps ? pp_driver_jump(run) : pp_driver_settle(run);
  return jumps && ending == PP_STOPPED && !pp_driver_report_instant(run) ? PP_HALTED : ending;
}
