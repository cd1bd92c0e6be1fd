/* Bisects wherever a curve gains or loses an unstable direction. */
#include "bifurcation.h"

#include "newton.h"

enum { BISECTIONS = 48, DIP_PROBES = 30 };

/* A station on the step from `a` to the next. */
static bool probe(pp_tracker *t, const pp_station *a, double share, pp_station *station,
                  pp_equilibrium *spectrum) {
  *station = (pp_station){.held = a->held};
  return pp_point_between(t, a->x, a[1].x, a->held, share, station->x) &&
         pp_survey(t, station, spectrum);
}

/* Two bifurcations within one step leave the count as it was, but an eigenvalue dips towards the
 * axis around them. A golden section search of the dip at station k looks for a place between the
 * two. Returns whether it added one. */
static bool split_pair(pp_tracker *t, pp_curve *curve, size_t k) {
  const pp_station *at = &curve->stations[k];
  for (int side = -1; side <= 1; side += 2)
    if (at[side].unstable != at->unstable || at[side].margin < at->margin || at[side].at_border)
      return false;
  double places[3] = {-1, 0, 1};
  double margins[3] = {at[-1].margin, at->margin, at[1].margin};
  for (int tries = 0; tries < DIP_PROBES && margins[0] + margins[2] - 2 * margins[1] > 0.01;
       tries++) {
    const size_t wide = places[2] - places[1] > places[1] - places[0] ? 2 : 0;
    const double place = places[1] + 0.381966 * (places[wide] - places[1]);
    pp_station station;
    pp_equilibrium spectrum;
    if (!probe(t, at - (place < 0), place - floor(place), &station, &spectrum)) return false;
    if (station.unstable != at->unstable)
      return pp_curve_insert(t->context, curve, k + (place > 0), &station);
    const bool deeper = station.margin < margins[1];
    if (deeper) {
      places[2 - wide] = places[1];
      margins[2 - wide] = margins[1];
    }
    places[deeper ? 1 : wide] = place;
    margins[deeper ? 1 : wide] = station.margin;
  }
  return false;
}

/* Curves that cross both report the crossing, and rounding can make the tip of a pitchfork look
 * like a fold. So a crossing stands for all that is near it. */
static bool are_one(const pp_tracker *t, const pp_bifurcation *a, const pp_bifurcation *b,
                    const double *scale) {
  const bool crossing = a->kind == PP_TRANSCRITICAL || b->kind == PP_TRANSCRITICAL;
  bool same = (a->kind == PP_HOPF) == (b->kind == PP_HOPF) &&
              fabs(a->value - b->value) < 1e-5 * scale[t->n];
  for (size_t i = 0; i < t->n; i++)
    same &= fabs(a->state[i] - b->state[i]) < (crossing ? 1e-2 : 1e-7) * scale[i];
  return same;
}

/* Strikes out the folds that a new crossing stands for. */
static bool is_listed(const pp_tracker *t, pp_diagram *diagram, pp_bifurcation *entry,
                      const double *scale) {
  for (size_t k = diagram->bifurcation_count; k-- > 0;) {
    pp_bifurcation *other = &diagram->bifurcations[k];
    if (!are_one(t, other, entry, scale)) continue;
    entry->of_stable = other->of_stable |= entry->of_stable;
    if (entry->kind != PP_TRANSCRITICAL || other->kind != PP_FOLD) return true;
    memmove(other, other + 1, (--diagram->bifurcation_count - k) * sizeof *other);
  }
  return false;
}

static void record(const pp_tracker *t, pp_diagram *diagram, pp_bifurcation entry,
                   const double *x) {
  pp_point scale;
  pp_tracker_scale(t, x, scale);
  const double resolution = 1e-8 * scale[t->n];
  entry.value = fabs(x[t->n]) < 1e-2 * resolution ? 0 : x[t->n];
  for (size_t i = 0; i < t->n; i++) entry.state[i] = fabs(x[i]) < 1e-11 * scale[i] ? 0 : x[i];
  if (fabs(entry.value - t->axis->from) < resolution ||
      fabs(entry.value - t->axis->to) < resolution || is_listed(t, diagram, &entry, scale))
    return;
  const size_t count = diagram->bifurcation_count;
  pp_bifurcation *list = pp_resize(t->context, diagram->bifurcations, count + 1, sizeof *list);
  if (!list) return;
  size_t place = 0;
  while (place < count && (entry.value > list[place].value) == (t->axis->to > t->axis->from))
    place++;
  memmove(list + place + 1, list + place, (count - place) * sizeof *list);
  list[place] = entry;
  diagram->bifurcations = list;
  diagram->bifurcation_count++;
}

/* Whether the axis's value runs one way just before this share of a step, and back just after. */
static bool turns_back(const pp_tracker *t, const pp_station *a, double share) {
  double slopes[2];
  for (int side = 0; side < 2; side++) {
    pp_point x;
    pp_point scale;
    pp_point tangent;
    if (!pp_point_between(t, a->x, a[1].x, a->held, share + 1e-3 * (side - share), x)) return false;
    pp_tracker_scale(t, x, scale);
    if (!pp_tangent(&t->field, scale, a->held, x, tangent)) return false;
    slopes[side] = tangent[t->n];
  }
  return (slopes[0] < 0) != (slopes[1] < 0);
}

/* It must be the same on either side: where it passes through 0, the third order decides nothing.
 */
static pp_criticality criticality_near(pp_tracker *t, const pp_station *a, double share,
                                       size_t index) {
  pp_criticality found = PP_UNDECIDED;
  for (int side = -1; side <= 1; side++) {
    pp_station station;
    pp_equilibrium spectrum;
    if (!probe(t, a, share + 1e-4 * side, &station, &spectrum)) return PP_UNDECIDED;
    const pp_criticality here =
        pp_criticality_at(t->context, &t->system, station.x, spectrum.eigenvalues[index][1]);
    if (side >= 0 && here != found) return PP_UNDECIDED;
    found = here;
  }
  return found;
}

/* Finds the first change on the step from station k, and puts a station just past it. */
static bool bisect(pp_tracker *t, pp_curve *curve, size_t k, pp_diagram *diagram) {
  pp_station *a = &curve->stations[k];
  pp_station past = a[1];
  pp_equilibrium ends[2];
  pp_station before = *a;
  if (!pp_survey(t, &before, &ends[0]) || !pp_survey(t, &past, &ends[1])) return false;
  pp_equilibrium spectrum = ends[1];
  double shares[2] = {0, 1};
  for (int tries = 0; tries < BISECTIONS; tries++) {
    const double share = (shares[0] + shares[1]) / 2;
    pp_station station;
    pp_equilibrium probed;
    if (!probe(t, a, share, &station, &probed)) break;
    shares[station.unstable != a->unstable] = share;
    if (station.unstable == a->unstable) continue;
    past = station;
    spectrum = probed;
  }
  /* The eigenvalues are in order, so this is the one that crossed. At a kink it jumps instead. */
  const size_t index = (size_t)(a->unstable < past.unstable ? a->unstable : past.unstable);
  const double *critical = spectrum.eigenvalues[index];
  const double swing = fabs(ends[0].eigenvalues[index][0]) + fabs(ends[1].eigenvalues[index][0]);
  if (fabs(critical[0]) < 1e-3 * swing) {
    pp_bifurcation entry = {.kind = PP_HOPF, .of_stable = index == 0};
    if (fabs(critical[1]) <= fabs(critical[0]) || (past.unstable - a->unstable) % 2)
      entry.kind = turns_back(t, a, shares[1]) ? PP_FOLD : PP_TRANSCRITICAL;
    else
      entry.criticality = criticality_near(t, a, shares[1], index);
    record(t, diagram, entry, past.x);
    past.stable = false;
  } else {
    diagram->complete = false;
  }
  return shares[1] < 1 && pp_curve_insert(t->context, curve, k + 1, &past);
}

/* Where a factor reaches 0 the count of unstable directions is in doubt, so a station goes just
 * short of it. The step from station k is the one that has the border at its `end`, 0 or 1. */
static void approach_border(pp_tracker *t, pp_curve *curve, size_t k, size_t end) {
  const pp_station *a = &curve->stations[k];
  const pp_model *model = t->problem.model;
  pp_station station;
  pp_equilibrium spectrum;
  if (a[end].at_border &&
      pp_face_of(model, t->region.low, a->x).absent !=
          pp_face_of(model, t->region.low, a[1].x).absent &&
      probe(t, a, end ? 1 - 1e-3 : 1e-3, &station, &spectrum))
    pp_curve_insert(t->context, curve, k + 1, &station);
}

void pp_locate_bifurcations(pp_tracker *t, pp_curve *curve, pp_diagram *diagram) {
  if (curve->count < 2) return;
  approach_border(t, curve, 0, 0);
  approach_border(t, curve, curve->count - 2, 1);
  for (size_t k = 1; k + 1 < curve->count; k++) k += split_pair(t, curve, k);
  /* Rounding can flip an eigenvalue that stays at 0, so a step has room for only so many changes.
   */
  for (size_t k = 0, changes = 0; k + 1 < curve->count; k++) {
    const pp_station *a = &curve->stations[k];
    const bool changed = a->unstable != a[1].unstable && !a->at_border && !a[1].at_border;
    diagram->complete &= !changed || changes < t->n;
    changes = changed && changes < t->n && bisect(t, curve, k, diagram) ? changes + 1 : 0;
  }
}
