#include "driver.h"

#include "restarts.h"
#include "attempts.h"
#include "switch_location.h"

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
      !pp_expect(run->context, 20 * pp_count_repeats(&run->schedule, &run->stepper.system)))
    return;
  outcome->ending = outcome->fault ? PP_UNDEFINED
                    : run->jumps   ? pp_driver_jump(run)
                                   : pp_driver_settle(run);
}

pp_ending pp_driver_change_scheme(pp_driver *run, const pp_scheme *scheme, double h) {
  /* Radau's estimate is of order 6, so a step of order 9 is far better than it says. */
  run->stepper.rtol = run->job->rtol * (scheme == &pp_scheme_radau ? 30 : 1);
  run->stepper.scheme = scheme;
  run->stepper.h = h;
  run->votes = 0;
  return pp_driver_restart(run);
}

/* `auto` goes back to series when its implicit steps resolve the fastest rate anyway. Each return
 * makes the next change harder. */
static pp_ending consider_series(pp_driver *run) {
  run->votes += run->stepper.stiffness < (double)STIFF_STEP ? 1 : -(run->votes > 0);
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
    ending = pp_driver_cross(run, &(pp_crossing){PP_EXTINCTION, i, 0, 0}, true);
    return ending != PP_OK ? ending : run->jumps ? pp_driver_jump(run) : pp_driver_settle(run);
  }
  return ending;
}

static pp_ending step_fixed(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  const pp_problem *problem = run->job->problem;
  const size_t steps = run->options->steps;
  const double grid = pp_grid_time(problem->t0, problem->t1, run->grid_index + 1, steps);
  const bool whole = !run->jumps || run->t_stop >= grid - pp_time_slack(&run->schedule, grid);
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
  return ending == PP_OK ? pp_driver_restart(run) : ending;
}

static pp_ending step_adaptive(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_ending ending = pp_step_adaptive(run->context, stepper, run->t_stop);
  if (ending != PP_OK) return ending == PP_HALTED ? ending : hop(run, ending);
  if (fabs(stepper->piece.h) > 1e-9 * fabs(stepper->span)) run->hops = 0;
  const double trusted =
      stepper->system.plan->may_hide ? pp_trusted_share(&run->lookout, stepper) : 1;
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
