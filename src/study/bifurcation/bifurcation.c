#include "bifurcation.h"

#include "newton.h"

enum { BISECTIONS = 48, DIP_PROBES = 30 };
#define GOLDEN_SECTION 0.381966
/* A dip in the margin whose second difference is below this is a smooth minimum, with no zero. */
#define SHALLOW_DIP 0.01
/* A mode has passed through 0, and not jumped as at a kink, if bisection has brought its growth to
 * this share of what it is at the ends of the step. */
#define PASSES_ZERO 1e-3

/* A point on the step from `a` to the next. */
static bool point_at(pp_branch_tracer *tracer, const pp_branch_point *a, double share,
                     pp_branch_point *point, pp_equilibrium *equilibrium) {
  *point = (pp_branch_point){.held = a->held};
  return pp_point_between(&tracer->continuation, a->x, a[1].x, a->held, share, point->x) &&
         pp_assess_point(tracer, point, equilibrium);
}

/* Two bifurcations within one step leave the count as it was, but an eigenvalue dips towards the
 * axis around them. A golden section search of the dip at point k looks for a place between the
 * two. Returns whether it added one. */
static bool split_pair(pp_branch_tracer *tracer, pp_curve *curve, size_t k) {
  const pp_branch_point *at = &curve->points[k];
  for (int side = -1; side <= 1; side += 2)
    if (at[side].unstable != at->unstable || at[side].margin < at->margin || at[side].at_border)
      return false;
  double places[3] = {-1, 0, 1};
  double margins[3] = {at[-1].margin, at->margin, at[1].margin};
  for (int tries = 0; tries < DIP_PROBES && margins[0] + margins[2] - 2 * margins[1] > SHALLOW_DIP;
       tries++) {
    const size_t wide = places[2] - places[1] > places[1] - places[0] ? 2 : 0;
    const double place = places[1] + GOLDEN_SECTION * (places[wide] - places[1]);
    pp_branch_point point;
    pp_equilibrium equilibrium;
    const pp_branch_point *from = place < 0 ? at - 1 : at;
    if (!point_at(tracer, from, place - floor(place), &point, &equilibrium)) return false;
    if (point.unstable != at->unstable)
      return pp_curve_insert(tracer->context, curve, k + (place > 0), &point);
    const bool deeper = point.margin < margins[1];
    if (deeper) {
      places[2 - wide] = places[1];
      margins[2 - wide] = margins[1];
    }
    places[deeper ? 1 : wide] = place;
    margins[deeper ? 1 : wide] = point.margin;
  }
  return false;
}

static bool is_oscillatory(const pp_bifurcation *b) {
  return b->kind != PP_TRANSCRITICAL && b->kind != PP_FOLD;
}

/* Whether two bifurcations are the same. Two curves that cross both report the crossing, and
 * rounding can make the tip of a pitchfork look like a fold. So a crossing takes the place of
 * anything near it. */
static bool are_one(const pp_branch_tracer *tracer, const pp_bifurcation *a,
                    const pp_bifurcation *b, const double *scale) {
  const bool crossing = a->kind == PP_TRANSCRITICAL || b->kind == PP_TRANSCRITICAL;
  bool same = (is_oscillatory(a) || is_oscillatory(b) ? a->kind == b->kind : true) &&
              fabs(a->value - b->value) < 1e-5 * scale[tracer->n];
  for (size_t i = 0; i < tracer->n; i++)
    same &= fabs(a->state[i] - b->state[i]) < (crossing ? 1e-2 : 1e-7) * scale[i];
  return same;
}

/* Whether the diagram has this bifurcation already. Removes the folds that a new crossing replaces.
 */
static bool is_listed(const pp_branch_tracer *tracer, pp_diagram *diagram, pp_bifurcation *entry,
                      const double *scale) {
  for (size_t k = diagram->bifurcation_count; k-- > 0;) {
    pp_bifurcation *other = &diagram->bifurcations[k];
    if (!are_one(tracer, other, entry, scale)) continue;
    other->of_stable |= entry->of_stable;
    entry->of_stable = other->of_stable;
    if (entry->kind != PP_TRANSCRITICAL || other->kind != PP_FOLD) return true;
    diagram->bifurcation_count--;
    memmove(other, other + 1, (diagram->bifurcation_count - k) * sizeof *other);
  }
  return false;
}

/* Adds the bifurcation at x, in the axis's order, unless it is at an end of the axis. A value that
 * is 0 but for rounding becomes 0. */
static void record(const pp_branch_tracer *tracer, pp_diagram *diagram, pp_bifurcation entry,
                   const double *x) {
  pp_point scale;
  pp_branch_scale(tracer, x, scale);
  const double resolution = 1e-8 * scale[tracer->n];
  entry.value = fabs(x[tracer->n]) < 1e-2 * resolution ? 0 : x[tracer->n];
  for (size_t i = 0; i < tracer->n; i++) entry.state[i] = fabs(x[i]) < 1e-11 * scale[i] ? 0 : x[i];
  if (fabs(entry.value - tracer->axis->from) < resolution ||
      fabs(entry.value - tracer->axis->to) < resolution ||
      is_listed(tracer, diagram, &entry, scale))
    return;
  const size_t count = diagram->bifurcation_count;
  if (!PP_GROW(tracer->context, diagram->bifurcations, count + 1)) return;
  pp_bifurcation *list = diagram->bifurcations;
  size_t place = 0;
  while (place < count &&
         (entry.value > list[place].value) == (tracer->axis->to > tracer->axis->from))
    place++;
  memmove(list + place + 1, list + place, (count - place) * sizeof *list);
  list[place] = entry;
  diagram->bifurcation_count++;
}

/* Whether the axis's value runs one way just before this share of a step, and back just after. */
static bool turns_back(const pp_branch_tracer *tracer, const pp_branch_point *a, double share) {
  double slopes[2];
  for (int side = 0; side < 2; side++) {
    pp_point x;
    pp_point scale;
    pp_point tangent;
    if (!pp_point_between(&tracer->continuation, a->x, a[1].x, a->held,
                          share + 1e-3 * (side - share), x))
      return false;
    pp_branch_scale(tracer, x, scale);
    if (!pp_tangent(&tracer->continuation.system, scale, a->held, x, tangent)) return false;
    slopes[side] = tangent[tracer->n];
  }
  return (slopes[0] < 0) != (slopes[1] < 0);
}

/* The criticality of a Hopf point in the mode `index`. It must be the same just before and after
 * the point: where the Lyapunov coefficient passes through 0, it decides nothing. */
static pp_criticality criticality_near(pp_branch_tracer *tracer, const pp_branch_point *a,
                                       double share, size_t index) {
  pp_criticality found = PP_UNDECIDED;
  for (int side = -1; side <= 1; side++) {
    pp_branch_point point;
    pp_equilibrium equilibrium;
    if (!point_at(tracer, a, share + 1e-4 * side, &point, &equilibrium)) return PP_UNDECIDED;
    const pp_criticality here = pp_criticality_at(tracer->context, &tracer->system, point.x,
                                                  equilibrium.modes[index].frequency);
    if (side >= 0 && here != found) return PP_UNDECIDED;
    found = here;
  }
  return found;
}

/* Finds the first change on the step from point k, and puts a point just past it. */
static bool bisect(pp_branch_tracer *tracer, pp_curve *curve, size_t k, pp_diagram *diagram) {
  pp_branch_point *a = &curve->points[k];
  pp_branch_point past = a[1];
  pp_equilibrium ends[2];
  pp_branch_point before = *a;
  if (!pp_assess_point(tracer, &before, &ends[0]) || !pp_assess_point(tracer, &past, &ends[1]))
    return false;
  pp_equilibrium equilibrium = ends[1];
  double shares[2] = {0, 1};
  for (int tries = 0; tries < BISECTIONS; tries++) {
    const double share = (shares[0] + shares[1]) / 2;
    pp_branch_point point;
    pp_equilibrium middle;
    if (!point_at(tracer, a, share, &point, &middle)) break;
    shares[point.unstable != a->unstable] = share;
    if (point.unstable == a->unstable) continue;
    past = point;
    equilibrium = middle;
  }
  /* The modes are in order, so this is the one that changed. */
  const size_t index = (size_t)(a->unstable < past.unstable ? a->unstable : past.unstable);
  const pp_mode critical = equilibrium.modes[index];
  const double swing = fabs(ends[0].modes[index].growth) + fabs(ends[1].modes[index].growth);
  if (fabs(critical.growth) < PASSES_ZERO * swing) {
    pp_bifurcation entry = {.kind = PP_HOPF, .of_stable = index == 0};
    const bool one_mode_changed = (past.unstable - a->unstable) % 2;
    const bool is_map = tracer->problem.model->kind == PP_MAP;
    const bool is_real = fabs(critical.eigenvalue[1]) <= fabs(critical.growth) || one_mode_changed;
    if (is_map && is_real && critical.eigenvalue[0] < 0)
      entry.kind = PP_PERIOD_DOUBLING;
    else if (is_real)
      entry.kind = turns_back(tracer, a, shares[1]) ? PP_FOLD : PP_TRANSCRITICAL;
    else if (is_map)
      entry.kind = PP_NEIMARK_SACKER;
    else
      entry.criticality = criticality_near(tracer, a, shares[1], index);
    record(tracer, diagram, entry, past.x);
    past.stable = false;
  } else {
    diagram->complete = false;
  }
  return shares[1] < 1 && pp_curve_insert(tracer->context, curve, k + 1, &past);
}

/* Where a species reaches 0 the count of unstable directions is in doubt, so a point goes just
 * short of it. The step from point k is the one that has the border at its `end`, 0 or 1. */
static void approach_border(pp_branch_tracer *tracer, pp_curve *curve, size_t k, size_t end) {
  const pp_branch_point *a = &curve->points[k];
  const pp_model *model = tracer->problem.model;
  pp_branch_point point;
  pp_equilibrium equilibrium;
  if (a[end].at_border &&
      pp_face_of(model, tracer->region.low, a->x).absent !=
          pp_face_of(model, tracer->region.low, a[1].x).absent &&
      point_at(tracer, a, end ? 1 - 1e-3 : 1e-3, &point, &equilibrium))
    pp_curve_insert(tracer->context, curve, k + 1, &point);
}

void pp_locate_bifurcations(pp_branch_tracer *tracer, pp_curve *curve, pp_diagram *diagram) {
  if (curve->count < 2) return;
  approach_border(tracer, curve, 0, 0);
  approach_border(tracer, curve, curve->count - 2, 1);
  for (size_t k = 1; k + 1 < curve->count; k++) k += split_pair(tracer, curve, k);
  /* Rounding can flip an eigenvalue that stays at 0, so a step has room for only so many changes.
   */
  size_t changes = 0;
  for (size_t k = 0; k + 1 < curve->count; k++) {
    const pp_branch_point *a = &curve->points[k];
    const bool changed = a->unstable != a[1].unstable && !a->at_border && !a[1].at_border;
    const bool too_many = changes >= tracer->n;
    if (changed && too_many) diagram->complete = false;
    const bool split = changed && !too_many && bisect(tracer, curve, k, diagram);
    changes = split ? changes + 1 : 0;
  }
}
