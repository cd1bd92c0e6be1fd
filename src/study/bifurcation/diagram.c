/* Looks for equilibria at places along the axis, and follows each one that no curve passes yet.
 * There can be too many to follow, so the most stable go first. */
#include "bifurcation.h"
#include "newton.h"
#include "region.h"

/* Past this much work, places are skipped to keep the pace, and then no new curve is begun. */
enum { SEEDING_WORK = 2000000, TRACING_WORK = 50000000, LONGEST_STRIDE = 16, MOST_CURVES = 1024 };
/* After the first FINE_CURVES, unstable ones are followed in longer steps. */
enum { FINE_CURVES = 64, HURRIED_STRIDE = 8 };
enum { RUN_WORK = 60000, TAKEN = PP_MAX_SPECIES + 1 };

typedef struct {
  pp_point x;
  uint32_t absent; /* once the region is known */
  int rank;        /* its unstable directions, or TAKEN */
  bool guessed;    /* from where another curve meets its face */
  size_t invader; /* unless PP_NONE, x is only near the curve on which this species has that size */
} seed;

typedef struct {
  pp_tracker tracker;
  pp_diagram *diagram;
  seed *seeds;
  size_t seed_count, seed_capacity;
} drawing;

/* The ends are often 0, where a model degenerates, so the outer places lie a hair inside. */
static double place_at(const pp_sweep_axis *axis, size_t index) {
  enum { HAIRS = 4099 };
  const size_t last = (size_t)PP_INTERVALS * HAIRS;
  return pp_sweep_axis_at(axis, index * HAIRS + (index == 0) - (index == PP_INTERVALS), last);
}

static bool add_seed(drawing *d, const seed *added) {
  if (d->seed_count == d->seed_capacity) {
    d->seed_capacity = 2 * d->seed_capacity + 256;
    seed *more = pp_resize(d->tracker.context, d->seeds, d->seed_capacity, sizeof *more);
    if (!more) return false;
    d->seeds = more;
  }
  d->seeds[d->seed_count++] = *added;
  return true;
}

/* A short run finds the equilibrium that matters most, where the search may have missed it. */
static bool include_end_of_run(const pp_tracker *t, pp_equilibria *found) {
  pp_behavior behavior;
  const int64_t limit = pp_limit_work(t->context, (int64_t)RUN_WORK * t->problem.model->cost);
  const bool settles =
      pp_find_behavior(t->context, &t->problem, &behavior) && behavior.kind == PP_SETTLES;
  t->context->work_limit = limit;
  return pp_context_resume(t->context) && pp_expect(t->context, 0) &&
         (!settles || pp_include_equilibrium(t->context, &t->problem, behavior.state, found));
}

static bool seed_at(drawing *d, double value, bool with_run) {
  pp_tracker *t = &d->tracker;
  pp_equilibria found;
  if (!pp_tracker_move(t, value) || !pp_find_equilibria(t->context, &t->problem, NULL, &found) ||
      (with_run && !found.complete && !include_end_of_run(t, &found)))
    return false;
  d->diagram->complete &= found.complete;
  d->diagram->continuum |= found.continuum;
  for (const pp_equilibrium *e = found.items; e < found.items + found.count; e++) {
    seed added = {.rank = pp_unstable_directions(e, t->n), .invader = PP_NONE};
    memcpy(added.x, e->state, t->n * sizeof *e->state);
    added.x[t->n] = value;
    if (!add_seed(d, &added)) return false;
  }
  pp_free(t->context, found.items);
  return true;
}

static bool gather_seeds(drawing *d) {
  const pp_tracker *t = &d->tracker;
  if (t->axis->from == t->axis->to) return seed_at(d, t->axis->from, true);
  const int64_t begun = t->context->work;
  for (size_t index = 0; index <= PP_INTERVALS; index++) {
    const bool behind = t->context->work - begun > (int64_t)index * SEEDING_WORK / PP_INTERVALS;
    const bool needed = index % LONGEST_STRIDE == 0 || index == PP_INTERVALS;
    if (behind && !needed)
      d->diagram->complete = false;
    else if (!seed_at(d, place_at(t->axis, index), needed))
      return false;
  }
  return true;
}

/* A variable may go below 0 if it may at either end. Its sizes come from the seeds, not the start.
 */
static bool choose_scales(drawing *d) {
  pp_tracker *t = &d->tracker;
  pp_box other;
  if (!pp_tracker_move(t, place_at(t->axis, 0)) ||
      !pp_choose_region(t->context, &t->problem, NULL, &t->region) ||
      !pp_tracker_move(t, place_at(t->axis, PP_INTERVALS)) ||
      !pp_choose_region(t->context, &t->problem, NULL, &other))
    return false;
  for (size_t i = 0; i < t->n; i++) {
    double least = INFINITY;
    pp_range seen = {INFINITY, -INFINITY};
    for (size_t k = 0; k < d->seed_count; k++) {
      const double x = d->seeds[k].x[i];
      if (x != 0) least = pp_min(least, fabs(x));
      seen = (pp_range){pp_min(seen.low, x), pp_max(seen.high, x)};
    }
    const double most = pp_largest(seen);
    t->seen[i] = seen;
    t->region.low[i] = seen.low < 0 ? -INFINITY : fmin(t->region.low[i], other.low[i]);
    t->floor[i] = most > 0 ? pp_max(0.1 * least, 1e-30 * most) : 1;
    t->roof[i] = most > 0 ? 1e3 * most : INFINITY;
  }
  for (size_t k = 0; k < d->seed_count; k++)
    d->seeds[k].absent = pp_face_of(t->problem.model, t->region.low, d->seeds[k].x).absent;
  return true;
}

static bool publish(const drawing *d, const pp_curve *curve) {
  const pp_tracker *t = &d->tracker;
  double *numbers = pp_alloc(t->context, curve->count, (t->n + 1) * sizeof(double) + sizeof(bool));
  if (!numbers) return false;
  pp_branch *branch = &d->diagram->branches[d->diagram->branch_count++];
  *branch = (pp_branch){.count = curve->count,
                        .value = numbers + t->n * curve->count,
                        .stable = (bool *)(numbers + (t->n + 1) * curve->count)};
  for (size_t i = 0; i < t->n; i++) branch->state[i] = numbers + i * curve->count;
  for (size_t k = 0; k < curve->count; k++) {
    for (size_t i = 0; i <= t->n; i++)
      numbers[i * curve->count + k] = curve->stations[k].x[i] + 0.0;
    branch->stable[k] = curve->stations[k].stable;
  }
  return true;
}

/* The absent species that is nearest to holding its own at a station, or PP_NONE. */
static size_t next_invader(pp_tracker *t, pp_station station, uint32_t absent) {
  pp_equilibrium spectrum;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  if (!pp_survey(t, &station, &spectrum)) return PP_NONE;
  pp_system_jacobian(&t->system, 0, station.x, jacobian);
  size_t best = PP_NONE;
  for (size_t i = 0; i < t->n; i++)
    if (absent >> i & 1 &&
        (best == PP_NONE || fabs(jacobian[i * (t->n + 1)]) < fabs(jacobian[best * (t->n + 1)])))
      best = i;
  return best;
}

/* Where a species dies out or can invade, a curve of the next face crosses, which the places may
 * all have missed. Seeds it, unless that face is drawn. */
static void seed_crossings(drawing *d, const pp_curve *curve, uint32_t absent) {
  pp_tracker *t = &d->tracker;
  for (size_t k = 0; k + 1 < curve->count; k++) {
    const pp_station *a = &curve->stations[k];
    const pp_station *edge = a + !a->at_border;
    if (!edge->at_border && a->unstable == edge->unstable) continue;
    seed next = {.rank = edge->at_border ? a[a->at_border].unstable
                                         : (int)fmin(a->unstable, edge->unstable),
                 .guessed = true,
                 .invader = edge->at_border ? PP_NONE : next_invader(t, *edge, absent)};
    memcpy(next.x, edge->x, sizeof next.x);
    if (next.invader != PP_NONE) next.x[next.invader] = 1e-3 * t->floor[next.invader];
    next.absent = pp_face_of(t->problem.model, t->region.low, next.x).absent;
    bool drawn = next.absent == absent;
    for (const seed *s = d->seeds; s < d->seeds + d->seed_count; s++)
      drawn |= s->absent == next.absent && s->rank == TAKEN;
    if (!drawn) add_seed(d, &next);
  }
}

static bool reach_curve(const pp_tracker *t, seed *s) {
  if (s->invader == PP_NONE) return true;
  pp_point scale;
  pp_tracker_scale(t, s->x, scale);
  bool inside = pp_newton(&t->field, scale, s->invader, PP_PATIENT, s->x) &&
                (s->x[t->n] < t->axis->from) != (s->x[t->n] < t->axis->to);
  for (size_t i = 0; i < t->n; i++) inside &= s->x[i] >= t->region.low[i];
  return inside;
}

static bool has_room(const drawing *d, int64_t work_limit) {
  const bool room =
      d->diagram->branch_count < MOST_CURVES && d->tracker.context->work <= work_limit;
  d->diagram->complete &= room;
  return room;
}

/* Takes the seeds of one face. A seed that leads nowhere is a multiple root, through which a curve
 * from another seed may pass. */
static bool draw_face(drawing *d, pp_face face, int64_t work_limit, pp_curve *curves) {
  pp_tracker *t = &d->tracker;
  pp_diagram *diagram = d->diagram;
  if (!pp_field_init(t->context, &t->field, &t->problem, face, t->axis->quantity)) return false;
  size_t count = 0;
  for (size_t k = 0; k < d->seed_count && t->context->halt == PP_RUNNING; k++) {
    seed *s = &d->seeds[k];
    if (s->absent != face.absent) continue;
    s->rank = TAKEN;
    if (!reach_curve(t, s)) continue;
    size_t passing = 0;
    while (passing < count && !pp_curve_passes(t, &curves[passing], s->x)) passing++;
    if (passing < count || !has_room(d, work_limit)) continue;
    pp_curve *curve = &curves[count];
    curve->count = 0;
    const bool whole = pp_trace_curve(t, s->x, curve);
    diagram->complete &= whole || (s->guessed && curve->count < 2);
    if (curve->count < 2 && t->axis->from != t->axis->to) continue;
    pp_locate_bifurcations(t, curve, diagram);
    seed_crossings(d, curve, face.absent);
    count += publish(d, curve);
  }
  pp_field_free(&t->field);
  return pp_spend(t->context, (int64_t)d->seed_count / 8);
}

static const seed *most_stable_seed(const drawing *d) {
  const seed *best = NULL;
  for (size_t k = 0; k < d->seed_count; k++)
    if (d->seeds[k].rank < (best ? best->rank : TAKEN)) best = &d->seeds[k];
  return best;
}

bool pp_draw_diagram(pp_context *context, const pp_problem *problem, const pp_sweep_axis *axis,
                     pp_diagram *diagram) {
  const pp_model *model = problem->model;
  *diagram = (pp_diagram){.complete = !model->time_dependent};
  if (model->time_dependent) return true;
  drawing d = {{.context = context, .problem = *problem, .axis = axis, .n = model->species_count},
               .diagram = diagram};
  pp_tracker *t = &d.tracker;
  const size_t size = model->parameter_count * sizeof(double);
  double *fixed = pp_alloc(context, 2, size);
  pp_curve *curves = pp_alloc_zeroed(context, MOST_CURVES, sizeof *curves);
  diagram->branches = pp_alloc(context, MOST_CURVES, sizeof *diagram->branches);
  if (!fixed || !curves || !diagram->branches) return false;
  t->family.fixed = memcpy(fixed, problem->parameters, size);
  if (axis->quantity < model->parameter_count) fixed[axis->quantity] = NAN;
  t->problem.parameters = memcpy(fixed + model->parameter_count, fixed, size);
  if (!gather_seeds(&d) || !choose_scales(&d)) return false;
  const int64_t work_limit = context->work + TRACING_WORK;
  for (const seed *s; (s = most_stable_seed(&d)) && has_room(&d, work_limit);) {
    t->stride = s->rank && diagram->branch_count >= FINE_CURVES ? HURRIED_STRIDE : 1;
    diagram->complete &= t->stride == 1;
    if (!draw_face(&d, pp_face_of(model, t->region.low, s->x), work_limit, curves)) return false;
  }
  for (size_t k = 0; k < MOST_CURVES; k++) pp_free(context, curves[k].stations);
  pp_free(context, d.seeds);
  return context->halt == PP_RUNNING;
}
