#include "continuation.h"

#include "newton.h"

/* All lengths are scaled. */
#define SHORTEST_STEP 1e-9
#define TINY_STEP (1e3 * SHORTEST_STEP) /* one that may turn a corner, as at a kink */
#define SAME_POINT 1e-6
#define LEAST_COSINE 0.99   /* of the turn in one step: 8 degrees */
#define MOST_CORRECTION 0.2 /* as a share of the step */
enum {
  CORRECTIONS = 10, /* iterations of Newton's method */
  /* Steps one way along a curve. After the first number the checks for small features are dropped,
   * so that at least its outline is found. */
  CAREFUL_TRIES = 4000,
  MOST_TRIES = 8000
};

static double distance(const pp_continuation *c, const double *a, const double *b,
                       const double *scale) {
  double worst = 0;
  for (size_t i = 0; i <= c->n; i++) worst = pp_max(worst, fabs(a[i] - b[i]) / scale[i]);
  return worst;
}

bool pp_point_between(const pp_continuation *c, const double *a, const double *b, size_t held,
                      double share, double *x) {
  pp_point scale;
  pp_point guess = {0};
  for (size_t i = 0; i <= c->n; i++) x[i] = guess[i] = a[i] + share * (b[i] - a[i]);
  c->scale(c->data, x, scale);
  return pp_newton(&c->system, scale, held, CORRECTIONS, x) &&
         distance(c, x, guess, scale) <= distance(c, a, b, scale) + SHORTEST_STEP;
}

bool pp_curve_insert(pp_context *context, pp_curve *curve, size_t place,
                     const pp_branch_point *point) {
  if (!PP_GROW(context, curve->points, curve->count + 1)) return false;
  pp_branch_point *at = curve->points + place;
  memmove(at + 1, at, (curve->count - place) * sizeof *at);
  *at = *point;
  curve->count++;
  return true;
}

/* Whether x lies on the step from the point a to the next. */
static bool step_passes(const pp_continuation *c, const pp_branch_point *a, const double *x,
                        const double *scale) {
  const pp_branch_point *b = a + 1;
  const double reach = 2 * PP_LONGEST_BRANCH_STEP;
  if (fabs(x[c->n] - a->x[c->n]) > reach * scale[c->n] ||
      pp_min(distance(c, x, a->x, scale), distance(c, x, b->x, scale)) > reach)
    return false;
  const double share = (x[a->held] - a->x[a->held]) / (b->x[a->held] - a->x[a->held]);
  pp_point on_curve;
  return share >= -SHORTEST_STEP && share <= 1 + SHORTEST_STEP &&
         pp_point_between(c, a->x, b->x, a->held, share, on_curve) &&
         distance(c, on_curve, x, scale) < SAME_POINT;
}

bool pp_curve_passes(const pp_continuation *c, const pp_curve *curve, const double *x) {
  pp_point scale;
  c->scale(c->data, x, scale);
  pp_spend(c->system.context, (int64_t)curve->count / 32);
  for (size_t k = 0; k + 1 < curve->count; k++)
    if (step_passes(c, &curve->points[k], x, scale)) return true;
  return false;
}

/* A point of the curve, and the direction in which it goes on. */
typedef struct {
  pp_point x, scale;
  pp_point tangent; /* its largest scaled component, `lead`, has size 1 */
  size_t lead;
} heading;

/* Completes a heading from its x. The coordinate `held` is to move with the given sign. */
static bool find_tangent(const pp_continuation *c, size_t held, double sign, heading *h) {
  c->scale(c->data, h->x, h->scale);
  if (!pp_tangent(&c->system, h->scale, held, h->x, h->tangent)) return false;
  double largest = 0;
  h->lead = held;
  for (size_t i = 0; i <= c->n; i++) {
    if (fabs(h->tangent[i]) / h->scale[i] > largest) h->lead = i;
    largest = pp_max(largest, fabs(h->tangent[i]) / h->scale[i]);
  }
  for (size_t i = 0; i <= c->n; i++) h->tangent[i] /= copysign(largest, sign);
  return isfinite(largest);
}

static double cosine(const pp_continuation *c, const heading *a, const heading *b) {
  double uv = 0;
  double uu = 0;
  double vv = 0;
  for (size_t i = 0; i <= c->n; i++) {
    const double u = a->tangent[i] / a->scale[i];
    const double v = b->tangent[i] / a->scale[i];
    uv += u * v;
    uu += u * u;
    vv += v * v;
  }
  return uv / sqrt(uu * vv);
}

static bool is_outside(const pp_continuation *c, size_t i, double x) {
  return !pp_holds(c->limits[i], x);
}

/* Over a simple arc, each coordinate's mean slope lies between its slopes at the ends. Over an S it
 * does not, however small the S is beside the coordinate's size. */
static bool is_simple_arc(const pp_continuation *c, const heading *a, const heading *b,
                          size_t held) {
  const double run = b->x[held] - a->x[held];
  for (size_t i = 0; i <= c->n; i++) {
    const double rise = b->x[i] - a->x[i];
    const double first = run * a->tangent[i] / a->tangent[held];
    const double last = run * b->tangent[i] / b->tangent[held];
    const double rounding = 1e-5 * fabs(rise) + SHORTEST_STEP * a->scale[i] + 1e-13 * fabs(a->x[i]);
    if (rise < pp_min(first, last) - rounding || rise > pp_max(first, last) + rounding)
      return false;
  }
  return true;
}

typedef struct {
  pp_point x;
  double length;
  size_t held;
  bool at_limit; /* of the coordinate `held` */
} prediction;

/* Goes along the tangent, but no further than the first limit. */
static prediction predict(const pp_continuation *c, const heading *from, double length) {
  prediction guess = {.length = length, .held = from->lead};
  double limit = NAN;
  for (size_t i = 0; i <= c->n; i++) {
    const double x = from->x[i] + guess.length * from->tangent[i];
    const bool absent = i < c->n && from->x[i] == 0;
    if (!is_outside(c, i, x) || absent) continue;
    limit = pp_clamp(x, c->limits[i].low, c->limits[i].high);
    guess.length = (limit - from->x[i]) / from->tangent[i];
    guess.held = i;
    guess.at_limit = true;
  }
  for (size_t i = 0; i <= c->n; i++) guess.x[i] = from->x[i] + guess.length * from->tangent[i];
  if (guess.at_limit) guess.x[guess.held] = limit;
  return guess;
}

/* Goes from the prediction back to the curve. A long way back or a sharp turn could be a leap to
 * another curve, so it is refused unless the step is tiny. */
static bool correct(const pp_continuation *c, const heading *from, const prediction *guess,
                    bool tiny, bool careful, heading *to) {
  memcpy(to->x, guess->x, sizeof to->x);
  const double most = tiny ? 1e3 * TINY_STEP : MOST_CORRECTION * guess->length + SHORTEST_STEP;
  if (!pp_newton(&c->system, from->scale, guess->held, CORRECTIONS, to->x) ||
      distance(c, to->x, guess->x, from->scale) > most)
    return false;
  for (size_t i = 0; i <= c->n; i++)
    if (is_outside(c, i, to->x[i])) return false;
  if (!find_tangent(c, guess->held, from->tangent[guess->held], to)) return guess->at_limit;
  if (tiny) return true;
  if (careful && (!is_simple_arc(c, from, to, guess->held) ||
                  c->system.may_pulse(c->system.data, from->x, to->x)))
    return false;
  return guess->at_limit || cosine(c, from, to) > LEAST_COSINE;
}

static bool append(const pp_continuation *c, pp_curve *curve, const double *x, bool at_border) {
  pp_branch_point point = {.at_border = at_border};
  memcpy(point.x, x, sizeof point.x);
  return c->assess(c->data, &point) &&
         pp_curve_insert(c->system.context, curve, curve->count, &point);
}

/* Where the equations break down at a limit itself, a curve can only creep up to it. */
static bool is_beside_limit(const pp_continuation *c, const heading *h) {
  for (size_t i = 0; i <= c->n; i++)
    if (is_outside(c, i, h->x[i] + 1e-2 * h->tangent[i])) return true;
  const double margin = 1e-4 * h->scale[c->n];
  return is_outside(c, c->n, h->x[c->n] - margin) || is_outside(c, c->n, h->x[c->n] + margin);
}

static bool is_above_ceiling(const pp_continuation *c, const double *x) {
  for (size_t i = 0; i < c->n; i++)
    if (fabs(x[i]) > c->ceiling[i]) return true;
  return false;
}

typedef enum { LOST, ENDED, CLOSED } curve_end;

/* Extends the curve from its last point. `careful` is cleared if that takes too many tries. */
static curve_end extend(const pp_continuation *c, const heading *start, pp_curve *curve,
                        bool *careful) {
  heading here = *start;
  double length = PP_LONGEST_BRANCH_STEP / 4;
  int steps = 0;
  for (int tries = 0; tries < MOST_TRIES && length > SHORTEST_STEP; tries++) {
    if (tries >= CAREFUL_TRIES) *careful = false;
    const prediction guess = predict(c, &here, length);
    heading next;
    const bool taken = correct(c, &here, &guess, length < TINY_STEP, *careful, &next);
    if (c->system.context->halt != PP_RUNNING) return LOST;
    length = taken ? pp_min(1.5 * length, PP_LONGEST_BRANCH_STEP) : length / 2;
    if (!taken) continue;
    curve->points[curve->count - 1].held = here.lead;
    if (!append(c, curve, next.x, guess.at_limit && guess.held < c->n)) return LOST;
    if (guess.at_limit || is_above_ceiling(c, next.x)) return ENDED;
    steps++;
    if (steps > 3 && step_passes(c, &curve->points[curve->count - 2], start->x, start->scale)) {
      curve->count--;
      return append(c, curve, start->x, false) ? CLOSED : LOST;
    }
    here = next;
  }
  return is_beside_limit(c, &here) ? ENDED : LOST;
}

static void reverse(pp_curve *curve) {
  pp_branch_point *points = curve->points;
  for (size_t k = 0; 2 * k + 1 < curve->count; k++) {
    const pp_branch_point kept = points[k];
    points[k] = points[curve->count - 1 - k];
    points[curve->count - 1 - k] = kept;
  }
  for (size_t k = 0; k + 1 < curve->count; k++) points[k].held = points[k + 1].held;
}

bool pp_trace_curve(const pp_continuation *c, const double *seed, double direction,
                    pp_curve *curve) {
  heading start;
  memcpy(start.x, seed, sizeof start.x);
  if (!append(c, curve, seed, false)) return false;
  if (direction == 0) return true;
  if (!find_tangent(c, c->n, -direction, &start)) return false;
  bool careful = true;
  const curve_end backwards = extend(c, &start, curve, &careful);
  if (backwards == CLOSED) return careful;
  reverse(curve);
  for (size_t i = 0; i <= c->n; i++) start.tangent[i] = -start.tangent[i];
  return extend(c, &start, curve, &careful) != LOST && backwards != LOST && careful;
}
