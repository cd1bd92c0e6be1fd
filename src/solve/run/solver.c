/* Runs a batch of jobs. There is a driver for each vector lane of the scheme, and each takes the
 * next job when its own has ended. */
#include "driver.h"
#include "iterate.h"
#include "taylor_scheme.h"

struct pp_solver {
  pp_context *context;
  const pp_options *options;
  pp_family family;
  pp_series_lanes *lanes;
  pp_job *const *jobs; /* those that have not begun */
  size_t job_count;
  size_t driver_count;
  pp_driver drivers[];
};

/* Goes on with the driver's job and then with further ones, until one waits for the lanes. */
static void keep_busy(pp_solver *solver, pp_driver *run) {
  while (run->job || solver->job_count) {
    if (!run->job) {
      pp_driver_start(run, &solver->family, *solver->jobs++);
      solver->job_count--;
    }
    if (!pp_driver_advance(run)) return;
    pp_driver_finish(run);
  }
}

bool pp_solver_run(pp_solver *solver, pp_job *const *jobs, size_t count) {
  if (count && jobs[0]->problem->model->kind == PP_MAP)
    return pp_iterate_jobs(solver->context, solver->family.fixed, solver->options, jobs, count);
  solver->jobs = jobs;
  solver->job_count = count;
  /* A named model has no switches to locate, and its steps under ode45 stay those of MATLAB. */
  if (count && jobs[0]->problem->model->typed && solver->options->method->adaptive)
    solver->family.form |= PP_FROZEN;
  double least_rtol = 1;
  for (size_t k = 0; k < count; k++) least_rtol = pp_min(least_rtol, jobs[k]->rtol);
  pp_series_lanes_begin(solver->lanes, least_rtol);
  unsigned ready = (1U << solver->driver_count) - 1;
  while (ready) {
    for (size_t k = 0; k < solver->driver_count; k++)
      if (ready >> k & 1) keep_busy(solver, &solver->drivers[k]);
    ready = pp_series_lanes_advance(solver->lanes);
  }
  return solver->context->halt == PP_RUNNING;
}

pp_solver *pp_solver_new(pp_context *context, const double *fixed, const pp_options *options,
                         size_t jobs) {
  const pp_scheme *scheme = options->method->scheme;
  const size_t most = scheme->in_lanes ? pp_most_series_lanes() : 1;
  const size_t count = (size_t)pp_clamp((double)jobs, 1, (double)most);
  pp_solver *solver = pp_alloc(context, 1, sizeof *solver + count * sizeof(pp_driver));
  if (!solver) return NULL;
  /* Series need rates that are smooth within a step. */
  const unsigned form =
      (scheme->logarithmic ? PP_LOGARITHMIC : 0U) | (scheme->in_lanes ? PP_FROZEN : 0U);
  *solver = (pp_solver){context, options, {fixed, form, NULL}, .driver_count = count};
  solver->lanes = pp_series_lanes_new(context, &solver->family, count);
  if (!solver->lanes) return NULL;
  for (size_t k = 0; k < count; k++)
    pp_driver_init(&solver->drivers[k], context, options, pp_series_lane_at(solver->lanes, k));
  return solver;
}

void pp_solver_free(pp_solver *solver) {
  if (!solver) return;
  for (size_t k = 0; k < solver->driver_count; k++) pp_driver_free(&solver->drivers[k]);
  pp_series_lanes_free(solver->lanes);
  pp_family_free(solver->context, &solver->family);
  pp_free(solver->context, solver);
}

void pp_integrate(pp_context *context, const pp_problem *problem, const pp_options *options,
                  const pp_observer *observer, pp_outcome *outcome) {
  pp_job job = {problem, options->rtol, *observer,
                .outcome = {.ending = PP_HALTED, .t = problem->t0}};
  pp_solver *solver = pp_solver_new(context, problem->parameters, options, 1);
  if (solver) pp_solver_run(solver, (pp_job *[]){&job}, 1);
  pp_solver_free(solver);
  *outcome = job.outcome;
}
