#include "cycles.h"

#include "equilibrium_system.h"

#include "underflow.h"

/* The gaps between two turns, as shares of the cycle's own size. A run is on a cycle if the gap is
 * within NOISE; or within CLOSURE and shrinking, since a slow spiral misses by the same share every
 * time. Within the last two, it is worth looking for a cycle and for a slow spiral. */
#define NOISE 1e-11
#define CLOSURE 1e-9
#define NEARLY_CLOSED 1e-6
#define SLOW_SPIRAL 1e-3
#define SAME_PERIOD 1e-6
#define LEAST_AMPLITUDE 1e-5 /* relative; a smaller swing is left to settle */
#define NEGLIGIBLE 1e-12     /* as a share of a species' largest size */

static const pp_maximum *recall(const pp_peak_history *h, size_t ago) {
  return &h->maxima[(h->count - 1 - ago) % PP_REMEMBERED];
}

/* Whether a species stayed negligible all the way between two maxima, and is too rare for its own
 * crowding to stop its fall. */
static bool is_dying(const pp_cycle_finder *f, size_t i, const pp_maximum *now,
                     const pp_maximum *before) {
  const double negligible = NEGLIGIBLE * f->largest[i];
  const double x = now->state[i];
  if (!f->plain->population[i] || x > before->state[i] || before->state[i] > negligible)
    return false;
  const pp_peak_history *h = &f->histories[i];
  for (size_t ago = 0; ago < h->count && ago < PP_REMEMBERED; ago++)
    if (recall(h, ago)->t >= before->t && recall(h, ago)->state[i] > negligible) return false;
  if (x < PP_NEAR_UNDERFLOW) return true;
  pp_vector halved;
  pp_vector rates[2];
  memcpy(halved, now->state, sizeof halved);
  for (size_t j = 0; j < f->plain->n; j++)
    if (halved[j] <= NEGLIGIBLE * f->largest[j] && f->plain->population[j]) halved[j] /= 2;
  pp_system_derivative(f->plain, 0, now->state, rates[0]);
  pp_system_derivative(f->plain, 0, halved, rates[1]);
  return fabs(rates[0][i] - 2 * rates[1][i]) <= 1e-6 * fabs(rates[0][i]);
}

/* The largest relative gap between the states at two maxima, counted back from the latest. It may
 * stop early, once that is above `enough`. */
static double gap(const pp_cycle_finder *f, const pp_peak_history *h, size_t later, size_t earlier,
                  double enough) {
  const pp_maximum *now = recall(h, later);
  const pp_maximum *before = recall(h, earlier);
  double worst = 0;
  for (size_t i = 0; i < f->plain->n && worst <= enough; i++) {
    if (f->largest[i] == 0 || is_dying(f, i, now, before)) continue;
    const double scale = f->plain->population[i] ? now->state[i] : f->largest[i];
    worst = fmax(worst, scale > 0 ? fabs(now->state[i] - before->state[i]) / scale : INFINITY);
  }
  return worst;
}

/* The range of the divergence over a box of the plane, with a factor's rate taken per head. */
static pp_range divergence(const pp_cycle_finder *f, const pp_state_box *box) {
  const pp_face face = {.present = pp_factors_within(f->problem->model, box->low)};
  const pp_range ranges[] = {{box->low[0], box->high[0]}, {box->low[1], box->high[1]}};
  pp_range sum = {-INFINITY, INFINITY};
  pp_equilibrium_system equations;
  if (pp_equilibrium_system_init(f->context, &equations, f->problem, face, PP_NONE) &&
      pp_bound_residuals(&equations, ranges, equations.tape.count)) {
    sum = (pp_range){0, 0};
    for (size_t i = 0; i < 2; i++) {
      const pp_range weight = face.present >> i & 1 ? ranges[i] : (pp_range){1, 1};
      const pp_range slope = equations.ranges[pp_jacobian_node(&equations, i, i)];
      sum = pp_combine(OP_ADD, sum, pp_combine(OP_MULTIPLY, weight, slope));
    }
  }
  pp_equilibrium_system_free(&equations);
  return sum;
}

/* Dulac: where the divergence keeps one sign there is no cycle. If it is negative all over a turn,
 * the run goes inwards, and by Poincare and Bendixson to the one equilibrium there. This decides
 * spirals that are too slow to follow. */
static bool spirals_inwards(pp_cycle_finder *f, pp_behavior *behavior) {
  pp_state_box box;
  for (size_t i = 0; i < 2; i++) {
    const pp_peak_history *h = &f->histories[i];
    if (!h->count || !h->minima) return false;
    const double maximum = recall(h, 0)->state[i];
    const double margin = 0.05 * (maximum - h->minimum);
    box.low[i] = fmax(h->minimum - margin, f->plain->population[i] ? h->minimum / 2 : -INFINITY);
    box.high[i] = maximum + margin;
  }
  f->spiral_tried = true;
  const pp_range range = divergence(f, &box);
  f->widening = range.low > 0;
  pp_equilibria inside;
  if (!(range.high < 0) || !pp_find_equilibria(f->context, f->problem, &box, &inside)) return false;
  pp_keep_equilibria_within(&box, 2, &inside);
  if (!inside.complete || inside.count != 1) return false;
  behavior->kind = PP_SETTLES;
  memcpy(behavior->state, inside.items[0].state, sizeof behavior->state);
  return true;
}

/* Lotka-Volterra's invariant closes every orbit, and the means are its centre. */
static void close_orbit(pp_cycle_finder *f, pp_behavior *behavior) {
  const double *p = f->problem->parameters;
  behavior->mean[0] = p[PP_GAMMA] / p[PP_DELTA];
  behavior->mean[1] = p[PP_ALPHA] / p[PP_BETA];
  for (size_t i = 0; i < 2; i++) {
    const pp_peak_history *h = &f->histories[i];
    if (!h->count || !h->minima) return;
    behavior->min[i] = h->minimum;
    behavior->max[i] = recall(h, 0)->state[i];
  }
  f->measured = true;
}

/* The number of maxima in the cycle, or 0. One that is approached from alternate sides closes first
 * after two turns, so it is the shortest that nearly closes. The time of a turn must repeat as
 * well, which it does not on the way to a loop of saddles. */
static size_t count_maxima(const pp_cycle_finder *f, const pp_peak_history *h, double size) {
  for (size_t ago = 1; 2 * ago < h->count && ago <= PP_LONGEST_CYCLE; ago++) {
    const double miss = gap(f, h, 0, ago, NEARLY_CLOSED * size);
    if (miss > NEARLY_CLOSED * size) continue;
    const double period = recall(h, 0)->t - recall(h, ago)->t;
    const double previous = recall(h, ago)->t - recall(h, 2 * ago)->t;
    const bool closes = miss <= NOISE * size ||
                        (miss <= CLOSURE * size && miss < 0.99 * gap(f, h, ago, 2 * ago, INFINITY));
    return closes && fabs(period - previous) <= SAME_PERIOD * period ? ago : 0;
  }
  return 0;
}

bool pp_note_extreme(pp_cycle_finder *f, const pp_event *event, pp_behavior *behavior) {
  pp_peak_history *h = &f->histories[event->species];
  const double value = event->state[event->species];
  if (event->kind == PP_MINIMUM) {
    h->minimum = value;
    h->minima++;
  }
  if (event->kind != PP_MAXIMUM) return false;
  pp_maximum *now = &h->maxima[h->count++ % PP_REMEMBERED];
  now->t = event->t;
  memcpy(now->state, event->state, f->plain->n * sizeof(double));
  if (h->count < 2) return false;
  size_t maxima = 1;
  if (f->plain->model->conservative) {
    close_orbit(f, behavior);
  } else {
    const double largest = f->largest[event->species];
    const double size =
        (value - h->minimum) / (f->plain->population[event->species] ? value : largest);
    if (!(size > LEAST_AMPLITUDE)) return false;
    if (f->plain->n == 2 && !f->spiral_tried && gap(f, h, 0, 1, INFINITY) < SLOW_SPIRAL * size &&
        spirals_inwards(f, behavior))
      return true;
    maxima = f->widening ? 0 : count_maxima(f, h, size);
    if (!maxima) {
      f->widening &= gap(f, h, 0, 1, INFINITY) < SLOW_SPIRAL * size;
      return false;
    }
  }
  behavior->kind = PP_CYCLES;
  behavior->period = now->t - recall(h, maxima)->t;
  memcpy(behavior->state, now->state, f->plain->n * sizeof(double));
  return true;
}
