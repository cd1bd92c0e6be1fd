/* Estimates the work of a sweep from a few pilot runs, and shares its chunks out among threads. */
#include "sweep_chunk.h"

#include "generated.h"
#include "statistics.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
  PILOTS = 7,
  PILOT_WORK = 20000,
  SHARES_FOR_ONE_RUN = 16 /* a run may be this much harder than the limit allows on average */
};

#define LEAST_PEAK 1e-6 /* the relative size of a wiggle that counts, where rtol does not say */

double pp_sweep_axis_at(const pp_sweep_axis *axis, size_t index, size_t intervals) {
  if (index == 0 || index == intervals) return index ? axis->to : axis->from;
  if (!axis->log) return pp_grid_time(axis->from, axis->to, index, intervals);
  const double exponent =
      pp_grid_time(log10(fabs(axis->from)), log10(fabs(axis->to)), index, intervals);
  return copysign(pow(10, exponent), axis->from);
}

static int by_size(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The work of a typical run: the median of a few, each begun and then extrapolated. */
static double pilot_work(pp_context *context, const pp_sweep_job *job, const pp_options *options) {
  const pp_problem *problem = job->problem;
  const pp_tally_request tally = {.allowance = PILOT_WORK};
  const size_t count = job->result->runs < PILOTS ? job->result->runs : PILOTS;
  double *parameters = pp_alloc(context, problem->model->parameter_count, sizeof *parameters);
  pp_tally tallies[PP_MAX_SPECIES] = {0};
  double works[PILOTS];
  for (size_t k = 0; k < count; k++) {
    pp_run run = {.tallies = tallies};
    /* Multiples of the golden ratio spread evenly over both axes. */
    const double place = fmod(0.5 + 0.6180339887498949 * (double)k, 1) * (double)job->result->runs;
    if (!parameters || !pp_sweep_pose(context, job, (size_t)place, parameters, &run)) return 0;
    if (options->method != job->request->options.method) run.job.rtol = options->rtol;
    if (!pp_tally_runs(context, problem->parameters, options, &tally, (pp_run *[]){&run}, 1))
      return 0;
    const double covered = (run.job.outcome.t - problem->t0) / (problem->t1 - problem->t0);
    works[k] = (double)run.work / (run.job.outcome.ending == PP_HALTED ? fmax(covered, 1e-30) : 1);
  }
  pp_free(context, parameters);
  qsort(works, count, sizeof *works, by_size);
  return works[(count - 1) / 2];
}

static double expected_work(pp_context *context, const pp_sweep_job *job) {
  const pp_sweep_request *request = job->request;
  const pp_options *options = &request->options;
  const double own = options->method->adaptive ? pilot_work(context, job, options)
                                               : pp_least_work(job->problem, options);
  if (!request->check) return own;
  if (options->method->bounds_global_error) return 2 * own;
  return own +
         pilot_work(context, job, &(pp_options){.method = &pp_auto, .rtol = PP_ROUGH_REFERENCE});
}

static bool allocate(pp_context *context, size_t n, const pp_sweep_request *request,
                     pp_sweep_result *result) {
  result->status = pp_alloc(context, result->runs, sizeof *result->status);
  for (size_t i = 0; i < n; i++) {
    for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++)
      if (request->wanted[which])
        result->values[which][i] = pp_alloc(context, result->runs, sizeof(double));
    for (size_t side = 0; request->options.peaks && side < 2; side++)
      result->peaks[side][i] = pp_alloc(context, result->runs, sizeof(pp_peaks));
  }
  return context->halt == PP_RUNNING;
}

static bool lay_out_axes(pp_context *context, size_t n, const pp_sweep_request *request,
                         pp_sweep_result *result) {
  double runs = 1;
  for (size_t a = 0; a < request->axis_count; a++) runs *= (double)request->axes[a].count;
  double numbers_per_run = request->axis_count == 1;
  for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++)
    numbers_per_run += (double)(request->wanted[which] * n);
  result->fitting_runs = (double)context->number_limit / numbers_per_run;
  if (!pp_expect_numbers(context, runs * numbers_per_run)) return false;
  result->runs = (size_t)runs;
  for (size_t a = 0; a < request->axis_count; a++) {
    const pp_sweep_axis *axis = &request->axes[a];
    result->axes[a] = pp_alloc(context, axis->count, sizeof(double));
    if (!result->axes[a]) return false;
    for (size_t k = 0; k < axis->count; k++)
      result->axes[a][k] = pp_sweep_axis_at(axis, k, axis->count - 1);
  }
  return true;
}

typedef struct {
  pp_context context;
  pp_sweep_counts counts;
} task_state;

typedef struct {
  const pp_sweep_job *job;
  size_t chunk;
  task_state *tasks;
  int64_t work_limit;
  atomic_llong work;
  atomic_bool given_up;
} shared_work;

/* Whether the sum passes the limit does not depend on the order of the tasks. */
static void run_task(void *data, size_t index) {
  shared_work *shared = data;
  if (shared->given_up) return;
  task_state *task = &shared->tasks[index];
  const size_t first = index * shared->chunk;
  const size_t left = shared->job->result->runs - first;
  const bool done = pp_sweep_chunk(&task->context, shared->job, first,
                                   left < shared->chunk ? left : shared->chunk, &task->counts);
  shared->work += task->context.work;
  if (shared->work > shared->work_limit || !done) shared->given_up = true;
}

static void add_counts(pp_sweep_counts *sum, const pp_sweep_counts *part) {
  for (size_t k = 0; k <= PP_HALTED; k++) sum->ending[k] += part->ending[k];
  sum->inaccurate += part->inaccurate;
  sum->unchecked += part->unchecked;
  sum->false_stops += part->false_stops;
  sum->peaks += part->peaks;
  sum->error = fmax(sum->error, part->error);
}

static bool run_chunks(pp_context *context, const pp_sweep_job *job) {
  const size_t runs = job->result->runs;
  /* Long chunks keep the lanes full, and many chunks keep the workers busy. */
  const size_t lanefuls = runs / PP_LANES / 16;
  const size_t chunk = PP_LANES * (lanefuls < 6 ? lanefuls + 1 : 6);
  const size_t count = (runs + chunk - 1) / chunk;
  shared_work shared = {.job = job,
                        .chunk = chunk,
                        .tasks = pp_alloc_zeroed(context, count, sizeof(task_state)),
                        .work_limit = context->work_limit - context->work};
  if (!shared.tasks) return false;
  for (size_t k = 0; k < count; k++)
    shared.tasks[k].context = (pp_context){.work_limit = shared.work_limit,
                                           .number_limit = context->number_limit,
                                           .isa = context->isa,
                                           .host = context->host};
  pp_parallel(context, run_task, &shared, count);
  for (size_t k = 0; k < count; k++) {
    pp_context_adopt(context, &shared.tasks[k].context);
    add_counts(&job->result->counts, &shared.tasks[k].counts);
  }
  pp_free(context, shared.tasks);
  return pp_expect(context, 0);
}

bool pp_sweep(pp_context *context, const pp_problem *problem, const pp_sweep_request *request,
              pp_sweep_result *result) {
  const size_t n = problem->model->species_count;
  const pp_options *options = &request->options;
  *result = (pp_sweep_result){0};
  if (!lay_out_axes(context, n, request, result)) return false;
  pp_problem pattern = *problem;
  const size_t parameters = problem->model->parameter_count;
  if (!(pattern.parameters = pp_alloc(context, parameters, sizeof(double)))) return false;
  memcpy(pattern.parameters, problem->parameters, parameters * sizeof(double));
  for (size_t a = 0; a < request->axis_count; a++)
    *pp_problem_quantity(&pattern, request->axes[a].quantity) = NAN;
  const double runs = (double)result->runs;
  const double share = (double)context->work_limit / runs;
  pp_sweep_job job = {
      .problem = &pattern,
      .request = request,
      .result = result,
      .tally = {.from = problem->t0 + copysign(request->discard, problem->t1 - problem->t0),
                .peaks = options->peaks,
                .noise = options->method->bounds_global_error ? options->rtol : LEAST_PEAK,
                .allowance =
                    (int64_t)fmin((double)SHARES_FOR_ONE_RUN * share, (double)request->run_limit)},
      .share = (int64_t)fmin(share, (double)request->run_limit)};
  for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++)
    if (request->wanted[which]) pp_request_statistic(which, &job.tally);
  const double numbers = runs / result->fitting_runs * (double)context->number_limit;

  const double work = expected_work(context, &job);
  const bool run_fits = work <= (double)request->run_limit;
  result->fitting_runs = run_fits ? 0.9 * (double)context->work_limit / work : 0;
  if (!run_fits) return pp_context_halt(context, PP_HALT_WORK);
  if (!pp_expect(context, work * runs)) return false;
  /* From here on, only a sweep that was underestimated can halt. */
  result->fitting_runs = runs / 4;
  return allocate(context, n, request, result) && run_chunks(context, &job) &&
         pp_expect_numbers(context, numbers + (double)result->counts.peaks);
}
