/* Measures a run's error against a much tighter run of `auto`, and tightens `auto` until it meets
 * its tolerance. */
#include "record.h"
#include "stepper.h"

/* Tolerances for single steps. The two tightest are both at the level of rounding, but they take
 * different steps, so their rounding errors differ too. */
#define REFERENCE_GAIN 1e-3
#define TIGHTEST 1e-15
#define TIGHTEST_REFERENCE 4e-17
#define FIXED_REFERENCE 1e-14 /* for the methods other than auto */

double pp_error_threshold(const pp_options *options) {
  return options->method == &pp_auto ? options->rtol : 0.01;
}

double pp_first_tolerance(const pp_problem *problem, double rtol) {
  double tolerance = pp_min(rtol * 1e-3, 1e-7);
  if (problem->model == &pp_lotka_volterra) {
    /* An error in the invariant changes the period, so it grows as the square of the time. */
    const double *p = problem->parameters;
    const double turned = sqrt(p[PP_ALPHA] * p[PP_GAMMA]) * (problem->t1 - problem->t0) / 30;
    tolerance /= pp_max(turned * turned, 1);
  }
  return pp_max(tolerance, TIGHTEST);
}

double pp_reference_tolerance(double tolerance) {
  return pp_max(tolerance * REFERENCE_GAIN, TIGHTEST_REFERENCE);
}

double pp_next_tolerance(double tolerance, double error, double rtol) {
  /* Half of rtol is kept back for the error of the measurement itself. */
  if (error <= rtol / 2 || tolerance <= TIGHTEST) return 0;
  return pp_max(tolerance * pp_min(0.02 * rtol / error, 0.01), TIGHTEST);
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

static void measure(pp_isa isa, size_t n, pp_trajectory *run, const pp_trajectory *reference) {
  static __typeof__(compare_portable) *const COMPARE[] = PP_VARIANTS(compare);
  const size_t rows = reference->rows;
  size_t first_bad = run->rows;
  run->error = 0;
  for (size_t i = 0; i < n; i++) {
    const double *got = run->series[i];
    const double *truth = reference->series[i];
    double floor = DBL_MIN;
    if (!reference->outcome.population[i]) {
      floor = pp_max(floor, reference->outcome.peak[i]);
      for (size_t row = 0; row < rows; row++) floor = pp_max(floor, fabs(truth[row]));
    }
    double error = 0;
    COMPARE[isa](got, truth, rows, floor, &error);
    run->error = pp_max(run->error, error);
    for (size_t row = 0; error > run->threshold && row < first_bad && row < rows; row++)
      if (fabs(got[row] - truth[row]) / pp_max(fabs(truth[row]), floor) > run->threshold)
        first_bad = row;
  }
  run->check = PP_CHECKED;
  if (rows < run->rows && reference->outcome.ending == PP_DIVERGED) {
    /* The run went on where the true solution has ceased to be finite. */
    run->error = DBL_MAX;
    first_bad = first_bad < rows ? first_bad : rows;
  } else if (rows < run->rows && first_bad == run->rows) {
    run->check = PP_CHECK_FAILED;
  }
  run->inaccurate_t = first_bad < run->rows ? run->t[first_bad] : NAN;
}

/* Fills in the run's verdict. False on a halt other than for work. */
static bool check(pp_context *context, const pp_problem *problem,
                  const pp_trajectory_request *request, double tolerance, pp_trajectory *run) {
  run->threshold = pp_error_threshold(&request->options);
  if (!run->rows) {
    run->check = PP_CHECKED;
    return true;
  }
  pp_problem shortened = *problem;
  shortened.t1 = run->t[run->rows - 1];
  const pp_trajectory_request accurate = {
      .options = {.method = &pp_auto, .rtol = tolerance, .extinction = request->options.extinction},
      .rows = PP_ROWS_TIMES,
      .every = 1,
      .times = run->t,
      .time_count = run->rows};
  pp_trajectory reference;
  if (pp_record(context, &shortened, &accurate, true, &reference))
    measure(context->isa, problem->model->species_count, run, &reference);
  else
    run->check = PP_CHECK_PAST_LIMIT;
  reference.t = NULL;
  pp_trajectory_free(context, &reference);
  return pp_context_resume(context);
}

/* Where rounding makes the error, a reference is as wrong as the run and can agree with it by
 * chance. Two more, with other steps, make that unlikely. */
static bool check_rounding(pp_context *context, const pp_problem *problem,
                           const pp_trajectory_request *request, pp_trajectory *run) {
  for (int k = 2; k <= 3 && run->check == PP_CHECKED; k++) {
    if (run->error > run->threshold || run->error < run->threshold / 200) break;
    pp_trajectory again = *run;
    if (!check(context, problem, request, k * k * TIGHTEST_REFERENCE, &again)) return false;
    if (again.check == PP_CHECKED && again.error > run->error) *run = again;
  }
  return true;
}

/* An ill-conditioned problem can stall on its own rounding at the reference's tolerance. A
 * reference that costs out of all proportion is given up for a milder one. */
static bool check_auto(pp_context *context, const pp_problem *problem,
                       const pp_trajectory_request *request, double tolerance, pp_trajectory *run) {
  const int64_t limit = pp_limit_work(context, 20 * context->work + 1000000);
  const bool alive = check(context, problem, request, pp_reference_tolerance(tolerance), run);
  context->work_limit = limit;
  if (!alive || run->check != PP_CHECK_PAST_LIMIT || context->work > limit) return alive;
  return check(context, problem, request, tolerance / 20, run);
}

/* The time of a singularity is itself known only to the tolerance. A row closer to it than that
 * may lie beyond the true one. */
static void drop_doubtful_rows(const pp_problem *problem, double rtol, pp_trajectory *run) {
  const pp_outcome *outcome = &run->outcome;
  if (outcome->ending == PP_OK || outcome->ending == PP_STOPPED) return;
  const double doubt = pp_min(rtol, 1e-6) * fabs(outcome->t - problem->t0);
  while (run->rows > 1 && fabs(outcome->t - run->t[run->rows - 1]) < doubt) run->rows--;
}

static bool record_auto(pp_context *context, const pp_problem *problem,
                        const pp_trajectory_request *request, double tolerance,
                        pp_trajectory *run) {
  pp_trajectory_request pass = *request;
  pass.options.rtol = tolerance;
  if (!pp_record(context, problem, &pass, false, run)) return false;
  drop_doubtful_rows(problem, request->options.rtol, run);
  return true;
}

static bool solve_auto(pp_context *context, const pp_problem *problem,
                       const pp_trajectory_request *request, pp_trajectory *run) {
  const double rtol = request->options.rtol;
  double tolerance = pp_first_tolerance(problem, rtol);
  if (!record_auto(context, problem, request, tolerance, run)) return false;
  while (request->check) {
    if (!check_auto(context, problem, request, tolerance, run)) return false;
    run->sensitive = tolerance <= TIGHTEST;
    if (tolerance <= 10 * TIGHTEST && !check_rounding(context, problem, request, run)) return false;
    tolerance = run->check == PP_CHECKED ? pp_next_tolerance(tolerance, run->error, rtol) : 0;
    if (tolerance == 0) break;
    /* The measured run is kept unless a better one, and its check, fit into the work left. */
    const int64_t before = context->work;
    pp_trajectory tighter;
    if (!record_auto(context, problem, request, tolerance, &tighter) ||
        context->work_limit - context->work < 4 * (context->work - before)) {
      pp_trajectory_free(context, &tighter);
      return pp_context_resume(context);
    }
    pp_trajectory_free(context, run);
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
      !pp_record(context, problem, request, false, trajectory))
    return false;
  if (method->adaptive) find_negative_rows(problem, trajectory);
  return !request->check || check(context, problem, request, FIXED_REFERENCE, trajectory);
}
