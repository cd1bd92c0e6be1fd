#include "driver.h"

#include "accept.h"
#include "recovery.h"
#include "restarts.h"
#include "scheme_choice.h"

enum { WORK_OF_A_JUMP = 20 }; /* at least, with the restart after it */
/* A step of this share of the run shows that it is no longer stuck at a switch. */
#define PROGRESS 1e-9
/* A wiggle below this relative size is rounding, and no peak. */
#define LEAST_PEAK 1e-12

double pp_grid_time(double t0, double t1, size_t i, size_t steps) {
  return i == steps ? t1 : t0 + (double)i * (t1 - t0) / (double)steps;
}

/* A driver is 20 kB, so only what lasts from job to job is set here. */
void pp_driver_init(pp_driver *run, pp_context *context, const pp_options *options,
                    struct pp_series_lane *lane) {
  run->options = options;
  run->job = NULL;
  run->enclosure = (pp_step_enclosure){0};
  pp_stepper *stepper = &run->stepper;
  stepper->context = context;
  stepper->system = (pp_system){0};
  stepper->enclosure = &run->enclosure;
  stepper->lane = lane;
  stepper->norm.system = &stepper->system;
  stepper->norm.atol = options->atol;
  stepper->norm.keeps_populations = options->method->keeps_populations;
  stepper->step.system = &stepper->system;
  stepper->step.isa = context->isa;
  stepper->step.z_end = run->z_end;
}

void pp_driver_free(pp_driver *run) {
  pp_system_free(run->stepper.context, &run->stepper.system);
  pp_enclosure_free(run->stepper.context, &run->enclosure);
}

static void start_stepper(pp_driver *run) {
  const pp_options *options = run->options;
  const pp_problem *problem = run->job->problem;
  pp_stepper *stepper = &run->stepper;
  stepper->n = stepper->system.n;
  stepper->span = stepper->norm.span = problem->t1 - problem->t0;
  stepper->needs_polynomial =
      options->dense || options->peaks || run->has_conditions || run->has_jumps;
  stepper->t = problem->t0;
  stepper->step.degree = 0;
  stepper->attempt.not_finite = stepper->attempt.unsolved = stepper->attempt.stiff = false;
  stepper->counts =
      (pp_step_counts){.allowance = run->job->allowance ? run->job->allowance : INT64_MAX};
  stepper->noisy = false;
  for (size_t i = 0; i < stepper->n; i++) {
    stepper->z[i] = stepper->system.coordinate[i] == PP_PLAIN ? problem->start[i] : 0;
    stepper->carry[i] = 0;
    stepper->largest[i] = stepper->norm.peak[i] = fabs(stepper->z[i]);
  }
}

/* A peak must stand out from the error of the run, where that is known. */
static double least_peak(const pp_driver *run) {
  if (!run->options->method->bounds_global_error) return LEAST_PEAK;
  return pp_max(pp_max(100 * run->job->rtol, run->options->rtol), LEAST_PEAK);
}

static void set_up(pp_driver *run) {
  const pp_options *options = run->options;
  const pp_problem *problem = run->job->problem;
  run->has_conditions = options->stop_count || options->extinction > 0 || problem->model->declared;
  run->has_jumps = problem->model->jumps && problem->t1 > problem->t0;
  run->t_stop = problem->t1;
  run->grid_index = 0;
  run->cut_short = run->waiting = false;
  run->forced_steps = 0;
  run->chatter = (pp_chatter){0};
  start_stepper(run);
  pp_choose_first_scheme(run);
  pp_reference_start(&run->reference, run->stepper.n);
  if (options->peaks) pp_peaks_start(&run->peaks, run->stepper.z, run->stepper.n, least_peak(run));
}

/* Makes the jumps at t0. A run with more jumps than the work limit allows is refused at once. */
static pp_ending start_jumps(pp_driver *run) {
  pp_job *job = run->job;
  job->outcome.fault = pp_jumps_start(&run->jumps, job->problem, &run->stepper);
  if (job->outcome.fault) return PP_UNDEFINED;
  const double work = (double)WORK_OF_A_JUMP * pp_count_repeats(&run->jumps.schedule);
  if (!job->allowance && !pp_expect(run->stepper.context, work)) return PP_HALTED;
  return pp_driver_jump(run);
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
  run->started = pp_system_bind(run->stepper.context, &run->stepper.system, family, job->problem);
  if (!run->started) return;
  set_up(run);
  outcome->ending = run->has_jumps ? start_jumps(run) : pp_driver_resume(run);
}

static double next_grid_time(const pp_driver *run) {
  const pp_problem *problem = run->job->problem;
  return pp_grid_time(problem->t0, problem->t1, run->grid_index + 1, run->options->steps);
}

/* A fixed step ends on the grid, or at a jump before that. */
static void request_fixed_step(const pp_driver *run, pp_step_request *request) {
  const pp_stepper *stepper = &run->stepper;
  const double grid = next_grid_time(run);
  const bool jumps_first =
      run->has_jumps && run->t_stop < grid - pp_time_slack(&run->jumps.schedule, grid);
  request->t_end = jumps_first ? run->t_stop : grid;
  request->h = jumps_first || run->cut_short ? request->t_end - stepper->t
                                             : stepper->span / (double)run->options->steps;
}

static bool needs_every_step(const pp_driver *run) {
  const pp_system *system = &run->stepper.system;
  return run->job->observer.step || run->options->peaks || run->has_conditions ||
         system->compiled->switch_count || (run->job->reference && system->model->typed);
}

static void request_adaptive_step(pp_driver *run, pp_step_request *request) {
  pp_stepper *stepper = &run->stepper;
  request->t_end = run->t_stop;
  request->longest = run->job->reference ? pp_longest_reference_step(&run->reference, stepper)
                                         : fabs(stepper->span) / stepper->scheme->fewest_steps;
  request->every_step = needs_every_step(run);
  request->free = run->job->uses_spare_lane;
  request->patience = run->patience;
}

static pp_ending accept_fixed_step(pp_driver *run) {
  const pp_ending ending = pp_driver_accept(run, 1);
  run->cut_short = run->stepper.t != next_grid_time(run);
  if (!run->cut_short) run->grid_index++;
  return ending;
}

static pp_ending accept_adaptive_step(pp_driver *run, const pp_step_result *result) {
  const double size = fabs(run->stepper.step.h);
  if (size > PROGRESS * fabs(run->stepper.span)) run->forced_steps = 0;
  const pp_ending ending = pp_driver_accept(run, result->smooth_share);
  return ending == PP_OK ? pp_reconsider_scheme(run, result->stiff, size) : ending;
}

bool pp_driver_advance(pp_driver *run) {
  const bool adaptive = run->options->method->adaptive;
  pp_stepper *stepper = &run->stepper;
  pp_ending *ending = &run->job->outcome.ending;
  while (*ending == PP_OK && stepper->t != run->job->problem->t1) {
    if (!adaptive)
      request_fixed_step(run, &run->request);
    else if (!run->waiting)
      request_adaptive_step(run, &run->request);
    const pp_step_result result = stepper->scheme->step(stepper, &run->request);
    run->waiting = result.status == PP_STEP_WAITING;
    if (run->waiting) return false;
    if (result.status == PP_STEP_FAILED)
      *ending = pp_driver_recover(run, &run->request, result.ending);
    else
      *ending = adaptive ? accept_adaptive_step(run, &result) : accept_fixed_step(run);
  }
  return true;
}

void pp_driver_finish(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  const pp_system *system = &stepper->system;
  pp_outcome *outcome = &run->job->outcome;
  run->job = NULL;
  if (!run->started) return;
  pp_charge(stepper, 0);
  if (stepper->context->halt != PP_RUNNING) outcome->ending = PP_HALTED;
  outcome->t = stepper->t;
  outcome->steps = stepper->counts.steps;
  outcome->rejected = stepper->counts.rejected;
  outcome->evaluations = stepper->counts.evaluations;
  outcome->work = stepper->counts.work;
  outcome->noisy = stepper->noisy;
  outcome->nudged_t = run->reference.nudged_t;
  if (outcome->ending == PP_UNDEFINED && !outcome->fault)
    outcome->fault = pp_system_fault(system, stepper->attempt.fault_t, stepper->attempt.fault_z);
  for (size_t i = 0; i < stepper->n; i++) {
    outcome->state[i] = pp_system_value(system, i, stepper->z[i]);
    outcome->peak[i] = stepper->largest[i];
    outcome->population[i] = system->population[i];
    outcome->plain |= (uint32_t)!system->factored[i] << i;
    if (pp_is_flushed(run->options, outcome, i) && outcome->state[i] < PP_FLUSH_TO_ZERO)
      outcome->state[i] = 0;
  }
}
