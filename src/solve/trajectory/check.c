/* Measures a run's error against witnesses, and tightens `auto` until it meets its tolerance.
 *
 * The witness of `auto` is a run with looser steps, in a spare lane. It is the worse of the two, so
 * their gap errs on the safe side. That of any other method is a far tighter run of `auto`. */
#include "record.h"
#include "stepper.h"

/* Tolerances for single steps. */
#define WITNESS_GAIN 100
#define TIGHTEST 4e-17
#define FIXED_REFERENCE 1e-14

enum { MOST_WITNESSES = 3 };

double pp_error_threshold(const pp_options *options) {
  return options->method == &pp_auto ? options->rtol : 0.01;
}

double pp_first_tolerance(double rtol) { return pp_max(rtol * 1e-5, TIGHTEST); }

double pp_witness_tolerance(double tolerance) {
  return tolerance * (tolerance > TIGHTEST ? WITNESS_GAIN : 25);
}

double pp_next_tolerance(double tolerance, double error, double rtol) {
  /* Where rounding makes the error, the witness is no worse than the run. Hence the margin. */
  if (error <= rtol / 4 || tolerance <= TIGHTEST) return 0;
  const double next = tolerance * pp_min(0.02 * rtol / error, 0.01);
  return next < 10 * TIGHTEST ? TIGHTEST : next;
}

/* The largest relative difference. The divisor is at least `floor`. */
PP_INLINE void compare(const double *got, const double *truth, size_t rows, double floor,
                       double *result) {
  /* Non-negative doubles order as their bits do, and an integer maximum vectorises. */
  int64_t worst = 0;
  for (size_t row = 0; row < rows; row++) {
    const double error = fabs((got[row] - truth[row]) / pp_max(fabs(truth[row]), floor));
    worst = (int64_t)pp_bits(error) > worst ? (int64_t)pp_bits(error) : worst;
  }
  *result = pp_min(pp_from_bits((uint64_t)worst), DBL_MAX);
}
PP_COMPILE_VARIANTS(compare,
                    (const double *got, const double *truth, size_t rows, double floor,
                     double *result),
                    (got, truth, rows, floor, result))

/* Raises the run's error to its gap from a witness. One that ran beside it has the same stops, and
 * a last row at a crossing of its own. */
static void measure(pp_isa isa, size_t n, pp_trajectory *run, const pp_trajectory *witness,
                    bool beside) {
  static __typeof__(compare_portable) *const COMPARE[] = PP_VARIANTS(compare);
  const bool stopped = witness->outcome.ending == PP_STOPPED;
  const bool both_stopped = stopped && run->outcome.ending == PP_STOPPED;
  const size_t own = run->rows - (run->outcome.ending == PP_STOPPED && beside);
  const size_t rows = witness->rows - stopped < own ? witness->rows - stopped : own;
  size_t first_bad = run->rows;
  for (size_t i = 0; i < n; i++) {
    const double *got = run->series[i];
    const double *truth = witness->series[i];
    double floor = DBL_MIN;
    if (!witness->outcome.population[i]) {
      floor = pp_max(floor, witness->outcome.peak[i]);
      for (size_t row = 0; row < rows; row++) floor = pp_max(floor, fabs(truth[row]));
    }
    double error = 0;
    double last = 0;
    COMPARE[isa](got, truth, rows, floor, &error);
    if (both_stopped) COMPARE[isa](got + run->rows - 1, truth + witness->rows - 1, 1, floor, &last);
    run->error = pp_max(run->error, pp_max(error, last));
    if (last > run->threshold && first_bad == run->rows) first_bad--;
    for (size_t row = 0; error > run->threshold && row < first_bad && row < rows; row++)
      if (fabs(got[row] - truth[row]) / pp_max(fabs(truth[row]), floor) > run->threshold)
        first_bad = row;
  }
  if (rows < own && witness->outcome.ending == PP_DIVERGED) {
    /* The run went on where the true solution has ceased to be finite. */
    run->error = DBL_MAX;
    first_bad = first_bad < rows ? first_bad : rows;
  } else if (rows < own && first_bad == run->rows && !both_stopped) {
    run->check = PP_CHECK_FAILED;
  }
  const double start = run->t[0];
  if (first_bad < run->rows &&
      !(fabs(run->inaccurate_t - start) <= fabs(run->t[first_bad] - start)))
    run->inaccurate_t = run->t[first_bad];
}

/* The time of a singularity is itself known only to the tolerance. A row closer to it than that
 * may lie beyond the true one. */
static void drop_doubtful_rows(const pp_problem *problem, double rtol, pp_trajectory *run) {
  const pp_outcome *outcome = &run->outcome;
  if (outcome->ending == PP_OK || outcome->ending == PP_STOPPED) return;
  const double doubt = pp_min(rtol, 1e-6) * fabs(outcome->t - problem->t0);
  while (run->rows > 1 && fabs(outcome->t - run->t[run->rows - 1]) < doubt) run->rows--;
}

/* A pass of the solver: a run, its witnesses, or both together. */
typedef struct {
  pp_context *context;
  const pp_problem *problem;
  pp_job *jobs[1 + MOST_WITNESSES];
  size_t job_count;
  pp_problem witnessed;
  pp_trajectory_request request;
  pp_recorder recorders[MOST_WITNESSES];
  pp_trajectory witnesses[MOST_WITNESSES];
  size_t witness_count;
} pass;

static bool run_jobs(pass *p, const pp_options *options) {
  pp_solver *solver = pp_solver_new(p->context, p->problem->parameters, options, p->job_count);
  const bool ran = solver && pp_solver_run(solver, p->jobs, p->job_count);
  pp_solver_free(solver);
  p->job_count = 0;
  return ran;
}

/* Where rounding makes the error, a witness can agree with the run by chance. Three, with other
 * steps, make that unlikely. They may have part of the work that is left. */
static bool add_witnesses(pass *p, const pp_trajectory *run, size_t rows, double tolerance,
                          size_t count) {
  p->request = (pp_trajectory_request){.options.method = &pp_auto,
                                       .rows = PP_ROWS_TIMES,
                                       .every = 1,
                                       .times = run->t,
                                       .time_count = rows};
  const bool rides = p->job_count;
  const int64_t left = p->context->work_limit - p->context->work;
  for (size_t k = 0; k < count; k++) {
    pp_recorder *r = &p->recorders[p->witness_count++];
    if (!pp_recorder_start(r, p->context, &p->witnessed, &p->request, true, &p->witnesses[k]))
      return false;
    r->job.rides = rides;
    r->job.rtol = tolerance / (double)((k + 1) * (k + 1));
    r->job.allowance = rides ? left / 3 / (int64_t)count + 1 : 0;
    p->jobs[p->job_count++] = &r->job;
  }
  return true;
}

static void judge(pass *p, pp_trajectory *run) {
  run->check = PP_CHECKED;
  for (size_t k = 0; k < p->witness_count; k++) {
    if (pp_recorder_finish(&p->recorders[k]))
      measure(p->context->isa, p->problem->model->species_count, run, &p->witnesses[k],
              p->recorders[k].job.rides);
    else if (!k)
      run->check = PP_CHECK_PAST_LIMIT;
  }
}

static void dismiss_witnesses(pass *p) {
  for (size_t k = 0; k < p->witness_count; k++) {
    p->witnesses[k].t = NULL;
    pp_trajectory_free(p->context, &p->witnesses[k]);
  }
}

/* For rows whose times are known only afterwards, and for the other methods. */
static bool check_afterwards(pass *p, const pp_options *options, double tolerance, size_t count,
                             pp_trajectory *run) {
  p->witnessed.t1 = run->rows ? run->t[run->rows - 1] : NAN;
  if (run->rows && add_witnesses(p, run, run->rows, tolerance, count))
    run_jobs(p, &(pp_options){.method = &pp_auto, .extinction = options->extinction});
  if (p->context->halt == PP_RUNNING || p->context->halt == PP_HALT_WORK) judge(p, run);
  return pp_context_resume(p->context);
}

/* One run, with its verdict if the request wants one. False on a halt. */
static bool run_once(pp_context *context, const pp_problem *problem,
                     const pp_trajectory_request *request, double tolerance, pp_trajectory *run) {
  const pp_options *options = &request->options;
  const bool automatic = options->method == &pp_auto;
  const double witness = automatic ? pp_witness_tolerance(tolerance) : FIXED_REFERENCE;
  const size_t witnesses = automatic && tolerance <= TIGHTEST ? MOST_WITNESSES : 1;
  const bool together = request->check && automatic && request->rows != PP_ROWS_SOLVER;
  pp_recorder recorder;
  pass p; /* 10 kB, so not cleared */
  p.context = context;
  p.problem = problem;
  p.witnessed = *problem;
  p.jobs[0] = &recorder.job;
  p.job_count = 1;
  p.witness_count = 0;
  bool alive = pp_recorder_start(&recorder, context, problem, request, false, run);
  recorder.job.rtol = tolerance;
  run->threshold = pp_error_threshold(options);
  alive = alive && (!together || add_witnesses(&p, run, recorder.planned, witness, witnesses));
  if (alive) run_jobs(&p, options);
  alive = alive && pp_recorder_finish(&recorder) && context->halt == PP_RUNNING;
  if (alive && automatic) drop_doubtful_rows(problem, options->rtol, run);
  if (alive && together) judge(&p, run);
  if (alive && request->check && !together)
    alive = check_afterwards(&p, options, witness, witnesses, run);
  dismiss_witnesses(&p);
  return alive && context->halt == PP_RUNNING;
}

static bool solve_auto(pp_context *context, const pp_problem *problem,
                       const pp_trajectory_request *request, pp_trajectory *run) {
  const double rtol = request->options.rtol;
  double tolerance = pp_first_tolerance(rtol);
  if (!run_once(context, problem, request, tolerance, run)) return false;
  while (run->check == PP_CHECKED) {
    run->sensitive = tolerance <= TIGHTEST;
    tolerance = pp_next_tolerance(tolerance, run->error, rtol);
    if (tolerance == 0) break;
    /* An ill-conditioned problem can stall on its own rounding. The measured run is kept unless a
     * better one comes at a cost in proportion. */
    pp_trajectory tighter;
    const int64_t limit = pp_limit_work(context, 50 * context->work + 1000000);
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

bool pp_solve(pp_context *context, const pp_problem *problem, const pp_trajectory_request *request,
              pp_trajectory *trajectory) {
  const pp_method *method = request->options.method;
  if (method == &pp_auto) return solve_auto(context, problem, request, trajectory);
  *trajectory = (pp_trajectory){.outcome.t = problem->t0};
  if (!pp_expect(context, pp_least_work(problem, &request->options)) ||
      !run_once(context, problem, request, request->options.rtol, trajectory))
    return false;
  if (method->adaptive) find_negative_rows(problem, trajectory);
  return true;
}
