#include "level.h"

#include "breakpoints.h"
#include "patterns.h"
#include "resample.h"
#include "step_control.h"

#include <float.h>

enum {
  /* Progress is measured after each of this many parts of the work limit, but no run is given up in
   * its first steps, which are short on purpose. */
  MARKS = 128,
  OPENING_STEPS = 40
};
/* A run is given up when the time that it could still cover, times a margin, falls short of the
 * time that is left. Runs often speed up, as when a front has crossed the region, so the margin is
 * never less than 1.5. Early on a rate says little, and the margin is wider by (20 / marks)^2: a
 * hundredfold at the second mark, and a doubling at the twentieth, when a sixth of the limit is
 * spent. */
#define LEAST_MARGIN 1.5
#define SETTLED_MARKS 20.0
/* A run that covers this much more time than at the last mark is still speeding up. */
#define SPEEDING_UP 1.1

typedef struct {
  pp_spatial_workspace *workspace;
  pp_level *level;
  pp_integration integration;
  pp_step_control control;
  pp_breakpoints breakpoints;
  pp_pattern_check pattern_check;
  pp_vector greatest;  /* peaks of the frames */
  pp_vector last_seen; /* the time at which each species was last above 0 */
  double longest;      /* step towards the next frame */
  int marks;
  int64_t mark_work;         /* these are as of the last mark */
  double mark_t, mark_reach; /* the time, and how much more the rest of the limit would cover */
} run;

/* Notes how well the grid can be interpolated. A species that does not diffuse never is. */
static void note_roughness(run *r) {
  const pp_discretisation *discretisation = &r->integration.discretisation;
  for (size_t i = 0; i < discretisation->kinetics->n; i++) {
    const double scale = pp_solution_scale(r->control.peaks[i], &r->greatest[i]);
    for (size_t axis = 0; axis < discretisation->grid.region->dimensions; axis++) {
      if (discretisation->diffusion[i] == 0) continue;
      const double error =
          pp_resampling_error(discretisation->context, &discretisation->grid,
                              r->integration.state + i * discretisation->grid.size, axis);
      double *most =
          r->level->solution.frames ? &r->level->roughness[axis] : &r->level->start_roughness;
      *most = pp_max(*most, error / scale);
    }
  }
}

static void note_log_peaks(const run *r) {
  const pp_spatial_solution *solution = &r->level->solution;
  const size_t frame = solution->frames - 1;
  const double t0 = solution->t[0];
  for (size_t i = 0; i < r->integration.discretisation.kinetics->n; i++) {
    const double top = log(r->control.greatest[i]);
    const double mean_rate = (log(PP_FULL_PRECISION) - top) / (r->last_seen[i] - t0);
    const double peak = solution->peaks[i][frame];
    solution->log_peaks[i][frame] =
        peak > 0 ? log(peak) : top + mean_rate * (solution->t[frame] - t0);
  }
}

static bool is_at(const run *r, double t) {
  return t - r->integration.t <= pp_time_slack(&r->breakpoints.schedule, r->integration.t);
}

/* Deals with the jumps and frames that are due. */
static bool arrive(run *r) {
  pp_spatial_solution *solution = &r->level->solution;
  const bool framed = is_at(r, solution->t[solution->frames]);
  if (framed) r->integration.t = pp_max(r->integration.t, solution->t[solution->frames]);
  const pp_due_jumps due = pp_breakpoints_take_jumps(&r->breakpoints, r->integration.t);
  if (!framed && !due.left) return true;
  if (framed) {
    note_roughness(r);
    r->level->longest[solution->frames] = r->longest > 0 ? r->longest : INFINITY;
    r->longest = 0;
  }
  if (!pp_solution_arrive(r->workspace, solution, &r->integration.discretisation,
                          r->integration.state, r->integration.t, due, framed))
    return false;
  if (framed) note_log_peaks(r);
  if (!due.left) return true;
  pp_control_restart(&r->control);
  for (size_t i = 0; i < r->integration.discretisation.kinetics->n; i++)
    if (r->control.peaks[i] == 0) r->control.greatest[i] = 0;
  return true;
}

/* Halts the context if the run will not reach t1 within the work limit. */
static bool can_finish(run *r) {
  pp_context *context = r->workspace->context;
  const pp_problem *problem = r->workspace->kinetics->problem;
  const double spent = (double)(context->work - r->mark_work);
  if (spent < (double)context->work_limit / (double)MARKS) return true;
  const double reach =
      (r->integration.t - r->mark_t) / spent * (double)(context->work_limit - context->work);
  const bool improves = reach > SPEEDING_UP * r->mark_reach;
  r->mark_reach = reach;
  r->marks++;
  r->mark_work = context->work;
  r->mark_t = r->integration.t;
  const double margin = LEAST_MARGIN + SETTLED_MARKS * SETTLED_MARKS / (r->marks * r->marks);
  if (improves || r->level->solution.steps < OPENING_STEPS ||
      reach * margin > problem->t1 - r->integration.t)
    return true;
  r->level->solution.reached = r->integration.t + reach;
  return pp_context_halt(context, PP_HALT_WORK);
}

/* The steps have shrunk to nothing. A look just ahead shows whether the rates are undefined there.
 */
static void explain_ending(run *r, double h) {
  pp_integration *integration = &r->integration;
  pp_spatial_solution *solution = &r->level->solution;
  const pp_kinetics *k = integration->discretisation.kinetics;
  solution->ending = PP_STEP_TOO_SMALL;
  for (size_t i = 0; i < k->n; i++)
    if (r->control.peaks[i] >= r->control.greatest[i] &&
        r->control.peaks[i] > 2 * solution->peaks[i][0])
      solution->ending = PP_DIVERGED;
  solution->fault = pp_discretisation_fault(&integration->discretisation, &k->rates, integration->t,
                                            integration->state);
  if (!solution->fault.why) {
    integration->slope_known = false;
    pp_try_explicit(integration, 0, integration->t);
    for (size_t at = 0; at < k->n * integration->discretisation.grid.size; at++)
      integration->spare[at] = integration->state[at] + 1e3 * h * integration->slopes[0][at];
    solution->fault = pp_discretisation_fault(&integration->discretisation, &k->rates,
                                              integration->t + 1e3 * h, integration->spare);
  }
  if (solution->fault.why) solution->ending = PP_UNDEFINED;
}

/* The last few steps before a frame or a jump are made equal, so that none is tiny. */
static bool take_step(run *r) {
  pp_integration *integration = &r->integration;
  pp_spatial_solution *solution = &r->level->solution;
  const double t = integration->t;
  const double stop =
      pp_min(solution->t[solution->frames], pp_breakpoints_next_jump(&r->breakpoints));
  const double planned = pp_control_plan(
      &r->control,
      pp_min(pp_min(r->level->longest[solution->frames],
                    pp_finest_step(&r->workspace->finest, r->workspace->kinetics->problem, t)),
             stop - t));
  const double parts = ceil((stop - t) / planned * (1 - 1e-9));
  const double length = parts < 8 ? (stop - t) / parts : planned;
  const double wanted = parts <= 1 ? stop : t + length;
  double resume = wanted;
  const double end = pp_smooth_step_end(&r->breakpoints, t, wanted, &resume);
  const double h = end == wanted && wanted == t ? length : end - t;
  const bool taken = h == 0 || pp_control_step(&r->control, h, end);
  if (taken) {
    solution->reached = integration->t = resume;
    solution->steps++;
    for (size_t i = 0; i < integration->discretisation.kinetics->n; i++)
      if (r->control.peaks[i] > 0) r->last_seen[i] = end;
    r->level->capped += r->control.capped;
    r->longest = pp_max(r->longest, r->control.capped ? INFINITY : h);
    integration->slope_known &= resume == end;
    r->level->hides = r->level->hides || pp_misses_pattern(&r->pattern_check, integration);
    if (r->control.regrows && isnan(solution->vanished_t)) solution->vanished_t = t;
  }
  const pp_problem *problem = integration->discretisation.kinetics->problem;
  const double shortest = 8 * DBL_EPSILON * pp_max(fabs(t), 1e-15 * (problem->t1 - problem->t0));
  if (r->workspace->context->halt != PP_RUNNING) return false;
  if (r->control.proposed >= pp_min(shortest, h)) return true;
  explain_ending(r, shortest);
  return false;
}

bool pp_run_level(pp_spatial_workspace *workspace, pp_level *level) {
  pp_context *context = workspace->context;
  const pp_kinetics *k = workspace->kinetics;
  const int64_t work = context->work;
  run *r = pp_alloc_zeroed(context, 1, sizeof *r);
  if (!r) return false;
  r->workspace = workspace;
  r->level = level;
  r->control = (pp_step_control){&r->integration, .tolerance = level->tolerance};
  r->mark_work = work;
  r->mark_t = r->pattern_check.t = k->problem->t0;
  for (size_t i = 0; i < k->n; i++) r->last_seen[i] = k->problem->t0;
  level->hides = false;
  level->roughness[0] = level->roughness[1] = level->start_roughness = level->capped = 0;
  if (pp_discretisation_init(context, k, level->cells, level->lean,
                             &r->integration.discretisation) &&
      pp_integration_start(&r->integration) && pp_breakpoints_open(context, k, &r->breakpoints)) {
    pp_solution_rewind(&level->solution, &r->integration.discretisation.grid);
    pp_control_restart(&r->control);
    level->refused = r->integration.discretisation.coefficients.fault;
    while (!level->refused.why && arrive(r) && level->solution.frames <= k->request->frames &&
           take_step(r) && can_finish(r))
      continue;
    pp_breakpoints_close(&r->breakpoints);
  }
  level->work = (double)(context->work - work);
  level->capped /= (double)level->solution.steps + 1;
  pp_free(context, r->integration.block);
  pp_discretisation_free(&r->integration.discretisation);
  pp_free(context, r);
  return context->halt == PP_RUNNING;
}
