/* Measures a run's error against reference runs, and tightens `auto` until it meets its tolerance.
 *
 * The reference of `auto` is a run with looser steps, in a spare vector lane. It is the worse of
 * the two, so their gap overestimates the error. That of any other method is a far tighter run of
 * `auto`. */
#include "measure.h"
#include "output_rows.h"
#include "record.h"
#include "vector.h"

/* Tolerances for single steps. The errors of many steps add up, so the first run's is this share of
 * rtol. A reference is looser by a factor; less so at the tightest, where rounding has set in. */
#define FIRST_SHARE_OF_RTOL 1e-5
#define TIGHTEST 4e-17
#define REFERENCE_LOOSENING 100
#define LOOSENING_AT_TIGHTEST 25
#define REFERENCE_FOR_OTHER_METHODS 1e-14

/* A method whose rtol says nothing of the whole run is inaccurate from 1% on. */
#define VISIBLE_ERROR 0.01

enum {
  MOST_REFERENCES = 3,
  /* A tighter run may cost this many times the work so far, and this much more. */
  RETRY_WORK_RATIO = 12,
  RETRY_EXTRA_WORK = 1000000
};

double pp_error_threshold(const pp_options *options) {
  return options->method->bounds_global_error ? options->rtol : VISIBLE_ERROR;
}

/* A map has no steps to tighten, so it starts where tightening ends. */
double pp_first_tolerance(const pp_model *model, double rtol) {
  return model->kind == PP_MAP ? TIGHTEST : pp_max(rtol * FIRST_SHARE_OF_RTOL, TIGHTEST);
}

double pp_reference_tolerance(double tolerance) {
  return tolerance * (tolerance > TIGHTEST ? REFERENCE_LOOSENING : LOOSENING_AT_TIGHTEST);
}

double pp_next_tolerance(double tolerance, double error, double rtol) {
  /* Where rounding makes the error, the reference run is no worse than the run. Hence the margin.
   */
  if (error <= rtol / 4 || tolerance <= TIGHTEST) return 0;
  /* The error goes as the tolerance. This aims at a fiftieth of rtol, and gains at least 100. */
  const double next = tolerance * pp_min(0.02 * rtol / error, 0.01);
  return next < 10 * TIGHTEST ? TIGHTEST : next;
}

/* The time of a singularity is itself known only to the tolerance. A row closer to it than that
 * may lie beyond the true one. */
static void drop_doubtful_rows(const pp_problem *problem, double rtol, pp_trajectory *run) {
  const pp_outcome *outcome = &run->outcome;
  if (outcome->ending == PP_OK || outcome->ending == PP_STOPPED || problem->model->kind == PP_MAP)
    return;
  const double doubt = pp_min(rtol, 1e-6) * fabs(outcome->t - problem->t0);
  while (run->rows > 1 && fabs(outcome->t - run->t[run->rows - 1]) < doubt) run->rows--;
}

/* A pass of the solver: a run, its reference runs, or both together. */
typedef struct {
  pp_context *context;
  const pp_problem *problem;
  const pp_trajectory_request *asked; /* of the run */
  pp_job *jobs[1 + MOST_REFERENCES];
  size_t job_count;
  pp_problem reference_problem;
  pp_trajectory_request request; /* of its references */
  pp_recorder recorders[MOST_REFERENCES];
  pp_trajectory references[MOST_REFERENCES];
  size_t reference_count;
} pass;

static bool run_jobs(pass *p, const pp_options *options) {
  pp_solver *solver = pp_solver_new(p->context, p->problem->parameters, options, p->job_count);
  const bool ran = solver && pp_solver_run(solver, p->jobs, p->job_count);
  pp_solver_free(solver);
  p->job_count = 0;
  return ran;
}

/* Where rounding makes the error, a reference run can agree with the run by chance. Three, with
 * other steps, make that unlikely. They may have part of the work that is left. */
static bool add_references(pass *p, const pp_trajectory *run, size_t rows, double tolerance,
                           size_t count) {
  p->request = (pp_trajectory_request){.options.method = &pp_auto,
                                       .rows = PP_ROWS_TIMES,
                                       .every = 1,
                                       .times = run->t,
                                       .time_count = rows};
  const bool uses_spare_lane = p->job_count;
  const int64_t left = p->context->work_limit - p->context->work;
  for (size_t k = 0; k < count; k++) {
    pp_recorder *r = &p->recorders[p->reference_count++];
    if (!pp_recorder_start(r, p->context, &p->reference_problem, &p->request, true,
                           &p->references[k]))
      return false;
    r->job.uses_spare_lane = uses_spare_lane;
    r->job.reference = true;
    r->job.rtol = tolerance / (double)((k + 1) * (k + 1));
    r->job.allowance = uses_spare_lane ? left / 3 / (int64_t)count + 1 : 0;
    p->jobs[p->job_count++] = &r->job;
  }
  return true;
}

static void judge(pass *p, pp_trajectory *run) {
  run->check = PP_CHECKED;
  for (size_t k = 0; k < p->reference_count; k++) {
    pp_trajectory *reference = &p->references[k];
    const bool beside = p->recorders[k].job.uses_spare_lane;
    if (!pp_recorder_finish(&p->recorders[k])) {
      if (!k) run->check = PP_CHECK_PAST_LIMIT;
      continue;
    }
    /* Only rounding takes a map's reference below 0 where its run stays above. */
    if (p->problem->model->kind == PP_MAP)
      memcpy(reference->outcome.population, run->outcome.population,
             sizeof run->outcome.population);
    pp_measure_rows(p->context->isa, p->problem, run, reference, beside);
    pp_measure_events(p->problem, run, reference);
    if (pp_evaluate_outputs(p->context, p->problem, p->asked, reference))
      pp_measure_outputs(p->problem, run, reference, p->asked->output_count);
    else
      run->check = PP_CHECK_PAST_LIMIT;
    if (beside && reference->outcome.ending == PP_STOPPED) run->stop_t = reference->outcome.t;
    if (beside) run->stop_gap = pp_max(run->stop_gap, pp_stop_gap(p->problem, run, reference));
    if (fabs(reference->outcome.nudged_t - p->problem->t0) <=
        fabs(run->inaccurate_t - p->problem->t0))
      run->cause = PP_EQUILIBRIUM;
  }
}

static void free_references(pass *p) {
  for (size_t k = 0; k < p->reference_count; k++) {
    p->references[k].t = NULL;
    pp_trajectory_free(p->context, &p->references[k]);
  }
  p->reference_count = 0;
}

/* The reference runs of the rows must pass the stop, so one more finds where it is. */
static void check_stop(pass *p, const pp_options *options, double tolerance, pp_trajectory *run) {
  pp_options stopping = *options;
  stopping.method = &pp_auto;
  stopping.peaks = false;
  free_references(p);
  p->reference_problem.t1 = p->problem->t1;
  if (add_references(p, run, 1, tolerance, 1) && run_jobs(p, &stopping) &&
      pp_recorder_finish(&p->recorders[0]))
    run->stop_gap = pp_stop_gap(p->problem, run, &p->references[0]);
}

/* For rows whose times are known only afterwards, and for the other methods. */
static bool check_afterwards(pass *p, const pp_options *options, double tolerance, size_t count,
                             pp_trajectory *run) {
  /* Only a complete run with events needs checking beyond its last row. */
  const bool ends_at_last_row = run->outcome.ending != PP_OK || !run->event_count;
  if (ends_at_last_row) p->reference_problem.t1 = run->rows ? run->t[run->rows - 1] : NAN;
  if (run->rows && add_references(p, run, run->rows, tolerance, count))
    run_jobs(p, &(pp_options){.method = &pp_auto,
                              .extinction = options->extinction,
                              .peaks = options->peaks});
  if (p->context->halt == PP_RUNNING || p->context->halt == PP_HALT_WORK) judge(p, run);
  if (p->context->halt == PP_RUNNING && run->outcome.ending == PP_STOPPED)
    check_stop(p, options, tolerance, run);
  return pp_context_resume(p->context);
}

/* One run, with its verdict if the request wants one. False on a halt. */
static bool run_once(pp_context *context, const pp_problem *problem,
                     const pp_trajectory_request *request, double tolerance, pp_trajectory *run) {
  const pp_options *options = &request->options;
  const bool bounds_error = options->method->bounds_global_error;
  const double reference =
      bounds_error ? pp_reference_tolerance(tolerance) : REFERENCE_FOR_OTHER_METHODS;
  const size_t references = bounds_error && tolerance <= TIGHTEST ? MOST_REFERENCES : 1;
  const bool together = request->check && bounds_error && request->rows != PP_ROWS_SOLVER;
  pp_recorder recorder;
  pass p; /* 10 kB, so not cleared */
  p.context = context;
  p.problem = problem;
  p.asked = request;
  p.reference_problem = *problem;
  p.jobs[0] = &recorder.job;
  p.job_count = 1;
  p.reference_count = 0;
  bool alive = pp_recorder_start(&recorder, context, problem, request, false, run);
  recorder.job.rtol = tolerance;
  run->threshold = pp_error_threshold(options);
  alive = alive && (!together || add_references(&p, run, recorder.planned, reference, references));
  if (alive) run_jobs(&p, options);
  alive = alive && pp_recorder_finish(&recorder) && context->halt == PP_RUNNING;
  if (alive && bounds_error) drop_doubtful_rows(problem, options->rtol, run);
  alive = alive && pp_evaluate_outputs(context, problem, request, run);
  if (alive && together) judge(&p, run);
  if (alive && request->check && !together)
    alive = check_afterwards(&p, options, reference, references, run);
  free_references(&p);
  return alive && context->halt == PP_RUNNING;
}

static bool solve_to_tolerance(pp_context *context, const pp_problem *problem,
                               const pp_trajectory_request *request, pp_trajectory *run) {
  const double rtol = request->options.rtol;
  double tolerance = pp_first_tolerance(problem->model, rtol);
  if (!run_once(context, problem, request, tolerance, run)) return false;
  while (run->check == PP_CHECKED) {
    /* Most steps were rejected because of rounding in the rates, so tighter ones cannot help. */
    const bool too_noisy = run->outcome.noisy && run->outcome.rejected > run->outcome.steps;
    if (too_noisy || (run->cause == PP_WORK_LIMIT && run->outcome.noisy))
      run->cause = PP_CANCELLATION;
    if (run->cause == PP_WORK_LIMIT && tolerance <= TIGHTEST)
      run->cause = problem->model->kind == PP_MAP ? PP_MAP_ROUNDING : PP_ROUNDING;
    const double worst = pp_max(run->error, pp_max(run->doubt, run->stop_gap));
    tolerance = pp_next_tolerance(tolerance, worst, rtol);
    if (tolerance == 0 || too_noisy) break;
    /* An ill-conditioned problem can stall on its own rounding. The measured run is kept unless a
     * better one comes at a cost in proportion. */
    pp_trajectory tighter;
    const int64_t limit =
        pp_limit_work(context, RETRY_WORK_RATIO * context->work + RETRY_EXTRA_WORK);
    const bool better =
        run_once(context, problem, request, tolerance, &tighter) && tighter.check == PP_CHECKED;
    context->work_limit = limit;
    pp_trajectory_free(context, better ? run : &tighter);
    if (!better) return pp_context_resume(context);
    *run = tighter;
  }
  return true;
}

/* Interpolated rows can dip below zero between steps that do not. */
static void find_negative_rows(const pp_problem *problem, pp_trajectory *run) {
  pp_outcome *outcome = &run->outcome;
  for (size_t i = 0; i < problem->model->species_count; i++) {
    size_t row = 0;
    while (row < run->rows && run->series[i][row] >= 0) row++;
    if (row == run->rows || !outcome->population[i]) continue;
    if (fabs(outcome->negative_t - problem->t0) <= fabs(run->t[row] - problem->t0)) continue;
    outcome->negative_t = run->t[row];
    outcome->negative_species = i;
  }
}

static bool solve(pp_context *context, const pp_problem *problem,
                  const pp_trajectory_request *request, pp_trajectory *trajectory) {
  const pp_method *method = request->options.method;
  *trajectory = (pp_trajectory){.outcome.t = problem->t0};
  /* The work of a map that cannot stop early is known beforehand. */
  if (problem->model->kind == PP_MAP && !request->options.stop_count &&
      !pp_expect(context, (problem->t1 - problem->t0) * problem->model->cost))
    return false;
  if (method->bounds_global_error) return solve_to_tolerance(context, problem, request, trajectory);
  if (!pp_expect(context, pp_least_work(problem, &request->options)) ||
      !run_once(context, problem, request, request->options.rtol, trajectory))
    return false;
  if (method->adaptive) find_negative_rows(problem, trajectory);
  return true;
}

pp_options pp_stops_beyond_error(const pp_options *options, const pp_outcome *run) {
  pp_options beyond = *options;
  const double share =
      pp_error_threshold(options) * (options->method->bounds_global_error ? 0.125 : 1);
  for (pp_stop *stop = beyond.stops; stop < beyond.stops + beyond.stop_count; stop++) {
    const double peak = run->population[stop->species] ? 0 : run->peak[stop->species];
    const double margin = share * pp_max(fabs(stop->level), peak);
    const bool ended_on = fabs(run->state[stop->species] - stop->level) <= margin;
    if (ended_on || run->ending != PP_STOPPED) stop->level += stop->below ? -margin : margin;
  }
  return beyond;
}

/* A stop whose time is in doubt while the rows are right may be no crossing at all, as when a level
 * is only approached. It is real if the run also passes a level beyond its own error. */
static bool question_stop(pp_context *context, const pp_problem *problem,
                          const pp_trajectory_request *request, pp_trajectory *run) {
  pp_trajectory_request beyond = *request;
  beyond.options = pp_stops_beyond_error(&request->options, &run->outcome);
  pp_trajectory other;
  const bool solved = solve(context, problem, &beyond, &other);
  const bool better = solved && other.check == PP_CHECKED &&
                      (run->outcome.ending != PP_STOPPED || other.stop_gap <= run->threshold);
  other.uncertain_t = run->uncertain_t =
      run->outcome.ending == PP_STOPPED ? run->outcome.t : run->stop_t;
  pp_trajectory_free(context, better ? run : &other);
  if (better) *run = other;
  return pp_context_resume(context);
}

bool pp_solve(pp_context *context, const pp_problem *problem, const pp_trajectory_request *request,
              pp_trajectory *run) {
  if (!solve(context, problem, request, run)) return false;
  if (run->check != PP_CHECKED) return true;
  if (run->stop_gap > run->threshold && isnan(run->inaccurate_t) &&
      !question_stop(context, problem, request, run))
    return false;
  if (isfinite(run->stop_gap)) pp_count_error(run, problem, run->stop_gap, run->outcome.t);
  return true;
}
