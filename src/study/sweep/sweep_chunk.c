#include "sweep_chunk.h"

#include "statistics.h"

typedef struct {
  pp_run run; /* first, so that a pointer to it is one to the entry */
  pp_run reference;
  double error;    /* NaN until it is measured */
  bool false_stop; /* a stop was left out, since only the run's error reached its level */
} entry;

bool pp_sweep_pose(pp_context *context, const pp_sweep_job *job, size_t index, double *parameters,
                   pp_run *run) {
  const pp_sweep_request *request = job->request;
  const pp_problem *base = job->problem;
  pp_problem *problem = &run->problem;
  *problem = *base;
  problem->parameters =
      memcpy(parameters, base->parameters, base->model->parameter_count * sizeof *parameters);
  for (size_t a = request->axis_count; a-- > 0; index /= request->axes[a].count)
    *pp_problem_quantity(problem, request->axes[a].quantity) =
        job->result->axes[a][index % request->axes[a].count];
  const bool bounds_error = request->options.method->bounds_global_error;
  run->job.rtol =
      bounds_error ? pp_first_tolerance(base->model, request->options.rtol) : request->options.rtol;
  run->work = 0;
  return pp_problem_derive_starts(context, problem);
}

static bool has_values(const pp_run *run) {
  return run->job.outcome.ending == PP_OK || run->job.outcome.ending == PP_STOPPED;
}

static double statistic(const pp_sweep_job *job, const pp_run *run, size_t i, pp_statistic which) {
  return has_values(run) ? pp_statistic_value(which, run, i, job->tally.from) : NAN;
}

static double relative_error(double got, double truth, double floor) {
  if (isnan(got) && isnan(truth)) return 0;
  return pp_min(fabs(got - truth) / pp_max(fabs(truth), floor), DBL_MAX);
}

/* The largest relative error of the run's statistics and peaks. NaN if it cannot be measured. */
static double measure(const pp_sweep_job *job, const pp_run *run, const pp_run *reference) {
  if (!has_values(run))
    return pp_is_false_divergence(job->problem, &run->job.outcome, &reference->job.outcome)
               ? DBL_MAX
               : NAN;
  if (!has_values(reference)) return reference->job.outcome.ending == PP_DIVERGED ? DBL_MAX : NAN;
  double error = 0;
  for (size_t i = 0; i < job->problem->model->species_count; i++) {
    const pp_tally *got = &run->tallies[i];
    const pp_tally *truth = &reference->tallies[i];
    /* Only rounding takes a map's reference below 0 where its run stays above. */
    const pp_run *judge = job->problem->model->kind == PP_MAP ? run : reference;
    const double floor = pp_error_floor(&judge->job.outcome, i, truth->largest);
    for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++)
      if (job->request->wanted[which])
        error = pp_max(error, relative_error(statistic(job, run, i, which),
                                             statistic(job, reference, i, which), floor));
    for (size_t side = 0; side < 2; side++) {
      const pp_turns *own = &got->turns[side];
      const pp_turns *theirs = &truth->turns[side];
      for (size_t k = 0; k < own->count && k < theirs->count; k++)
        error = pp_max(error, relative_error(own->values[k], theirs->values[k], floor));
    }
  }
  return error;
}

static entry *entry_of(pp_run *run) { return (entry *)run; }

/* Measures the runs that have values. Leaves in `open` those that `auto` must redo, with their new
 * tolerances, and returns how many. */
static size_t check(pp_context *context, const pp_sweep_job *job, pp_options options, pp_run **open,
                    size_t count, pp_run **references) {
  const bool bounds_error = options.method->bounds_global_error;
  options.method = &pp_auto;
  size_t checked = 0;
  for (size_t k = 0; k < count; k++) {
    entry *e = entry_of(open[k]);
    e->error = NAN;
    /* A season can make an equilibrium unstable that rounding has carried the run across. */
    const bool may_be_false_divergence = bounds_error && e->run.job.outcome.ending == PP_DIVERGED &&
                                         job->problem->model->time_dependent;
    if (!has_values(&e->run) && !may_be_false_divergence) continue;
    e->reference.problem = e->run.problem;
    e->reference.job.rtol =
        bounds_error ? pp_reference_tolerance(e->run.job.rtol) : PP_ROUGH_REFERENCE;
    references[checked] = &e->reference;
    open[checked++] = &e->run;
  }
  pp_tally_request tally = job->tally;
  tally.references = true;
  if (!pp_tally_runs(context, job->problem->parameters, &options, &tally, references, checked))
    return 0;
  size_t redone = 0;
  for (size_t k = 0; k < checked; k++) {
    entry *e = entry_of(open[k]);
    e->error = measure(job, &e->run, &e->reference);
    if (!bounds_error || isnan(e->error)) continue;
    const double next = pp_next_tolerance(e->run.job.rtol, e->error, options.rtol);
    /* A pass's work goes as the sixth root of its tolerance, at worst. */
    const double spent = (double)(e->run.work + e->reference.work);
    if (next == 0 || spent * (1 + pow(e->run.job.rtol / next, 1.0 / 6)) > (double)job->share)
      continue;
    e->run.job.rtol = next;
    open[redone++] = &e->run;
  }
  return redone;
}

/* Solves the open runs, and tightens them until they are accurate. False on a halt. */
static bool solve(pp_context *context, const pp_sweep_job *job, const pp_options *options,
                  pp_run **open, size_t count, pp_run **references) {
  while (count &&
         pp_tally_runs(context, job->problem->parameters, options, &job->tally, open, count))
    count = job->request->check ? check(context, job, *options, open, count, references) : 0;
  return context->halt == PP_RUNNING;
}

static bool is_stop_in_doubt(const pp_sweep_job *job, const entry *e) {
  const pp_outcome *own = &e->run.job.outcome;
  const pp_outcome *theirs = &e->reference.job.outcome;
  if (!job->request->check || own->ending != PP_STOPPED) return false;
  const double gap = fabs((own->t - theirs->t) / (job->problem->t1 - job->problem->t0));
  return theirs->ending != PP_STOPPED || gap > pp_error_threshold(&job->request->options);
}

static bool solve_alone(pp_context *context, const pp_sweep_job *job, const pp_options *options,
                        entry *e) {
  pp_run *open = &e->run;
  pp_run *reference = NULL;
  return solve(context, job, options, &open, 1, &reference);
}

/* As for a trajectory, a doubtful stop is real if the run also passes a level beyond its error. */
static bool question_stop(pp_context *context, const pp_sweep_job *job, entry *e) {
  const pp_options *options = &job->request->options;
  const pp_options beyond = pp_stops_beyond_error(options, &e->run.job.outcome);
  if (!solve_alone(context, job, &beyond, e)) return false;
  e->false_stop = e->run.job.outcome.ending != PP_STOPPED;
  /* The margin of `auto` is within its tolerance. That of another method would show. */
  return e->false_stop || options->method->bounds_global_error ||
         solve_alone(context, job, options, e);
}

static void report(const pp_sweep_job *job, entry *e, size_t index, pp_sweep_counts *counts) {
  const pp_sweep_request *request = job->request;
  pp_sweep_result *result = job->result;
  const bool inaccurate = e->error > pp_error_threshold(&request->options);
  result->status[index] = inaccurate ? "inaccurate" : pp_ending_status(e->run.job.outcome.ending);
  counts->ending[e->run.job.outcome.ending]++;
  counts->inaccurate += inaccurate;
  counts->false_stops += e->false_stop;
  counts->unchecked += request->check && has_values(&e->run) && isnan(e->error);
  counts->error = pp_max(e->error, counts->error);
  for (size_t i = 0; i < job->problem->model->species_count; i++) {
    for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++)
      if (request->wanted[which])
        result->values[which][i][index] = statistic(job, &e->run, i, which);
    for (size_t side = 0; job->tally.peaks && side < 2; side++) {
      const pp_turns *turns = &e->run.tallies[i].turns[side];
      result->peaks[side][i][index] =
          (pp_peaks){turns->values, has_values(&e->run) ? turns->count : 0};
      counts->peaks += result->peaks[side][i][index].count;
    }
  }
}

bool pp_sweep_chunk(pp_context *context, const pp_sweep_job *job, size_t first, size_t count,
                    pp_sweep_counts *counts) {
  const size_t n = job->problem->model->species_count;
  const size_t parameter_count = job->problem->model->parameter_count;
  entry *entries = pp_alloc(context, count, sizeof *entries);
  pp_tally *tallies = pp_alloc_zeroed(context, 2 * count * n, sizeof *tallies);
  double *parameters = pp_alloc(context, count * parameter_count, sizeof *parameters);
  pp_run **open = pp_alloc(context, 2 * count, sizeof(pp_run *));
  if (!entries || !tallies || !parameters || !open) return false;
  for (size_t k = 0; k < count; k++) {
    entry *e = &entries[k];
    if (!pp_sweep_pose(context, job, first + k, parameters + k * parameter_count, &e->run))
      return false;
    e->run.tallies = tallies + k * n;
    e->reference.tallies = tallies + (count + k) * n;
    e->reference.work = 0;
    e->error = NAN;
    e->false_stop = false;
    open[k] = &e->run;
  }
  if (!solve(context, job, &job->request->options, open, count, open + count)) return false;
  for (entry *e = entries; e < entries + count; e++)
    if (is_stop_in_doubt(job, e) && !question_stop(context, job, e)) return false;
  for (size_t k = 0; k < count; k++) report(job, &entries[k], first + k, counts);
  for (size_t k = count * n; k < 2 * count * n; k++)
    for (size_t side = 0; side < 2; side++) pp_free(context, tallies[k].turns[side].values);
  pp_free(context, open);
  pp_free(context, parameters);
  pp_free(context, tallies);
  pp_free(context, entries);
  return true;
}
