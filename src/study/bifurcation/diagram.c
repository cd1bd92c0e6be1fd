/* Draws a bifurcation diagram. It looks for equilibria at places along the axis, and uses each as a
 * seed for continuation unless a curve passes it already. There can be too many to follow, so the
 * most stable go first. */
#include "bifurcation.h"
#include "newton.h"
#include "region.h"

enum {
  /* The search for seeds skips places if it would take more work than this, but never so many in a
   * row. At those that it never skips, it also makes a short run. */
  SEEDING_WORK = 2000000,
  LONGEST_SKIP = 16,
  RUN_WORK = 60000,
  /* No new curve is begun past either of these. */
  TRACING_WORK = 50000000,
  MOST_CURVES = 1024,
  /* After this many curves, unstable ones are followed in steps that are so much longer. */
  FINE_CURVES = 64,
  COARSE_STRIDE = 8
};
enum { TAKEN = PP_MAX_SPECIES + 1 }; /* the rank of a seed that has been used */

typedef struct {
  pp_point x;
  uint32_t absent; /* the species that are 0 on its face; set once the region is known */
  int rank;        /* its unstable directions, or TAKEN */
  bool guessed;    /* from where another curve meets its face */
  size_t invader; /* unless PP_NONE, x is only near the curve on which this species has that size */
} seed;

typedef struct {
  pp_branch_tracer tracer;
  pp_diagram *diagram;
  seed *seeds;
  size_t seed_count;
} drawing;

/* The ends are often 0, where a model degenerates, so the outer places lie slightly inside. */
static double place_at(const pp_sweep_axis *axis, size_t index) {
  enum { PARTS = 4099 }; /* of an interval */
  size_t part = index * PARTS;
  if (index == 0) part++;
  if (index == PP_INTERVALS) part--;
  return pp_sweep_axis_at(axis, part, (size_t)PP_INTERVALS * PARTS);
}

static bool add_seed(drawing *d, const seed *added) {
  if (!PP_GROW(d->tracer.context, d->seeds, d->seed_count + 1)) return false;
  d->seeds[d->seed_count++] = *added;
  return true;
}

/* A short run finds the equilibrium that matters most, where the search may have missed it. */
static bool include_end_of_run(const pp_branch_tracer *tracer, pp_equilibria *found) {
  pp_behavior behavior;
  const int64_t limit =
      pp_limit_work(tracer->context, (int64_t)RUN_WORK * tracer->problem.model->cost);
  const bool settles =
      pp_find_behavior(tracer->context, &tracer->problem, &behavior) && behavior.kind == PP_SETTLES;
  tracer->context->work_limit = limit;
  return pp_context_resume(tracer->context) && pp_expect(tracer->context, 0) &&
         (!settles ||
          pp_include_equilibrium(tracer->context, &tracer->problem, behavior.state, found));
}

static bool seed_at(drawing *d, double value, bool with_run) {
  pp_branch_tracer *tracer = &d->tracer;
  pp_equilibria found;
  if (!pp_set_axis_value(tracer, value) ||
      !pp_find_equilibria(tracer->context, &tracer->problem, tracer->given, &found) ||
      (with_run && !found.complete && !include_end_of_run(tracer, &found)))
    return false;
  pp_keep_equilibria_within(tracer->given, tracer->n, &found);
  d->diagram->complete &= found.complete;
  d->diagram->continuum |= found.continuum;
  for (const pp_equilibrium *e = found.items; e < found.items + found.count; e++) {
    seed added = {.rank = e->unstable, .invader = PP_NONE};
    memcpy(added.x, e->state, tracer->n * sizeof *e->state);
    added.x[tracer->n] = value;
    if (!add_seed(d, &added)) return false;
  }
  pp_free(tracer->context, found.items);
  return true;
}

static bool gather_seeds(drawing *d) {
  const pp_branch_tracer *tracer = &d->tracer;
  if (tracer->axis->from == tracer->axis->to) return seed_at(d, tracer->axis->from, true);
  const int64_t begun = tracer->context->work;
  for (size_t index = 0; index <= PP_INTERVALS; index++) {
    const bool behind =
        tracer->context->work - begun > (int64_t)index * SEEDING_WORK / PP_INTERVALS;
    const bool needed = index % LONGEST_SKIP == 0 || index == PP_INTERVALS;
    if (behind && !needed)
      d->diagram->complete = false;
    else if (!seed_at(d, place_at(tracer->axis, index), needed))
      return false;
  }
  return true;
}

bool pp_choose_sweep_region(pp_context *context, const pp_problem *problem,
                            const pp_sweep_axis *axes, size_t axis_count, const pp_state_box *given,
                            pp_state_box *region) {
  const size_t count = problem->model->parameter_count;
  pp_problem end = *problem;
  end.parameters = pp_alloc(context, count, sizeof(double));
  if (!end.parameters) return false;
  memcpy(end.parameters, problem->parameters, count * sizeof(double));
  for (size_t index = 0; index <= PP_INTERVALS; index += PP_INTERVALS) {
    for (size_t a = 0; a < axis_count; a++)
      *pp_problem_quantity(&end, axes[a].quantity) = place_at(&axes[a], index);
    pp_state_box there;
    if (!pp_problem_derive_starts(context, &end) || !pp_choose_region(context, &end, given, &there))
      return false;
    if (!index) *region = there;
    for (size_t i = 0; i < problem->model->species_count; i++)
      region->low[i] = fmin(region->low[i], there.low[i]);
  }
  pp_free(context, end.parameters);
  return true;
}

/* The sizes of each variable come from the seeds, not the start. */
static bool choose_scales(drawing *d) {
  pp_branch_tracer *tracer = &d->tracer;
  for (size_t i = 0; i < tracer->n; i++) {
    double least = INFINITY;
    pp_range seen = {INFINITY, -INFINITY};
    for (size_t k = 0; k < d->seed_count; k++) {
      const double x = d->seeds[k].x[i];
      if (x != 0) least = pp_min(least, fabs(x));
      seen = (pp_range){pp_min(seen.low, x), pp_max(seen.high, x)};
    }
    const double most = pp_largest(seen);
    tracer->seen[i] = seen;
    if (seen.low < 0 && isnan(tracer->given->low[i])) tracer->region.low[i] = -INFINITY;
    tracer->floor[i] = most > 0 ? pp_max(0.1 * least, 1e-30 * most) : 1;
    tracer->ceiling[i] = most > 0 ? 1e3 * most : INFINITY;
  }
  for (size_t k = 0; k < d->seed_count; k++)
    d->seeds[k].absent =
        pp_face_of(tracer->problem.model, tracer->region.low, d->seeds[k].x).absent;
  return true;
}

static bool publish(const drawing *d, const pp_curve *curve) {
  const pp_branch_tracer *tracer = &d->tracer;
  double *numbers =
      pp_alloc(tracer->context, curve->count, (tracer->n + 1) * sizeof(double) + sizeof(bool));
  if (!numbers) return false;
  pp_branch *branch = &d->diagram->branches[d->diagram->branch_count++];
  *branch = (pp_branch){.count = curve->count,
                        .value = numbers + tracer->n * curve->count,
                        .stable = (bool *)(numbers + (tracer->n + 1) * curve->count)};
  for (size_t i = 0; i < tracer->n; i++) branch->state[i] = numbers + i * curve->count;
  for (size_t k = 0; k < curve->count; k++) {
    for (size_t i = 0; i <= tracer->n; i++)
      numbers[i * curve->count + k] = curve->points[k].x[i] + 0.0;
    branch->stable[k] = curve->points[k].stable;
  }
  return true;
}

/* The absent species whose invasion growth rate at a point is nearest to 0, or PP_NONE. */
static size_t next_invader(pp_branch_tracer *tracer, pp_branch_point point, uint32_t absent) {
  pp_equilibrium equilibrium;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  if (!pp_assess_point(tracer, &point, &equilibrium)) return PP_NONE;
  pp_system_jacobian(&tracer->system, 0, point.x, jacobian);
  size_t best = PP_NONE;
  for (size_t i = 0; i < tracer->n; i++)
    if (absent >> i & 1 && (best == PP_NONE || fabs(jacobian[i * (tracer->n + 1)]) <
                                                   fabs(jacobian[best * (tracer->n + 1)])))
      best = i;
  return best;
}

/* Where a species dies out or can invade, a curve of the next face crosses, which the places may
 * all have missed. Seeds it, unless that face is drawn. */
static void seed_crossings(drawing *d, const pp_curve *curve, uint32_t absent) {
  pp_branch_tracer *tracer = &d->tracer;
  for (size_t k = 0; k + 1 < curve->count; k++) {
    const pp_branch_point *a = &curve->points[k];
    const pp_branch_point *edge = a->at_border ? a : a + 1;
    const pp_branch_point *other = a->at_border ? a + 1 : a;
    if (!edge->at_border && other->unstable == edge->unstable) continue;
    seed next = {.rank = other->unstable, .guessed = true, .invader = PP_NONE};
    if (!edge->at_border) {
      if (edge->unstable < next.rank) next.rank = edge->unstable;
      next.invader = next_invader(tracer, *edge, absent);
    }
    memcpy(next.x, edge->x, sizeof next.x);
    if (next.invader != PP_NONE) next.x[next.invader] = 1e-3 * tracer->floor[next.invader];
    next.absent = pp_face_of(tracer->problem.model, tracer->region.low, next.x).absent;
    bool drawn = next.absent == absent;
    for (const seed *s = d->seeds; s < d->seeds + d->seed_count; s++)
      drawn |= s->absent == next.absent && s->rank == TAKEN;
    if (!drawn) add_seed(d, &next);
  }
}

static bool reach_curve(const pp_branch_tracer *tracer, seed *s) {
  if (s->invader == PP_NONE) return true;
  pp_point scale;
  pp_branch_scale(tracer, s->x, scale);
  bool inside = pp_newton(&tracer->continuation.system, scale, s->invader, PP_SLOW_NEWTON, s->x) &&
                (s->x[tracer->n] < tracer->axis->from) != (s->x[tracer->n] < tracer->axis->to);
  for (size_t i = 0; i < tracer->n; i++)
    inside &= s->x[i] >= tracer->region.low[i] && s->x[i] <= tracer->region.high[i];
  return inside;
}

static bool has_room(const drawing *d, int64_t work_limit) {
  const bool room = d->diagram->branch_count < MOST_CURVES && d->tracer.context->work <= work_limit;
  d->diagram->complete &= room;
  return room;
}

/* Takes the seeds of one face. A seed that leads nowhere is a multiple root, through which a curve
 * from another seed may pass. */
static bool draw_face(drawing *d, pp_face face, int64_t work_limit, pp_curve *curves) {
  pp_branch_tracer *tracer = &d->tracer;
  pp_diagram *diagram = d->diagram;
  if (!pp_tracer_enter_face(tracer, face)) return false;
  size_t count = 0;
  for (size_t k = 0; k < d->seed_count && tracer->context->halt == PP_RUNNING; k++) {
    seed *s = &d->seeds[k];
    if (s->absent != face.absent) continue;
    s->rank = TAKEN;
    if (!reach_curve(tracer, s)) continue;
    size_t passing = 0;
    while (passing < count && !pp_curve_passes(&tracer->continuation, &curves[passing], s->x))
      passing++;
    if (passing < count || !has_room(d, work_limit)) continue;
    pp_curve *curve = &curves[count];
    curve->count = 0;
    const bool whole =
        pp_trace_curve(&tracer->continuation, s->x, tracer->axis->to - tracer->axis->from, curve);
    diagram->complete &= whole || (s->guessed && curve->count < 2);
    if (curve->count < 2 && tracer->axis->from != tracer->axis->to) continue;
    pp_locate_bifurcations(tracer, curve, diagram);
    seed_crossings(d, curve, face.absent);
    count += publish(d, curve);
  }
  pp_equilibrium_system_free(&tracer->equations);
  return pp_spend(tracer->context, (int64_t)d->seed_count / 8);
}

static const seed *most_stable_seed(const drawing *d) {
  const seed *best = NULL;
  for (size_t k = 0; k < d->seed_count; k++)
    if (d->seeds[k].rank < (best ? best->rank : TAKEN)) best = &d->seeds[k];
  return best;
}

bool pp_draw_diagram(pp_context *context, const pp_problem *problem, const pp_sweep_axis *axis,
                     const pp_state_box *given, pp_diagram *diagram) {
  const pp_model *model = problem->model;
  *diagram = (pp_diagram){.complete = !model->time_dependent};
  if (!pp_choose_sweep_region(context, problem, axis, 1, given, &diagram->region)) return false;
  if (model->time_dependent) return true;
  drawing d = {{.context = context,
                .problem = *problem,
                .axis = axis,
                .n = model->species_count,
                .given = given,
                .region = diagram->region},
               .diagram = diagram};
  pp_branch_tracer *tracer = &d.tracer;
  const size_t size = model->parameter_count * sizeof(double);
  double *fixed = pp_alloc(context, 2, size);
  pp_curve *curves = pp_alloc_zeroed(context, MOST_CURVES, sizeof *curves);
  diagram->branches = pp_alloc(context, MOST_CURVES, sizeof *diagram->branches);
  if (!fixed || !curves || !diagram->branches) return false;
  tracer->family.fixed = memcpy(fixed, problem->parameters, size);
  if (axis->quantity < model->parameter_count) fixed[axis->quantity] = NAN;
  tracer->problem.parameters = memcpy(fixed + model->parameter_count, fixed, size);
  if (!gather_seeds(&d) || !choose_scales(&d)) return false;
  diagram->region = tracer->region;
  const int64_t work_limit = context->work + TRACING_WORK;
  for (const seed *s; (s = most_stable_seed(&d)) && has_room(&d, work_limit);) {
    tracer->stride = s->rank && diagram->branch_count >= FINE_CURVES ? COARSE_STRIDE : 1;
    diagram->complete &= tracer->stride == 1;
    if (!draw_face(&d, pp_face_of(model, tracer->region.low, s->x), work_limit, curves))
      return false;
  }
  for (size_t k = 0; k < MOST_CURVES; k++) pp_free(context, curves[k].points);
  pp_free(context, d.seeds);
  return context->halt == PP_RUNNING;
}
