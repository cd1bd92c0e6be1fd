#include "tally_runs.h"

#include "lanes.h"

/* Fewer runs than this leave most lanes of fixed steps idle, and are faster one by one. */
enum { FEWEST_IN_LANES = 4 };

static bool on_step(void *data, const pp_dense_step *step) {
  pp_run *run = data;
  for (size_t i = 0; i < step->system->n; i++)
    pp_tally_step(run->context, run->request, step, i, true, &run->tallies[i]);
  return run->context->halt == PP_RUNNING;
}

/* A map's mean is that of its generations, and its peaks are all of them. */
static bool on_generation(void *data, double t, const double *state) {
  pp_run *run = data;
  const pp_tally_request *request = run->request;
  if (t == request->from && t > run->problem.t0) return true; /* the last that is discarded */
  for (size_t i = 0; i < run->problem.model->species_count; i++) {
    pp_tally *tally = &run->tallies[i];
    tally->min = pp_min(state[i], tally->min);
    tally->max = pp_max(state[i], tally->max);
    if (t == request->from) continue;
    tally->integral += state[i];
    pp_turns *values = &tally->turns[0];
    if (!request->peaks || i >= pp_proper_species(run->problem.model)) continue;
    if (!PP_GROW(run->context, values->values, values->count + 1)) return false;
    values->values[values->count++] = state[i];
  }
  return true;
}

/* Those that the lanes of fixed steps did not take, or could not finish. */
static bool solve_the_rest(pp_context *context, const double *fixed, pp_options options,
                           const pp_tally_request *request, pp_run **runs, size_t count) {
  options.dense = pp_tally_is_dense(request);
  options.peaks = false;
  pp_job **jobs = pp_alloc(context, count, sizeof(pp_job *));
  if (!jobs) return false;
  size_t open = 0;
  for (size_t k = 0; k < count; k++) {
    pp_run *run = runs[k];
    if (run->tallied) continue;
    pp_run_clear(run);
    run->context = context;
    run->request = request;
    run->job.problem = &run->problem;
    run->job.observer = (pp_observer){.step = options.dense ? on_step : NULL, .data = run};
    if (options.dense && run->problem.model->kind == PP_MAP)
      run->job.observer =
          (pp_observer){.data = run, .generation = on_generation, .from = request->from};
    run->job.allowance = request->allowance ? request->allowance : 1;
    run->job.uses_spare_lane = false;
    run->job.reference = request->references;
    jobs[open++] = &run->job;
  }
  pp_solver *solver = open ? pp_solver_new(context, fixed, &options, open) : NULL;
  const bool solved = !open || (solver && pp_solver_run(solver, jobs, open));
  pp_solver_free(solver);
  pp_free(context, jobs);
  return solved;
}

bool pp_tally_runs(pp_context *context, const double *fixed, const pp_options *options,
                   const pp_tally_request *request, pp_run **runs, size_t count) {
  for (size_t k = 0; k < count; k++) runs[k]->tallied = false;
  if (count >= FEWEST_IN_LANES && pp_lanes_can_run(&runs[0]->problem, options) &&
      !pp_run_lanes(context, fixed, options, request, runs, count))
    return false;
  if (!solve_the_rest(context, fixed, *options, request, runs, count)) return false;
  for (size_t k = 0; k < count; k++) {
    const pp_outcome *outcome = &runs[k]->job.outcome;
    runs[k]->work += outcome->work;
    for (size_t i = 0; i < runs[k]->problem.model->species_count; i++) {
      pp_tally *tally = &runs[k]->tallies[i];
      tally->final = outcome->state[i];
      if (pp_is_flushed(options, outcome, i) && tally->min < PP_FLUSH_TO_ZERO) tally->min = 0;
      tally->largest = pp_max(tally->largest, outcome->peak[i]);
    }
  }
  return pp_expect(context, 0);
}
