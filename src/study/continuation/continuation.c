/* Continuation with a local parameter (Rheinboldt): each step holds the coordinate that changes
 * most, so a fold is a place like any other. */
#include "continuation.h"

#include "newton.h"

/* In scaled lengths: a species moves by this share of itself or of its range, whichever is less,
 * and the axis by one interval. */
#define LONGEST_STEP 0.12
#define SHORTEST_STEP 1e-9
#define STRAIGHT 0.99 /* the least cosine of the turn in one step */

enum { CAREFUL_TRIES = 4000, MOST_TRIES = 8000, CORRECTIONS = 10 };

bool pp_tracker_move(pp_tracker *t, double value) {
  *pp_problem_quantity(&t->problem, t->axis->quantity) = value;
  return pp_problem_derive_starts(t->context, &t->problem);
}

void pp_tracker_scale(const pp_tracker *t, const double *x, double *scale) {
  const pp_sweep_axis *axis = t->axis;
  for (size_t i = 0; i < t->n; i++) {
    const double size = pp_max(fabs(x[i]), t->floor[i]);
    const double range = pp_width(t->seen[i]) + pp_distance(t->seen[i], x[i]);
    scale[i] = range > 0 ? pp_min(size, pp_max(range, 1e-4 * size)) : size;
  }
  const double span =
      axis->log ? x[t->n] * (log(fabs(axis->to)) - log(fabs(axis->from))) : axis->to - axis->from;
  scale[t->n] = fabs(span) / ((double)PP_INTERVALS * (double)LONGEST_STEP);
  if (axis->log) scale[t->n] = pp_min(scale[t->n], 2 * fabs(x[t->n]));
  for (size_t i = 0; i <= t->n; i++) scale[i] *= t->stride;
}

bool pp_survey(pp_tracker *t, pp_station *station, pp_equilibrium *spectrum) {
  if (!pp_tracker_move(t, station->x[t->n]) ||
      !pp_system_bind(t->context, &t->system, &t->family, &t->problem))
    return false;
  memcpy(spectrum->state, station->x, t->n * sizeof(double));
  pp_classify(t->context, &t->system, spectrum);
  station->stable = spectrum->eigenvalues[0][0] < 0 && !station->at_border;
  station->unstable = pp_unstable_directions(spectrum, t->n);
  station->margin = 0;
  for (size_t i = 0; i < t->n; i++) {
    const double real = spectrum->eigenvalues[i][0];
    if (fabs(real) > 0) station->margin += log(fabs(real));
  }
  return t->context->halt == PP_RUNNING;
}

static double distance(const pp_tracker *t, const double *a, const double *b, const double *scale) {
  double worst = 0;
  for (size_t i = 0; i <= t->n; i++) worst = pp_max(worst, fabs(a[i] - b[i]) / scale[i]);
  return worst;
}

bool pp_point_between(const pp_tracker *t, const double *a, const double *b, size_t held,
                      double share, double *x) {
  pp_point scale;
  pp_point guess = {0};
  for (size_t i = 0; i <= t->n; i++) x[i] = guess[i] = a[i] + share * (b[i] - a[i]);
  pp_tracker_scale(t, x, scale);
  return pp_newton(&t->field, scale, held, CORRECTIONS, x) &&
         distance(t, x, guess, scale) <= distance(t, a, b, scale) + 1e-9;
}

bool pp_curve_insert(pp_context *context, pp_curve *curve, size_t place,
                     const pp_station *station) {
  if (curve->count == curve->capacity) {
    const size_t capacity = 2 * curve->capacity + 128;
    pp_station *more = pp_resize(context, curve->stations, capacity, sizeof *more);
    if (!more) return false;
    curve->stations = more;
    curve->capacity = capacity;
  }
  pp_station *at = curve->stations + place;
  memmove(at + 1, at, (curve->count++ - place) * sizeof *at);
  *at = *station;
  return true;
}

static bool step_passes(const pp_tracker *t, const pp_station *a, const double *x,
                        const double *scale) {
  const pp_station *b = a + 1;
  const double reach = 2 * LONGEST_STEP;
  if (fabs(x[t->n] - a->x[t->n]) > reach * scale[t->n] ||
      pp_min(distance(t, x, a->x, scale), distance(t, x, b->x, scale)) > reach)
    return false;
  const double share = (x[a->held] - a->x[a->held]) / (b->x[a->held] - a->x[a->held]);
  pp_point on_curve;
  return share >= -1e-9 && share <= 1 + 1e-9 &&
         pp_point_between(t, a->x, b->x, a->held, share, on_curve) &&
         distance(t, on_curve, x, scale) < 1e-6;
}

bool pp_curve_passes(const pp_tracker *t, const pp_curve *curve, const double *x) {
  pp_point scale;
  pp_tracker_scale(t, x, scale);
  pp_spend(t->context, (int64_t)curve->count / 32);
  for (size_t k = 0; k + 1 < curve->count; k++)
    if (step_passes(t, &curve->stations[k], x, scale)) return true;
  return false;
}

typedef struct {
  pp_point x, scale;
  pp_point tangent; /* its largest scaled component, `lead`, has size 1 */
  size_t lead;
} heading;

static bool take_bearing(const pp_tracker *t, size_t held, double sign, heading *h) {
  pp_tracker_scale(t, h->x, h->scale);
  if (!pp_tangent(&t->field, h->scale, held, h->x, h->tangent)) return false;
  double largest = 0;
  h->lead = held;
  for (size_t i = 0; i <= t->n; i++) {
    if (fabs(h->tangent[i]) / h->scale[i] > largest) h->lead = i;
    largest = pp_max(largest, fabs(h->tangent[i]) / h->scale[i]);
  }
  for (size_t i = 0; i <= t->n; i++) h->tangent[i] /= copysign(largest, sign);
  return isfinite(largest);
}

static double cosine(const pp_tracker *t, const heading *a, const heading *b) {
  double products[3] = {0};
  for (size_t i = 0; i <= t->n; i++) {
    const double u = a->tangent[i] / a->scale[i];
    const double v = b->tangent[i] / a->scale[i];
    products[0] += u * v;
    products[1] += u * u;
    products[2] += v * v;
  }
  return products[0] / sqrt(products[1] * products[2]);
}

/* The end of the axis, or the 0 of a species, that a coordinate has passed; else NaN. */
static double wall_passed(const pp_tracker *t, size_t i, double x) {
  const double low = i < t->n ? t->region.low[i] : fmin(t->axis->from, t->axis->to);
  const double high = i < t->n ? INFINITY : fmax(t->axis->from, t->axis->to);
  return x < low ? low : x > high ? high : NAN;
}

/* Over a simple arc, each coordinate's mean slope lies between its slopes at the ends. Over an S it
 * does not, however small the S is beside the coordinate's size. */
static bool is_simple_arc(const pp_tracker *t, const heading *a, const heading *b, size_t held) {
  const double run = b->x[held] - a->x[held];
  for (size_t i = 0; i <= t->n; i++) {
    const double rise = b->x[i] - a->x[i];
    const double first = run * a->tangent[i] / a->tangent[held];
    const double last = run * b->tangent[i] / b->tangent[held];
    const double slack = 1e-5 * fabs(rise) + 1e-9 * a->scale[i] + 1e-13 * fabs(a->x[i]);
    if (rise < pp_min(first, last) - slack || rise > pp_max(first, last) + slack) return false;
  }
  return true;
}

typedef enum { REFUSED, TAKEN, AT_WALL } step_result;

/* Goes along the tangent, no further than the first wall, and back to the curve. A sharp turn or a
 * long way back could be a leap to another curve, unless the step is so short that it is a kink. */
static step_result try_step(const pp_tracker *t, const heading *from, double length, bool careful,
                            heading *to, size_t *held) {
  const bool tiny = length < 1e3 * SHORTEST_STEP;
  double wall = NAN;
  *held = from->lead;
  for (size_t i = 0; i <= t->n; i++) {
    const double passed = wall_passed(t, i, from->x[i] + length * from->tangent[i]);
    if (isnan(passed) || (i < t->n && from->x[i] == 0)) continue;
    length = (passed - from->x[i]) / from->tangent[i];
    wall = passed;
    *held = i;
  }
  pp_point guess = {0};
  for (size_t i = 0; i <= t->n; i++) guess[i] = from->x[i] + length * from->tangent[i];
  if (!isnan(wall)) guess[*held] = wall;
  memcpy(to->x, guess, sizeof guess);
  if (!pp_newton(&t->field, from->scale, *held, CORRECTIONS, to->x) ||
      distance(t, to->x, guess, from->scale) > (tiny ? 1e-3 : 0.2 * length + 1e-9))
    return REFUSED;
  for (size_t i = 0; i <= t->n; i++)
    if (!isnan(wall_passed(t, i, to->x[i]))) return REFUSED;
  const bool has_bearing = take_bearing(t, *held, from->tangent[*held], to);
  if (careful && !tiny && has_bearing &&
      (!is_simple_arc(t, from, to, *held) || pp_field_may_pulse(&t->field, from->x, to->x)))
    return REFUSED;
  if (!isnan(wall)) return AT_WALL;
  return has_bearing && (tiny || cosine(t, from, to) > STRAIGHT) ? TAKEN : REFUSED;
}

static bool append(pp_tracker *t, pp_curve *curve, const double *x, bool at_border) {
  pp_station station = {.at_border = at_border};
  pp_equilibrium spectrum;
  memcpy(station.x, x, sizeof station.x);
  return pp_survey(t, &station, &spectrum) &&
         pp_curve_insert(t->context, curve, curve->count, &station);
}

/* Where the equations break down at a wall itself, a curve can only creep up to it. */
static bool is_beside_wall(const pp_tracker *t, const heading *h) {
  for (size_t i = 0; i <= t->n; i++)
    if (!isnan(wall_passed(t, i, h->x[i] + 1e-2 * h->tangent[i])) ||
        (i == t->n && !(isnan(wall_passed(t, i, h->x[i] - 1e-4 * h->scale[i])) &&
                        isnan(wall_passed(t, i, h->x[i] + 1e-4 * h->scale[i])))))
      return true;
  return false;
}

typedef enum { LOST, ENDED, CLOSED } walk_result;

static walk_result walk(pp_tracker *t, heading here, pp_curve *curve, bool *careful) {
  const heading seed = here;
  double length = LONGEST_STEP / 4;
  for (int tries = 0, steps = 0; tries < MOST_TRIES && length > SHORTEST_STEP; tries++) {
    heading next;
    size_t held;
    *careful &= tries < CAREFUL_TRIES;
    const step_result result = try_step(t, &here, length, *careful, &next, &held);
    if (t->context->halt != PP_RUNNING) return LOST;
    length = result == REFUSED ? length / 2 : pp_min(1.5 * length, LONGEST_STEP);
    if (result == REFUSED) continue;
    curve->stations[curve->count - 1].held = here.lead;
    if (!append(t, curve, next.x, result == AT_WALL && held < t->n)) return LOST;
    if (result == AT_WALL) return ENDED;
    for (size_t i = 0; i < t->n; i++)
      if (fabs(next.x[i]) > t->roof[i]) return ENDED;
    if (++steps > 3 && step_passes(t, &curve->stations[curve->count - 2], seed.x, seed.scale)) {
      curve->count--;
      return append(t, curve, seed.x, false) ? CLOSED : LOST;
    }
    here = next;
  }
  return is_beside_wall(t, &here) ? ENDED : LOST;
}

static void reverse(pp_curve *curve) {
  pp_station *stations = curve->stations;
  for (size_t k = 0; 2 * k + 1 < curve->count; k++) {
    const pp_station kept = stations[k];
    stations[k] = stations[curve->count - 1 - k];
    stations[curve->count - 1 - k] = kept;
  }
  for (size_t k = 0; k + 1 < curve->count; k++) stations[k].held = stations[k + 1].held;
}

bool pp_trace_curve(pp_tracker *t, const double *seed, pp_curve *curve) {
  heading start;
  memcpy(start.x, seed, sizeof start.x);
  if (!append(t, curve, seed, false)) return false;
  if (t->axis->from == t->axis->to) return true;
  if (!take_bearing(t, t->n, t->axis->from - t->axis->to, &start)) return false;
  bool careful = true;
  const walk_result backwards = walk(t, start, curve, &careful);
  if (backwards == CLOSED) return careful;
  reverse(curve);
  for (size_t i = 0; i <= t->n; i++) start.tangent[i] = -start.tangent[i];
  return walk(t, start, curve, &careful) != LOST && backwards != LOST && careful;
}
