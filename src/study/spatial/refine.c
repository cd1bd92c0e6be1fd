#include "refine.h"

#include "integration.h"
#include "level.h"
#include "noise.h"

#define TIGHTEST 1e-14  /* tolerance of a step */
#define LEAST_RATIO 1.2 /* of the cells of one level to those of the last */
/* Each step of a level is at most this share of the last level's longest. */
#define SHORTER_STEPS 0.8

typedef struct {
  pp_spatial_workspace *workspace;
  const pp_kinetics *k;
  double target;
  /* A species that does not diffuse may have edges, and so cannot be interpolated: each grid then
   * holds the request's points. */
  bool aligned;
  bool edged; /* such a species may have one, which cuts the order to 1 */
  bool rough; /* borders or switches make the error fall slowly or unevenly */

  pp_level *last, *before;       /* `before` has no frames until there are two */
  double gap, older_gap;         /* between those two, and between the two before */
  double horizon, older_horizon; /* when those passed the target */
  bool trusted;       /* the last level is finer in both space and time, so the gap measures both */
  double retimed_gap; /* the gap when the steps alone were last refined */
} refinement;

static double points_of(const size_t *cells) {
  return (double)(cells[0] + 1 + 2 * PP_MARGIN) * (double)(cells[1] + 1);
}

static bool fits_memory(const refinement *r, const size_t *cells) {
  return pp_discretisation_bytes(r->k, points_of(cells), PP_INTEGRATION_STATES) <=
         (double)r->k->request->memory;
}

static double work_left(const refinement *r) {
  return (double)(r->workspace->context->work_limit - r->workspace->context->work);
}

static void choose_coarsest(const refinement *r, size_t *cells) {
  const pp_spatial_request *request = r->k->request;
  const size_t least = request->region.dimensions == 1 ? 64 : 16;
  for (size_t axis = 0; axis < request->region.dimensions; axis++) {
    const size_t for_noise = request->noise > 0 ? 2 * pp_noise_bumps(&request->region, axis) : 0;
    const size_t wanted = for_noise > least ? for_noise : least;
    cells[axis] = r->aligned ? request->points[axis] - 1 : wanted;
    while (cells[axis] < wanted) cells[axis] *= 2;
    if (r->k->uniform) cells[axis] = 1;
  }
}

/* Doubles the cells until they resolve the formulas' features. False, with the cells as they were,
 * if no grid in reach does. */
static bool resolve_features(const refinement *r, size_t *cells) {
  enum { LEAST_PASSES = 4000 }; /* over a grid, for two runs on it and a finer one */
  const pp_region *region = &r->k->request->region;
  size_t finer[] = {cells[0], cells[1]};
  for (size_t axis = 0; axis < region->dimensions; axis++) {
    const double needed =
        (region->max[axis] - region->min[axis]) / r->workspace->finest.spacing[axis];
    while ((double)finer[axis] < needed) {
      finer[axis] *= 2;
      if (!fits_memory(r, finer) || (double)LEAST_PASSES * points_of(finer) > work_left(r))
        return false;
    }
  }
  memcpy(cells, finer, sizeof finer);
  return true;
}

static double roughness_of(const pp_level *level) {
  return pp_max(level->roughness[0], level->roughness[1]);
}

static bool end_alike(const refinement *r) {
  const pp_spatial_solution *a = &r->before->solution;
  const pp_spatial_solution *b = &r->last->solution;
  return a->ending == b->ending && a->frames == b->frames &&
         fabs(a->reached - b->reached) <= pp_max(r->target, 1e-4) * (b->reached - b->t[0]);
}

/* The error of the last level. The gap between two runs is mostly the coarser one's error, and so
 * more than the finer one's. The factor is Richardson's for second order, which keeps that true for
 * grids that are close. Where convergence is uneven two runs can agree by chance, so the gap before
 * also counts, reduced by the best order that can be expected. */
static double estimate(const refinement *r) {
  if (!r->before->solution.frames) return NAN;
  if (r->before->solution.frames < r->last->solution.frames || r->last->hides) return NAN;
  double ratio = INFINITY;
  for (size_t axis = 0; !r->k->uniform && axis < r->k->request->region.dimensions; axis++)
    ratio = pp_min(ratio, (double)r->last->cells[axis] / (double)r->before->cells[axis]);
  const double factor = ratio > 1.1 ? pp_max(1 / (ratio * ratio - 1), 1) : 2;
  const double unlucky = r->rough && r->older_gap < INFINITY
                             ? r->older_gap / pow(pp_max(ratio, M_SQRT2), r->edged ? 1.5 : 4)
                             : 0;
  const double extinction =
      pp_solution_extinction_doubt(r->workspace, &r->before->solution, &r->last->solution);
  return pp_max(pp_max(factor * r->gap, unlucky), pp_max(roughness_of(r->last), extinction));
}

/* Whether the grid resolves both runs, and they agree at first but end far apart. */
static bool is_chaotic(const refinement *r) {
  pp_spatial_solution opening = r->before->solution;
  double unused = 0;
  opening.frames = opening.frames < 2 ? opening.frames : 2;
  return r->gap > 0.1 && r->older_gap > 0.1 && roughness_of(r->last) < r->target &&
         pp_solution_gap(r->workspace, &opening, &r->last->solution, 0, &unused) < r->gap / 1000;
}

/* Under chaos each level only delays the time at which two runs part. Whether the work that is
 * left, at twice as much for each level, cannot delay it to t1. */
static bool is_futile(const refinement *r) {
  const pp_problem *problem = r->k->problem;
  const double frame = (problem->t1 - problem->t0) / (double)r->k->request->frames;
  const double gain = pp_max(r->horizon - r->older_horizon, 0) + frame;
  const double room = work_left(r) / r->last->work;
  return r->trusted && room < 12 && r->horizon + log2(room) * gain < problem->t1;
}

/* If even the coarser grid resolves the solution, the gap comes from the time steps. Then this sets
 * up that grid again with far shorter ones, and returns true. */
static bool retime(refinement *r, size_t *cells, double *tolerance) {
  if (!r->trusted || r->rough || r->last->tolerance <= TIGHTEST || r->gap < 8 * r->target ||
      !(r->gap < r->retimed_gap / 3) || r->before->start_roughness > 1e-3 ||
      roughness_of(r->before) > 0.01 * r->before->tolerance)
    return false;
  r->retimed_gap = r->gap;
  memcpy(cells, r->before->cells, sizeof r->before->cells);
  *tolerance = r->before->tolerance * pp_max(r->target / r->gap / 4, 1e-4);
  return true;
}

/* How much finer to make an axis. While the grid is `unresolved`, its error of interpolation says
 * how much, since that falls as at least the sixth power of the spacing. */
static double ratio_for(const refinement *r, size_t axis, bool unresolved) {
  const pp_level *last = r->last;
  const bool line = r->k->request->region.dimensions == 1;
  /* On a line, bolder steps cost less than more of them. */
  const bool far = r->trusted && r->gap > 100 * r->target && last->start_roughness > 1e-3;
  double least = r->rough ? 1.5 : M_SQRT2;
  if (line && (r->rough || far)) least = 2;
  if (r->k->uniform) return 1;
  if (r->aligned) return 2;
  if (!unresolved || last->hides) return least;
  const double ratio = pp_min(pow(4 * last->roughness[axis] / r->target, 1.0 / 6), 3);
  return pp_max(ratio, last->roughness[axis] > r->target ? least : 1);
}

/* Work grows with the points, and by about 1.4 for the shorter steps. Steps that stability limits
 * shrink as the square of the spacing, until implicit ones take over. */
static double expected_work(const refinement *r, const size_t *cells) {
  const pp_level *last = r->last;
  double ratio = 1;
  for (size_t axis = 0; axis < r->k->request->region.dimensions; axis++)
    ratio = pp_max(ratio, (double)cells[axis] / (double)last->cells[axis]);
  return last->work * points_of(cells) / points_of(last->cells) *
         (1.4 + last->capped * pp_max(pp_min(ratio * ratio, 3) - 1.4, 0));
}

/* Finer cells, or less fine ones if those would not fit. */
static pp_spatial_stop divide(const refinement *r, bool unresolved, size_t *cells) {
  pp_spatial_stop stop = PP_SPATIAL_MET;
  const size_t dimensions = r->k->request->region.dimensions;
  for (int retreat = 0; retreat < 8; retreat++) {
    double most = 1;
    for (size_t axis = 0; axis < dimensions; axis++) {
      const double ratio = pow(ratio_for(r, axis, unresolved), 1 - retreat / 8.0);
      cells[axis] = (size_t)ceil((double)r->last->cells[axis] * ratio);
      most = pp_max(most, ratio);
    }
    if (retreat && (most < (r->rough ? M_SQRT2 : LEAST_RATIO) || r->aligned)) break;
    const bool fits = fits_memory(r, cells);
    if (fits && expected_work(r, cells) <= work_left(r)) return PP_SPATIAL_MET;
    stop = fits ? PP_SPATIAL_WORK : PP_SPATIAL_MEMORY;
  }
  return stop;
}

/* Sets up the level that was `before` as the next one, or says why there is none. */
static pp_spatial_stop prepare_next_level(refinement *r) {
  const pp_level *last = r->last;
  pp_level *next = r->before;
  const bool chaotic = is_chaotic(r);
  if (chaotic && is_futile(r)) return PP_SPATIAL_CHAOS;
  if (last->tolerance <= TIGHTEST && (r->k->uniform || roughness_of(last) < TIGHTEST))
    return r->gap > 1e-9 ? PP_SPATIAL_CHAOS : PP_SPATIAL_ROUNDING;
  const bool unresolved = last->hides || roughness_of(last) > 3 * r->target;
  size_t cells[2] = {0};
  double tolerance = last->tolerance;
  if (!unresolved) tolerance /= r->k->uniform ? 30 : 4;
  const bool retimed = !r->k->uniform && retime(r, cells, &tolerance);
  const pp_spatial_stop stop = retimed ? PP_SPATIAL_MET : divide(r, unresolved, cells);
  if (stop != PP_SPATIAL_MET) return chaotic ? PP_SPATIAL_CHAOS : stop;
  r->trusted = !unresolved && !retimed;
  memcpy(next->cells, cells, sizeof cells);
  next->tolerance = pp_max(pp_min(tolerance, r->target / 10), TIGHTEST);
  /* Two runs that took the same steps would agree whatever they missed. */
  for (size_t frame = 0; frame <= r->k->request->frames; frame++)
    next->longest[frame] = r->trusted && frame < last->solution.frames
                               ? SHORTER_STEPS * last->longest[frame]
                               : INFINITY;
  return PP_SPATIAL_MET;
}

static bool has_bordered_rate(const pp_kinetics *k, size_t i) {
  bool placed = k->tape.nodes[k->rates.roots.nodes[i]].inputs & k->space_mask;
  for (size_t r = 0; r < k->jumps.roots.count; r++)
    placed |=
        k->jumps.owners[r] == i && k->tape.nodes[k->jumps.roots.nodes[r]].inputs & k->space_mask;
  return placed && k->borders.count;
}

static bool prepare(refinement *r, pp_level *levels) {
  const pp_kinetics *k = r->k;
  for (size_t i = 0; i < k->n; i++) {
    r->aligned |= k->request->diffusion[i] == 0 && !k->uniform;
    r->edged |= k->request->diffusion[i] == 0 && (k->bordered[i] || has_bordered_rate(k, i));
    r->rough |= k->may_die_out[i] || k->switched || k->borders.count;
  }
  for (pp_level *level = levels; level < levels + 2; level++) {
    *level = (pp_level){.lean = level == levels ? PP_LEAN_HIGH : PP_LEAN_LOW,
                        .tolerance = r->target / 10};
    level->longest = pp_alloc(r->workspace->context, k->request->frames + 1, sizeof(double));
    if (!level->longest || !pp_solution_init(r->workspace, &level->solution)) return false;
    for (size_t frame = 0; frame <= k->request->frames; frame++) level->longest[frame] = INFINITY;
  }
  return true;
}

/* The newest level has run. Returns whether it is good enough. */
static bool compare(refinement *r, const pp_spatial_solution *subject, pp_spatial_result *result) {
  double unused = 0;
  if (subject)
    r->target = pp_min(
        pp_max(pp_solution_gap(r->workspace, subject, &r->last->solution, 0, &unused) / 10, 1e-10),
        0.01);
  result->solution = r->last->solution;
  if (!r->before->solution.frames) return !r->last->solution.frames;
  r->older_gap = r->gap;
  r->older_horizon = r->horizon;
  r->gap = pp_solution_gap(r->workspace, &r->before->solution, &r->last->solution, r->target,
                           &r->horizon);
  result->error = estimate(r);
  result->inaccurate_t = r->horizon;
  return r->trusted && end_alike(r) && (!r->edged || r->older_gap < INFINITY) &&
         result->error <= r->target;
}

bool pp_refine(pp_spatial_workspace *workspace, const pp_spatial_solution *subject,
               pp_spatial_result *result) {
  pp_context *context = workspace->context;
  pp_level levels[2];
  refinement r = {workspace,
                  workspace->kinetics,
                  subject ? 1e-3 : workspace->kinetics->request->rtol,
                  .last = &levels[1],
                  .before = &levels[0],
                  .gap = INFINITY,
                  .retimed_gap = INFINITY};
  if (!prepare(&r, levels)) return false;
  choose_coarsest(&r, r.before->cells);
  const bool hidden = !resolve_features(&r, r.before->cells);
  if (hidden && subject) result->stop = PP_SPATIAL_HIDDEN;
  while (result->stop == PP_SPATIAL_MET) {
    pp_level *level = r.before;
    if (!pp_run_level(workspace, level)) {
      if (!r.last->solution.frames) result->solution = level->solution;
      result->stop = hidden ? PP_SPATIAL_HIDDEN : PP_SPATIAL_WORK;
      return r.last->solution.frames && pp_context_resume(context);
    }
    level->hides &= !hidden; /* no finer one would do either */
    result->refused = level->refused;
    r.before = r.last;
    r.last = level;
    if (level->refused.why || compare(&r, subject, result)) break;
    result->stop = prepare_next_level(&r);
  }
  if (hidden || r.last->hides) result->stop = PP_SPATIAL_HIDDEN;
  return context->halt == PP_RUNNING;
}
