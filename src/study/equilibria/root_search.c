#include "root_search.h"

#include "newton.h"
#include "prune.h"
#include "text.h"

#define NARROWEST 1e-9 /* relative; rounding hides a double root well before this */
#define FARTHEST 1e100 /* boxes beyond this, or within its inverse, are not split */

/* Relative distances: within the first, two roots are the same. Within the second they are if there
 * is also an equilibrium between them. */
#define SAME_ROOT 1e-11
#define BLURRED_ROOT 1e-2
/* A curve of equilibria is looked for in relative moves of this size. */
#define ALONG_CURVE 0.0173
enum {
  QUICK_NEWTON = 12, /* iterations, from a guess that is close */
  /* Guesses in the undecided boxes of an unbounded region, and of a bounded one. */
  SAMPLES = 24,
  BOUNDED_SAMPLES = 96,
  SCALED_STARTS = 9 /* further guesses: the start times 1, 0.03, 30, 0.03^2 and so on */
};

typedef struct {
  pp_root_search *search;
  pp_face face;
  pp_equilibrium_system equations;
  /* A queue of boxes, from `next` to `end`. The undecided ones are moved to the first `open`
   * places. */
  pp_range *boxes;
  size_t open, next, end;
} searcher;

static pp_range *box_at(const searcher *s, size_t k) { return s->boxes + k * s->equations.columns; }

static double size_of(const searcher *s, const double *point, size_t i) {
  const double start = fabs(s->search->problem->start[i]);
  if (point[i] != 0) return fabs(point[i]);
  return start != 0 ? start : 1;
}

static bool solve(const searcher *s, size_t held, int iterations, double *point) {
  pp_point scale;
  for (size_t i = 0; i < s->equations.n; i++) scale[i] = size_of(s, point, i);
  const pp_nonlinear_system system = pp_as_nonlinear_system(&s->equations);
  return pp_newton(&system, scale, held, iterations, point);
}

/* Whether a root is in the region, and has just the face's absent species at 0. Being absent is not
 * enough for a species whose rate per head is infinite or undefined there. */
static bool is_on_face(const searcher *s, const double *point) {
  const pp_state_box *region = s->search->region;
  pp_vector rates;
  pp_system_derivative(s->search->system, 0, point, rates);
  for (size_t i = 0; i < s->equations.n; i++) {
    const double slack = 1e-12 * fabs(point[i]);
    if (point[i] + slack < region->low[i] || point[i] - slack > region->high[i]) return false;
    if (s->face.absent >> i & 1 ? rates[i] != 0 : isnan(rates[i])) return false;
    if (s->face.present >> i & 1 && point[i] == 0) return false;
  }
  return true;
}

static double separation(const searcher *s, const double *a, const double *b) {
  double worst = 0;
  for (size_t i = 0; i < s->equations.n; i++)
    if (a[i] != b[i]) worst = pp_max(worst, fabs(a[i] - b[i]) / pp_max(fabs(a[i]), fabs(b[i])));
  return worst;
}

/* Rounding smears a multiple root, so two points are one if the rates are also 0 between them. */
static bool is_known(const searcher *s, const double *point) {
  for (size_t k = 0; k < s->search->count; k++) {
    const double *root = s->search->roots[k];
    const double apart = separation(s, root, point);
    pp_point between;
    for (size_t i = 0; i < s->equations.n; i++)
      between[i] = root[i] + PP_ODD_SHARE * (point[i] - root[i]);
    if (apart < SAME_ROOT || (apart < BLURRED_ROOT && pp_is_equilibrium(&s->equations, between)))
      return true;
  }
  return false;
}

/* Whether rounding, or a line of equilibria, leaves a coordinate no different from 0. */
static bool may_be_zero(const searcher *s, const double *point, size_t i) {
  pp_point moved;
  memcpy(moved, point, sizeof moved);
  moved[i] *= PP_ODD_SHARE;
  if (point[i] == 0 || !pp_is_equilibrium(&s->equations, moved)) return false;
  moved[i] = 0;
  return pp_is_equilibrium(&s->equations, moved);
}

/* Rounding can blur all the coordinates of a root at the origin together. The point is moved there
 * if there are also equilibria on the way: in a straight line or, if `bent`, along a nullcline. */
static void snap_to_origin(const searcher *s, double *point, bool bent) {
  static const double SHARES[] = {0, 0.3819, 0.7243};
  size_t largest = s->equations.columns ? s->equations.unknown[0] : 0;
  for (size_t j = 0; j < s->equations.columns; j++)
    if (fabs(point[s->equations.unknown[j]]) > fabs(point[largest]))
      largest = s->equations.unknown[j];
  if (!s->equations.columns || point[largest] == 0) return;
  for (size_t k = 0; k < PP_COUNT(SHARES); k++) {
    pp_point moved;
    memcpy(moved, point, sizeof moved);
    for (size_t j = 0; j < s->equations.columns; j++) moved[s->equations.unknown[j]] *= SHARES[k];
    const bool rests = bent && k ? solve(s, PP_NONE, QUICK_NEWTON, moved) &&
                                       fabs(moved[largest] / point[largest] - SHARES[k]) < 1e-6
                                 : pp_is_equilibrium(&s->equations, moved);
    if (!rests || !is_on_face(s, moved)) return;
  }
  for (size_t j = 0; j < s->equations.columns; j++) point[s->equations.unknown[j]] = 0;
}

static bool is_new(const searcher *s, double *point) {
  snap_to_origin(s, point, true);
  for (size_t j = 0; j < s->equations.columns; j++)
    if (may_be_zero(s, point, s->equations.unknown[j])) point[s->equations.unknown[j]] = 0;
  return is_on_face(s, point) && !is_known(s, point);
}

static void keep(const searcher *s, const double *point) {
  pp_root_search *search = s->search;
  if (search->count == PP_MOST_ROOTS)
    search->proven = false;
  else
    memcpy(search->roots[search->count++], point, sizeof(pp_point));
}

/* Whether there is still an equilibrium close by when one variable is moved, by either of two
 * amounts. These must clear the blur around a multiple root at 0, as of 1 - cos(x). */
static bool is_on_curve(const searcher *s, const double *point) {
  for (size_t k = 0; k < 2 * s->equations.columns; k++) {
    const size_t i = s->equations.unknown[k / 2];
    pp_point moved;
    memcpy(moved, point, sizeof moved);
    const double size = pp_max(size_of(s, point, i), may_be_zero(s, point, i) ? 0.03 : 0);
    int rests = 0;
    for (; rests < 2; rests++) {
      moved[i] += (k % 2 ? -ALONG_CURVE : ALONG_CURVE) * size;
      if (!solve(s, i, QUICK_NEWTON, moved) || !is_on_face(s, moved)) break;
    }
    if (rests == 2) return true;
  }
  return false;
}

static bool leads_to_new_root(const searcher *s, double *point) {
  if (!solve(s, PP_NONE, PP_SLOW_NEWTON, point) || !is_on_face(s, point) || is_known(s, point) ||
      pp_is_remote(&s->equations, s->search->problem->start, point))
    return false;
  snap_to_origin(s, point, false);
  if (is_on_curve(s, point)) {
    s->search->continuum = true;
    return false;
  }
  pp_sharpen(&s->equations, point);
  return is_new(s, point);
}

static void try_guess(const searcher *s, double *point) {
  if (leads_to_new_root(s, point)) keep(s, point);
}

/* Where to split a range: at 0, or else near its geometric mean. Towards 0 and infinity the
 * exponent doubles, so that a few splits cover every power of ten. The odd numbers keep the cuts
 * off round values, where roots often lie. */
static double cut(pp_range r) {
  if (r.low == r.high) return r.low;
  if (r.low < 0 && r.high > 0) return 0;
  if (r.low < 0) return -cut((pp_range){-r.high, -r.low});
  if (r.low == 0 && r.high == INFINITY) return 1.0371;
  if (r.low == 0) return r.high / pp_max(7.3, pp_max(r.high, 1 / r.high) * 0.93);
  if (r.high == INFINITY) return r.low * pp_max(7.3, pp_max(r.low, 1 / r.low) * 0.93);
  return pow(r.low, 0.51) * pow(r.high, 0.49);
}

static void centre_of(const searcher *s, const pp_range *box, double *point) {
  memset(point, 0, sizeof(pp_point));
  for (size_t j = 0; j < s->equations.columns; j++)
    point[s->equations.unknown[j]] =
        pp_holds(box[j], 0) && pp_largest(box[j]) < 1 / FARTHEST ? 0 : cut(box[j]);
}

static bool find_the_root(const searcher *s, const pp_range *box) {
  pp_point point;
  centre_of(s, box, point);
  if (!solve(s, PP_NONE, QUICK_NEWTON, point)) return false;
  for (size_t j = 0; j < s->equations.columns; j++) {
    const double x = point[s->equations.unknown[j]];
    if (pp_distance(box[j], x) > 1e-13 * fabs(x)) return false;
  }
  if (is_new(s, point)) keep(s, point);
  return true;
}

/* The column with the largest share in the spread of the residuals. Where the shares are unknown,
 * the wide columns take turns. PP_NONE if none can be split. */
static size_t column_to_split(const searcher *s, const pp_range *box, const double *shares) {
  size_t chosen = PP_NONE;
  double best = -1;
  for (size_t j = 0; j < s->equations.columns; j++) {
    const double largest = pp_largest(box[j]);
    const double share = isfinite(largest) ? pp_width(box[j]) / largest : 1;
    if (!(share > NARROWEST) || largest < 1 / FARTHEST || pp_distance(box[j], 0) > FARTHEST)
      continue;
    const double turn = fmod(0.618034 * (double)(s->next * (j + 1) + j), 1);
    const double score = isnan(shares[j]) ? share * (1 + turn) : shares[j] + 0.1 * share;
    if (score > best) chosen = j;
    best = pp_max(best, score);
  }
  return chosen;
}

static bool is_below_face(const searcher *s, const pp_range *box) {
  for (size_t j = 0; j < s->equations.columns; j++)
    if (s->face.present >> s->equations.unknown[j] & 1 && box[j].high <= 0) return true;
  return false;
}

static void examine(searcher *s, pp_range *box) {
  const size_t size = s->equations.columns * sizeof *box;
  pp_point shares;
  pp_verdict verdict = pp_prune(&s->equations, box, shares);
  /* The verdict is on the box as it was before it shrank. One that is now too small to split gets a
   * second test. */
  if (verdict == PP_ANY_ROOTS && column_to_split(s, box, shares) == PP_NONE)
    verdict = pp_prune(&s->equations, box, shares);
  if (verdict == PP_NO_ROOT || is_below_face(s, box)) return;
  if (verdict == PP_AT_MOST_ONE_ROOT && find_the_root(s, box)) return;
  const size_t j = column_to_split(s, box, shares);
  if (j == PP_NONE) {
    memmove(box_at(s, s->open++), box, size);
    return;
  }
  pp_range *lower = memcpy(box_at(s, s->end++), box, size);
  pp_range *upper = memcpy(box_at(s, s->end++), box, size);
  lower[j].high = upper[j].low = cut(box[j]);
}

static void sample_the_rest(searcher *s) {
  pp_root_search *search = s->search;
  const size_t m = s->equations.columns;
  memmove(box_at(s, s->open), box_at(s, s->next), (s->end - s->next) * m * sizeof *s->boxes);
  s->open += s->end - s->next;
  if (!s->open) return;
  search->proven = false;
  /* A guess may take a few dozen evaluations. */
  const double affordable = 2 + search->effort / (double)(20 * s->equations.tape.count + m * m * m);
  const size_t samples = (size_t)pp_min(
      pp_min((double)s->open, search->bounded ? BOUNDED_SAMPLES : SAMPLES), affordable);
  pp_point point = {0};
  for (size_t k = 0; k < SCALED_STARTS && (double)k < affordable; k++) {
    for (size_t j = 0; j < m; j++) {
      const size_t i = s->equations.unknown[j];
      const double start = search->problem->start[i];
      point[i] = (start != 0 ? start : 1) * pow(k % 2 ? 0.03 : 30, (double)((k + 1) >> 1));
    }
    try_guess(s, point);
  }
  for (size_t k = 0; k < samples; k++) {
    centre_of(s, box_at(s, k * s->open / samples), point);
    try_guess(s, point);
  }
}

bool pp_search_face(pp_context *context, pp_root_search *search, pp_face face) {
  searcher s = {.search = search, .face = face, .end = 1};
  search->count = 0;
  search->proven = true;
  search->continuum = false;
  if (!pp_equilibrium_system_init(context, &s.equations, search->problem, face, PP_NONE))
    return false;
  const size_t m = s.equations.columns;
  const size_t most =
      (size_t)pp_min(150 * pow(3, (double)m),
                     1 + search->effort / (double)(3 * s.equations.tape.count + m * m * m));
  if (!(s.boxes = pp_alloc(context, (2 * most + 1) * m, sizeof *s.boxes))) return false;
  for (size_t j = 0; j < m; j++) {
    const size_t i = s.equations.unknown[j];
    s.boxes[j] = (pp_range){search->region->low[i], search->region->high[i]};
  }
  while (s.next < s.end && s.next < most && context->halt == PP_RUNNING)
    examine(&s, box_at(&s, s.next++));
  sample_the_rest(&s);
  search->proven &= !search->continuum;
  pp_free(context, s.boxes);
  pp_equilibrium_system_free(&s.equations);
  return context->halt == PP_RUNNING;
}

bool pp_search_near(pp_context *context, pp_root_search *search, double *point) {
  searcher s = {.search = search,
                .face = pp_face_of(search->problem->model, search->region->low, point)};
  if (!pp_equilibrium_system_init(context, &s.equations, search->problem, s.face, PP_NONE))
    return false;
  const bool found = leads_to_new_root(&s, point);
  pp_equilibrium_system_free(&s.equations);
  return found;
}

bool pp_is_on_curve(pp_context *context, const pp_problem *problem, const pp_system *plain,
                    const double *state) {
  pp_state_box everywhere;
  pp_point point = {0};
  for (size_t i = 0; i < plain->n; i++) {
    everywhere.low[i] = -INFINITY;
    everywhere.high[i] = INFINITY;
    point[i] = state[i];
  }
  searcher s = {.search = &(pp_root_search){problem, plain, .region = &everywhere},
                .face = pp_face_of(problem->model, point, point)};
  if (!pp_equilibrium_system_init(context, &s.equations, problem, s.face, PP_NONE)) return false;
  const bool on_curve = is_on_curve(&s, point);
  pp_equilibrium_system_free(&s.equations);
  return on_curve;
}
