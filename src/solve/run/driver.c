#include "driver.h"

#include "control.h"
#include "witness.h"

#define AS_STATUS(constant, status, warning) [constant] = (status),
#define AS_WARNING(constant, status, warning) [constant] = (warning),

const char *pp_ending_status(pp_ending ending) {
  static const char *const STATUSES[] = {PP_ENDINGS(AS_STATUS)};
  return STATUSES[ending];
}

const char *pp_ending_warning(pp_ending ending) {
  static const char *const WARNINGS[] = {PP_ENDINGS(AS_WARNING)};
  return WARNINGS[ending];
}

double pp_grid_time(double t0, double t1, size_t i, size_t steps) {
  return i == steps ? t1 : t0 + (double)i * (t1 - t0) / (double)steps;
}

enum {
  FIRST_PATIENCE = 12,
  MOST_PATIENCE = 200,
  MOST_HOPS = 100,
  /* An implicit step this many times the fastest time scale costs no more than series would. */
  STIFF_STEP = 20
};

/* After a jump in z, a switch or a change of scheme, nothing is kept from the last step. */
static pp_ending restart(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  stepper->continues = false;
  run->disturbed = true;
  if (stepper->scheme->implicit && !pp_system_prepare_jacobian(&stepper->system)) return PP_HALTED;
  pp_system_switch(&stepper->system, stepper->t, stepper->z);
  if (stepper->scheme->keeps_slope) pp_evaluate(stepper, stepper->t, stepper->z, stepper->k[0]);
  return PP_OK;
}

static void set_up(pp_driver *run) {
  const pp_options *options = run->options;
  const pp_problem *problem = run->job->problem;
  pp_stepper *stepper = &run->stepper;
  run->has_conditions = options->stop_count || options->extinction > 0 || problem->model->declared;
  run->jumps = problem->model->jumps && problem->t1 > problem->t0;
  run->t_stop = problem->t1;
  run->chatter = (pp_chatter){0};
  run->grid_index = 0;
  run->off_grid = false;
  run->votes = run->hops = 0;
  run->patience = FIRST_PATIENCE;
  stepper->automatic = options->method == &pp_auto;
  stepper->scheme = options->method->scheme;
  stepper->n = stepper->system.n;
  stepper->rtol = run->job->rtol;
  stepper->atol = options->atol;
  stepper->span = problem->t1 - problem->t0;
  stepper->dense = options->dense || options->peaks || run->has_conditions || run->jumps;
  stepper->witness = run->job->witness;
  stepper->moved = 0;
  stepper->judged_t = stepper->nudged_t = NAN;
  stepper->t = problem->t0;
  stepper->h = 0;
  stepper->not_finite = stepper->unsolved = false;
  stepper->evaluations = stepper->extra_work = stepper->rejected = stepper->work = 0;
  stepper->allowance = run->job->allowance ? run->job->allowance : INT64_MAX;
  stepper->piece.system = &stepper->system;
  stepper->piece.isa = run->context->isa;
  stepper->piece.z_end = run->z_end;
  stepper->piece.degree = 0;
  for (size_t i = 0; i < stepper->n; i++) {
    stepper->z[i] = stepper->system.coordinate[i] == PP_PLAIN ? problem->start[i] : 0;
    stepper->carry[i] = 0;
    stepper->nudged[i] = NAN;
    stepper->peak[i] = fabs(stepper->z[i]);
    run->job->outcome.peak[i] = stepper->peak[i];
  }
  const double noise =
      pp_max(stepper->automatic ? pp_max(100 * stepper->rtol, options->rtol) : 0, 1e-12);
  if (options->peaks) pp_peaks_start(&run->peaks, stepper->z, stepper->n, noise);
}

/* Reports the crossing at z, and acts on it. */
static pp_ending cross(pp_driver *run, const pp_crossing *crossing, bool at_level) {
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

static pp_ending settle(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_crossing crossing;
  pp_ending ending = PP_OK;
  while (ending == PP_OK && run->has_conditions &&
         pp_find_standing(&stepper->system, stepper->z, run->options, &crossing))
    ending = cross(run, &crossing, false);
  return ending == PP_OK ? restart(run) : ending;
}

/* Tells the observer the state after a jump. */
static bool report_instant(pp_driver *run) {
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

static pp_ending jump(pp_driver *run) {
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
  return report_instant(run) ? settle(run) : PP_STOPPED;
}

void pp_driver_start(pp_driver *run, pp_family *family, pp_job *job) {
  pp_outcome *outcome = &job->outcome;
  run->job = job;
  outcome->steps = outcome->rejected = outcome->evaluations = outcome->work = 0;
  outcome->t = job->problem->t0;
  outcome->negative_t = NAN;
  outcome->noisy = false;
  outcome->plain = 0;
  outcome->fault = NULL;
  outcome->ending = PP_HALTED;
  run->started = pp_system_bind(run->context, &run->stepper.system, family, job->problem);
  if (!run->started) return;
  set_up(run);
  run->plan = run->stepper.system.plans - (run->stepper.system.plan != family->plan);
  if (run->jumps) outcome->fault = pp_schedule_start(&run->schedule, job->problem, &run->stepper);
  if (run->jumps && !outcome->fault && !job->allowance &&
      !pp_expect(run->context, 4 * pp_count_repeats(&run->schedule, &run->stepper.system)))
    return;
  outcome->ending = outcome->fault ? PP_UNDEFINED : run->jumps ? jump(run) : settle(run);
}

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
  const double slack = pp_time_slack(run->job->problem, piece->t_end);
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
  }
  if (jumps) return jump(run);
  return switches || run->off_grid ? restart(run) : PP_OK;
}

pp_ending pp_driver_accept(pp_driver *run, double trusted) {
  pp_stepper *stepper = &run->stepper;
  pp_piece *piece = &stepper->piece;
  const pp_observer *observer = &run->job->observer;
  const double planned_end = piece->t_end;
  if (stepper->witness && pp_nudge_witness(stepper)) return restart(run);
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
  const pp_ending ending = cross(run, &crossing, true);
  if (ending == PP_OK) return jumps ? jump(run) : settle(run);
  return jumps && ending == PP_STOPPED && !report_instant(run) ? PP_HALTED : ending;
}

pp_ending pp_driver_change_scheme(pp_driver *run, const pp_scheme *scheme, double h) {
  /* Radau's estimate is of order 6, so a step of order 9 is far better than it says. */
  run->stepper.rtol = run->job->rtol * (scheme == &pp_scheme_radau ? 30 : 1);
  run->stepper.scheme = scheme;
  run->stepper.h = h;
  run->votes = 0;
  return restart(run);
}

/* `auto` goes back to series when its implicit steps resolve the fastest rate anyway. Each return
 * makes the next change harder. */
static pp_ending consider_series(pp_driver *run) {
  run->votes += run->stepper.stiffness < STIFF_STEP ? 1 : -(run->votes > 0);
  if (run->votes < run->patience ||
      pp_system_is_faint(&run->stepper.system, run->stepper.t, run->stepper.z))
    return PP_OK;
  if (run->patience < MOST_PATIENCE) run->patience *= 2;
  return pp_driver_change_scheme(run, &pp_scheme_taylor, run->stepper.h);
}

/* No step reaches 0 where a rate such as -sqrt(x) ends there. A declared population that would get
 * there within `reach` is taken to have. */
static pp_ending die_out(pp_driver *run, pp_ending ending, double reach) {
  pp_stepper *stepper = &run->stepper;
  pp_vector slope;
  if (ending == PP_HALTED || !run->job->problem->model->declared) return ending;
  pp_system_derivative(&stepper->system, stepper->t, stepper->z, slope);
  for (size_t i = 0; i < stepper->n; i++) {
    if (!stepper->system.mortal[i] || stepper->system.coordinate[i] != PP_PLAIN ||
        !(stepper->z[i] + copysign(reach, stepper->span) * slope[i] <= 0))
      continue;
    stepper->h = 0;
    ending = cross(run, &(pp_crossing){PP_EXTINCTION, i, 0, 0}, true);
    return ending != PP_OK ? ending : run->jumps ? jump(run) : settle(run);
  }
  return ending;
}

static pp_ending step_fixed(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  const pp_problem *problem = run->job->problem;
  const size_t steps = run->options->steps;
  const double grid = pp_grid_time(problem->t0, problem->t1, run->grid_index + 1, steps);
  const bool whole = !run->jumps || run->t_stop >= grid - pp_time_slack(problem, grid);
  const double t_end = whole ? grid : run->t_stop;
  const double h = run->off_grid || !whole ? t_end - stepper->t : stepper->span / (double)steps;
  pp_ending ending = pp_step_fixed(run->context, stepper, h, t_end);
  if (ending != PP_OK) return die_out(run, ending, 2 * h);
  ending = pp_driver_accept(run, 1);
  run->off_grid = stepper->t != grid;
  run->grid_index += !run->off_grid;
  return ending;
}

/* A branch can be undefined beyond its switch, as sqrt(abs(x)) is, so that no step reaches it. */
static pp_ending hop(pp_driver *run, pp_ending ending) {
  if (!run->stepper.system.plan->switch_count || ++run->hops > MOST_HOPS ||
      !pp_hop_over_switch(&run->stepper, run->t_stop))
    return die_out(run, ending,
                   1e4 * pp_smallest_step(run->stepper.t) + 1e-14 * fabs(run->stepper.span));
  run->stepper.h = 0;
  if (isnan(pp_trusted_share(&run->lookout, &run->stepper))) return PP_HALTED;
  ending = pp_driver_accept(run, 1);
  return ending == PP_OK ? restart(run) : ending;
}

static pp_ending step_adaptive(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_ending ending = pp_step_adaptive(run->context, stepper, run->t_stop);
  if (ending != PP_OK) return ending == PP_HALTED ? ending : hop(run, ending);
  if (fabs(stepper->piece.h) > 1e-9 * fabs(stepper->span)) run->hops = 0;
  if (!stepper->system.frozen) return pp_driver_accept(run, 1);
  const double trusted = pp_trusted_share(&run->lookout, stepper);
  if (isnan(trusted)) return PP_HALTED;
  if (trusted < 1) stepper->h = 2 * trusted * fabs(stepper->piece.h);
  ending = pp_driver_accept(run, trusted);
  return ending == PP_OK && stepper->automatic ? consider_series(run) : ending;
}

void pp_driver_step_alone(pp_driver *run) {
  const bool adaptive = run->options->method->adaptive;
  while (pp_driver_runs(run) && run->stepper.scheme != &pp_scheme_taylor)
    run->job->outcome.ending = adaptive ? step_adaptive(run) : step_fixed(run);
}

void pp_driver_finish(pp_driver *run) {
  const pp_stepper *stepper = &run->stepper;
  pp_outcome *outcome = &run->job->outcome;
  run->job = NULL;
  if (!run->started) return;
  if (run->context->halt != PP_RUNNING) outcome->ending = PP_HALTED;
  outcome->t = stepper->t;
  outcome->rejected = stepper->rejected;
  outcome->evaluations = stepper->evaluations;
  outcome->work = stepper->work;
  outcome->nudged_t = stepper->nudged_t;
  if (outcome->ending == PP_UNDEFINED && !outcome->fault)
    outcome->fault = pp_system_fault(&stepper->system, stepper->fault_t, stepper->fault_z);
  for (size_t i = 0; i < stepper->n; i++) {
    outcome->state[i] = pp_system_value(&stepper->system, i, stepper->z[i]);
    outcome->population[i] = stepper->system.population[i];
    outcome->plain |= (uint32_t)!stepper->system.factored[i] << i;
    if (stepper->automatic && outcome->population[i] && outcome->plain >> i & 1 &&
        outcome->state[i] < PP_LEAST_PLAIN)
      outcome->state[i] = 0;
  }
}
