/* Looks for equilibria at places along the axis, and follows each one that no curve passes yet. */
#include "bifurcation.h"

/* Past this much work, places are skipped to keep the pace, and then no new curve is begun. */
enum { SEEDING_WORK = 2000000, TRACING_WORK = 50000000, LONGEST_STRIDE = 16, MOST_CURVES = 256 };

typedef struct {
  pp_tracker tracker;
  pp_diagram *diagram;
  double *seeds; /* n + 1 numbers each */
  size_t seed_count, seed_capacity;
} drawing;

/* The ends are often 0, where a model degenerates, so the outer places lie a hair inside. */
static double place_at(const pp_sweep_axis *axis, size_t index) {
  enum { HAIRS = 4099 };
  const size_t last = (size_t)PP_INTERVALS * HAIRS;
  return pp_sweep_axis_at(axis, index * HAIRS + (index == 0) - (index == PP_INTERVALS), last);
}

static bool add_seed(drawing *d, const double *state, double value) {
  const size_t n = d->tracker.n;
  if (d->seed_count == d->seed_capacity) {
    d->seed_capacity = 2 * d->seed_capacity + 1024;
    double *more =
        pp_resize(d->tracker.context, d->seeds, d->seed_capacity * (n + 1), sizeof *more);
    if (!more) return false;
    d->seeds = more;
  }
  double *seed = memcpy(d->seeds + d->seed_count++ * (n + 1), state, n * sizeof *state);
  seed[n] = value;
  return true;
}

static bool seed_at(drawing *d, double value) {
  pp_tracker *t = &d->tracker;
  pp_equilibria found;
  if (!pp_tracker_move(t, value) || !pp_find_equilibria(t->context, &t->problem, NULL, &found))
    return false;
  d->diagram->complete &= found.complete;
  d->diagram->continuum |= found.continuum;
  for (size_t k = 0; k < found.count; k++)
    if (!add_seed(d, found.items[k].state, value)) return false;
  pp_free(t->context, found.items);
  return true;
}

static bool gather_seeds(drawing *d) {
  const pp_tracker *t = &d->tracker;
  if (t->axis->from == t->axis->to) return seed_at(d, t->axis->from);
  const int64_t begun = t->context->work;
  for (size_t index = 0; index <= PP_INTERVALS; index++) {
    const bool behind = t->context->work - begun > (int64_t)index * SEEDING_WORK / PP_INTERVALS;
    if (behind && index % LONGEST_STRIDE && index < PP_INTERVALS)
      d->diagram->complete = false;
    else if (!seed_at(d, place_at(t->axis, index)))
      return false;
  }
  return true;
}

/* A variable may go below 0 if it may at either end. Its sizes come from the seeds, not the start.
 */
static bool choose_scales(drawing *d) {
  pp_tracker *t = &d->tracker;
  pp_box other;
  if (!pp_tracker_move(t, t->axis->from) ||
      !pp_natural_region(t->context, &t->problem, &t->region) || !pp_tracker_move(t, t->axis->to) ||
      !pp_natural_region(t->context, &t->problem, &other))
    return false;
  for (size_t i = 0; i < t->n; i++) {
    double least = INFINITY;
    double most = 0;
    for (size_t k = 0; k < d->seed_count; k++) {
      const double x = d->seeds[k * (t->n + 1) + i];
      if (x != 0) least = pp_min(least, fabs(x));
      if (x < 0) other.low[i] = -INFINITY;
      most = pp_max(most, fabs(x));
    }
    t->region.low[i] = fmin(t->region.low[i], other.low[i]);
    t->floor[i] = most > 0 ? pp_max(0.1 * least, 1e-30 * most) : 1;
    t->roof[i] = most > 0 ? 1e3 * most : INFINITY;
  }
  return true;
}

static pp_face face_of(const pp_tracker *t, const double *x) {
  const uint32_t factors = pp_factors_within(t->problem.model, t->region.low);
  uint32_t absent = 0;
  for (size_t i = 0; i < t->n; i++) absent |= (uint32_t)(x[i] == 0) << i;
  return (pp_face){factors & absent, factors & ~absent};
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

/* Takes the seeds of one face, from the first, and strikes them out. A seed that leads nowhere is
 * a multiple root, through which a curve from another seed may pass. */
static bool draw_face(drawing *d, size_t first, int64_t work_limit, pp_curve *curves) {
  pp_tracker *t = &d->tracker;
  pp_diagram *diagram = d->diagram;
  const size_t width = t->n + 1;
  const pp_face face = face_of(t, d->seeds + first * width);
  if (!pp_field_init(t->context, &t->field, &t->problem, face, t->axis->quantity)) return false;
  size_t count = 0;
  for (size_t k = first; k < d->seed_count && t->context->halt == PP_RUNNING; k++) {
    double *listed = d->seeds + k * width;
    if (isnan(listed[t->n]) || face_of(t, listed).absent != face.absent) continue;
    pp_point seed = {0};
    memcpy(seed, listed, width * sizeof *seed);
    listed[t->n] = NAN;
    size_t passing = 0;
    while (passing < count && !pp_curve_passes(t, &curves[passing], seed)) passing++;
    if (passing < count) continue;
    if (diagram->branch_count == MOST_CURVES || t->context->work > work_limit) {
      diagram->complete = false;
      continue;
    }
    pp_curve *curve = &curves[count];
    curve->count = 0;
    diagram->complete &= pp_trace_curve(t, seed, curve);
    if (curve->count < 2 && t->axis->from != t->axis->to) continue;
    pp_locate_bifurcations(t, curve, diagram);
    count += publish(d, curve);
  }
  pp_field_free(&t->field);
  return pp_spend(t->context, (int64_t)d->seed_count / 8);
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
  for (size_t k = 0; k < d.seed_count; k++)
    if (!isnan(d.seeds[k * (t->n + 1) + t->n]) && !draw_face(&d, k, work_limit, curves))
      return false;
  for (size_t k = 0; k < MOST_CURVES; k++) pp_free(context, curves[k].stations);
  pp_free(context, d.seeds);
  return context->halt == PP_RUNNING;
}
