/* Answers a spatial request: checks its starts, finds how fine its formulas need the grid to be,
 * and runs Garvie's scheme or the refinement. */
#include "garvie.h"
#include "refine.h"

const char PP_NEGATIVE_START[] = "a negative value";

/* Each species' lowest start that was seen, and its largest magnitude. */
typedef struct {
  pp_spatial_fault lowest[PP_MAX_SPECIES];
  pp_vector low, peak;
} extremes;

static void note_start(extremes *e, size_t i, double value, const double *place) {
  e->peak[i] = pp_max(fabs(value), e->peak[i]);
  if (!(value < e->low[i])) return;
  e->low[i] = value;
  e->lowest[i] = (pp_spatial_fault){PP_NEGATIVE_START, i, {place[0], place[1]}};
}

static void note_starts(extremes *e, size_t n, const pp_grid *grid,
                        const pp_coefficients *coefficients) {
  for (size_t row = 0; row < grid->count[1]; row++) {
    for (size_t column = 0; column < grid->count[0]; column++) {
      double place[2];
      pp_grid_place(grid, column, row, place);
      for (size_t i = 0; i < n; i++)
        note_start(e, i, coefficients->start[i * grid->size + pp_grid_at(grid, column, row)],
                   place);
    }
  }
}

/* Also finds the spacing that the starts need. */
static bool probe_starts(pp_spatial_workspace *workspace, extremes *e) {
  const pp_kinetics *k = workspace->kinetics;
  pp_context *context = workspace->context;
  const pp_vector unused_state = {0};
  double *values = pp_kinetics_values(context, k);
  pp_probes probes;
  if (!values || !pp_place_probes(context, k, (pp_refs){k->starts, k->n}, unused_state, &probes) ||
      !pp_resolve_features(context, k, &probes, false, &workspace->finest))
    return false;
  for (size_t p = 0; p < probes.count; p++) {
    const pp_probe_point *point = &probes.points[p];
    pp_kinetics_at(k, point->at, values);
    for (size_t i = 0; i < k->n; i++) note_start(e, i, values[k->starts[i]], point->at);
  }
  pp_probes_free(context, &probes);
  pp_free(context, values);
  return true;
}

/* Finds the spacing and the steps that the rates need, and the spacing that the jumps need, with
 * the species at `state`. A rate's slope by its own species is probed too, since the rate itself
 * may happen to be 0 there. */
static bool probe_changes(pp_spatial_workspace *workspace, const double *state) {
  const pp_kinetics *k = workspace->kinetics;
  pp_ref rates[2 * PP_MAX_SPECIES];
  memcpy(rates, k->rates.roots.nodes, k->n * sizeof *rates);
  memcpy(rates + k->n, k->diagonal.roots.nodes, k->n * sizeof *rates);
  const pp_refs roots[] = {{rates, 2 * k->n}, k->jumps.roots};
  for (size_t set = 0; set < 2; set++) {
    pp_probes probes;
    if (!pp_place_probes(workspace->context, k, roots[set], state, &probes) ||
        !pp_resolve_features(workspace->context, k, &probes, set == 0, &workspace->finest))
      return false;
    pp_probes_free(workspace->context, &probes);
  }
  return true;
}

/* Looks at the request's points, at probes, and at a grid of its own in case those are few. */
static bool check_starts(pp_spatial_workspace *workspace, pp_kinetics *k,
                         pp_spatial_result *result) {
  const pp_model *model = k->problem->model;
  size_t across = k->request->region.dimensions == 1 ? 256 : 32;
  if (k->uniform) across = 1;
  const pp_grid grid =
      pp_grid_of(&k->request->region, (size_t[]){across, across}, PP_WIDEST_SEGMENT);
  pp_coefficients coefficients;
  if (!pp_coefficients_sample(workspace->context, k, &grid, PP_AT_POINTS, &coefficients))
    return false;
  result->refused = workspace->output.coefficients.fault.why ? workspace->output.coefficients.fault
                                                             : coefficients.fault;
  extremes e = {0};
  note_starts(&e, k->n, &workspace->output.grid, &workspace->output.coefficients);
  note_starts(&e, k->n, &grid, &coefficients);
  pp_coefficients_free(workspace->context, &coefficients);
  if (!probe_starts(workspace, &e)) return false;
  uint32_t negative = 0;
  for (size_t i = 0; i < k->n; i++) {
    if (e.peak[i] == 0) result->absent |= 1U << i;
    if (!(e.low[i] < -1e-12 * e.peak[i])) continue; /* which may be the rounding of a 0 */
    negative |= 1U << i;
    if (!result->refused.why && (!model->typed || model->declared >> i & 1))
      result->refused = e.lowest[i];
    if (!result->crosses.why && k->factored[i]) result->crosses = e.lowest[i];
  }
  for (size_t i = 0; i < k->n; i++) e.peak[i] = e.peak[i] > 0 ? e.peak[i] : 1;
  return pp_kinetics_find_populations(workspace->context, k, negative) &&
         probe_changes(workspace, e.peak);
}

static bool open_workspace(pp_spatial_workspace *workspace) {
  const pp_spatial_request *request = workspace->kinetics->request;
  const pp_problem *problem = workspace->kinetics->problem;
  const size_t cells[] = {request->points[0] - 1, request->points[1] - 1};
  if (!(workspace->t = pp_alloc(workspace->context, request->frames + 1, sizeof(double))))
    return false;
  for (size_t frame = 0; frame <= request->frames; frame++)
    workspace->t[frame] = request->steps
                              ? pp_grid_time(problem->t0, problem->t1,
                                             pp_garvie_step_of(request, frame), request->steps)
                              : pp_grid_time(problem->t0, problem->t1, frame, request->frames);
  return pp_discretisation_init(workspace->context, workspace->kinetics, cells, PP_AT_POINTS,
                                &workspace->output);
}

/* An error is known once the reference is clearly better than the run. */
static bool check_garvie(pp_spatial_workspace *workspace, pp_spatial_result *result) {
  pp_spatial_result truth = {.error = NAN};
  if (!pp_refine(workspace, &result->solution, &truth)) {
    result->stop = PP_SPATIAL_WORK;
    return pp_context_resume(workspace->context);
  }
  result->stop = truth.refused.why || truth.solution.frames < result->solution.frames
                     ? PP_SPATIAL_FAILED
                     : truth.stop;
  if (result->stop == PP_SPATIAL_FAILED || result->stop == PP_SPATIAL_HIDDEN) return true;
  double first = NAN;
  const double gap = pp_solution_gap(workspace, &result->solution, &truth.solution,
                                     workspace->kinetics->request->rtol, &first);
  if (truth.stop == PP_SPATIAL_MET || truth.error < gap / 2) {
    result->error = pp_max(gap, truth.error);
    result->stop = PP_SPATIAL_MET;
  }
  if (!isnan(result->error) || first < truth.inaccurate_t) result->inaccurate_t = first;
  return true;
}

bool pp_spatial(pp_context *context, const pp_problem *problem, const pp_spatial_request *request,
                pp_spatial_result *result) {
  *result = (pp_spatial_result){.solution.reached = NAN, .error = NAN, .inaccurate_t = NAN};
  pp_kinetics kinetics;
  pp_spatial_workspace workspace = {context, .kinetics = &kinetics};
  pp_finest_init(&workspace.finest);
  if (!pp_kinetics_init(context, problem, request, &kinetics) || !open_workspace(&workspace) ||
      !check_starts(&workspace, &kinetics, result))
    return false;
  if (result->refused.why) return true;
  if (request->steps)
    return pp_solution_init(&workspace, &result->solution) &&
           pp_run_garvie(&workspace, &result->solution) &&
           (!request->check || check_garvie(&workspace, result));
  if (!pp_refine(&workspace, NULL, result)) return false;
  /* A small gap proves nothing where the refining had a reason to go on. */
  if (result->stop == PP_SPATIAL_HIDDEN ||
      (result->stop != PP_SPATIAL_MET && result->error <= request->rtol))
    result->error = NAN;
  return true;
}
