#include "enclosure.h"

#include "switch_location.h"
#include "interval_search.h"
#include "dense_step.h"
#include "smoothness.h"

enum { SAMPLES = 16 };

/* Chebyshev's points, (1 - cos(pi j / 15)) / 2. */
static const double SHARES[SAMPLES] = {
    0,    0.010926199633097156, 0.04322727117869957, 0.09549150281252627, 0.16543469682057088,
    0.25, 0.3454915028125263,   0.44773576836617324, 0.5522642316338268,  0.6545084971874737,
    0.75, 0.834565303179429,    0.9045084971874737,  0.9567727288213004,  0.9890738003669028,
    1};

/* The most by which a polynomial of a step may change a logarithm and still show its population. */
#define TAME_LOGARITHM 6

static bool begin(pp_lookout *l, const pp_system *system) {
  const pp_plan *plan = system->plan;
  const size_t count = plan->count;
  if (count > l->room) {
    pp_free(l->context, l->samples);
    l->samples = pp_alloc(l->context, count,
                          (SAMPLES + 1) * sizeof(double) + sizeof(pp_range) + sizeof(bool));
    l->room = l->samples ? count : 0;
    if (!l->samples) return false;
    l->doubts = l->samples + count * SAMPLES;
    l->ranges = (pp_range *)(l->doubts + count);
    l->active = (bool *)(l->ranges + count);
  }
  l->sampled = 0;
  for (size_t k = 0; k < count; k++) {
    l->ranges[k] = (pp_range){system->values[k], system->values[k]};
    l->doubts[k] = 0;
  }
  if (!plan->switch_count) return true;
  memset(l->active, 0, count);
  for (size_t i = 0; i < system->n; i++) l->active[plan->outputs[i]] = true;
  for (size_t k = 0; k < plan->condition_count + plan->push_count; k++)
    l->active[plan->watched[k]] = true;
  for (size_t k = plan->live.length; k-- > 0;) {
    const pp_instruction *at = &plan->live.instructions[k];
    if (!l->active[at->result]) continue;
    const bool chooses = at->operation == OP_SELECT;
    l->active[at->a] |= !chooses || system->values[at->c] != 0;
    l->active[at->b] |= !chooses || system->values[at->c] == 0;
    l->active[at->c] = true;
  }
  return true;
}

/* The samples' range, with room for what their curvature allows between them. */
static pp_range range_of(const double *y) {
  pp_range r = {y[0], y[0]};
  double bend = 0;
  double slope = 0;
  for (size_t j = 1; j < SAMPLES; j++) {
    const double next = (y[j] - y[j - 1]) / (SHARES[j] - SHARES[j - 1]);
    if (j > 1) bend = pp_worse(bend, fabs(next - slope));
    slope = next;
    r = (pp_range){pp_min(r.low, y[j]), pp_max(r.high, y[j])};
  }
  const double margin = bend / 32 + 4 * DBL_EPSILON * pp_largest(r);
  return (pp_range){r.low - margin, r.high + margin};
}

/* A bound that is NaN is no bound. */
static pp_range meet(pp_range r, pp_range other) {
  const pp_range both = {pp_max(other.low, r.low), pp_min(other.high, r.high)};
  return both.low <= both.high ? both : r;
}

static pp_range crude_range(const pp_piece *piece, size_t i, double theta) {
  pp_range r = {0, 0};
  for (size_t k = piece->degree; k > 0; k--)
    r = (pp_range){pp_min(r.low + piece->c[i][k], 0) * theta,
                   pp_max(r.high + piece->c[i][k], 0) * theta};
  return (pp_range){piece->c[i][0] + r.low, piece->c[i][0] + r.high};
}

static void bound_inputs(pp_lookout *l, const pp_stepper *stepper, double theta, bool sampled) {
  const pp_system *system = &stepper->system;
  const pp_piece *piece = &stepper->piece;
  for (size_t i = 0; i < system->n; i++) {
    pp_range z = crude_range(piece, i, theta);
    if (sampled) {
      double *row = l->samples + i * SAMPLES;
      pp_piece_sample_shares(piece, i, SHARES, SAMPLES, theta, row);
      z = meet(z, range_of(row));
      for (size_t j = 0; j < SAMPLES; j++) row[j] = pp_system_value(system, i, row[j]);
    }
    l->ranges[i] =
        (pp_range){pp_system_value(system, i, z.low), pp_system_value(system, i, z.high)};
    const bool wild = system->coordinate[i] == PP_LOGARITHM && pp_width(z) > TAME_LOGARITHM;
    l->doubts[i] = wild ? l->ranges[i].high : 0;
  }
  const double end = piece->t + theta * piece->h;
  l->ranges[system->n] = (pp_range){pp_min(piece->t, end), pp_max(piece->t, end)};
}

static void sample_nodes(pp_lookout *l, pp_stepper *stepper, double theta) {
  const pp_system *system = &stepper->system;
  const pp_plan *plan = system->plan;
  for (size_t j = 0; j < SAMPLES; j++)
    l->samples[system->n * SAMPLES + j] = stepper->piece.t + SHARES[j] * theta * stepper->piece.h;
  for (size_t k = system->n + 1; k < plan->count && l->sampled == 0; k++)
    for (size_t j = 0; j < SAMPLES; j++) l->samples[k * SAMPLES + j] = system->values[k];
  pp_code_run_rows(&plan->smooth, stepper->piece.isa, SAMPLES, SAMPLES, l->samples);
  l->sampled = theta;
  stepper->extra_work += SAMPLES * (int64_t)system->model->cost;
}

static double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/* What a tame node takes over of its operands' doubts. */
static double carry_doubt(const pp_lookout *l, const pp_node *node, pp_range own) {
  const pp_range a = l->ranges[node->a];
  const pp_range b = l->ranges[node->b];
  const double da = l->doubts[node->a];
  const double db = l->doubts[node->b];
  if (da == 0 && db == 0) return 0;
  switch (node->operation) {
  case OP_ADD:
  case OP_SUBTRACT: return da + db;
  case OP_NEGATE:
  case OP_SIN:
  case OP_COS: return da;
  case OP_SELECT: return l->ranges[node->c].low != 0 ? da : db;
  case OP_MULTIPLY: return times(pp_largest(a), db) + times(pp_largest(b), da);
  case OP_DIVIDE: return (da + times(pp_largest(own), db)) / pp_distance(b, 0);
  default: return 8 * pp_width(own) * (times(da, 1 / pp_width(a)) + times(db, 1 / pp_width(b)));
  }
}

static bool may_flip(const pp_lookout *l, const pp_system *system, pp_ref ref) {
  const pp_node *node = &system->plan->tape.nodes[ref];
  if (!pp_is_switch(&system->plan->tape, node) || !l->active[ref]) return false;
  const pp_range sides = pp_bound(node, l->ranges);
  return sides.low != system->values[ref] || sides.high != system->values[ref];
}

/* Doubles cannot bound x / (x + y) once both have left them. Its last value stands in. */
static bool is_faint(const pp_lookout *l, const pp_plan *plan, const pp_node *node) {
  const pp_ref operand = pp_delicate_operand(&plan->tape, node);
  return plan->wide && operand != NO_NODE && pp_largest(l->ranges[operand]) < PP_FAINT;
}

/* Intervals forget that x - y is small when x and y move together; samples do not. `rough` is set
 * if they might change the verdict. */
static bool is_calm(pp_lookout *l, pp_stepper *stepper, double theta, bool sampled, bool *rough) {
  const pp_system *system = &stepper->system;
  const pp_plan *plan = system->plan;
  const uint64_t time = (uint64_t)1 << system->n;
  bound_inputs(l, stepper, theta, sampled);
  if (sampled) sample_nodes(l, stepper, theta);
  stepper->extra_work += 4 * (int64_t)system->model->cost;
  for (size_t i = 0; i < system->n; i++) *rough |= l->doubts[i] > 0;
  for (size_t k = 0; k < plan->smooth.length; k++) {
    const pp_ref ref = plan->smooth.instructions[k].result;
    const pp_node *node = &plan->tape.nodes[ref];
    if (plan->delicate && is_faint(l, plan, node)) {
      l->ranges[ref] = (pp_range){system->values[ref], system->values[ref]};
      l->doubts[ref] = 0;
      continue;
    }
    pp_range own = pp_bound(node, l->ranges);
    const bool tame = pp_is_smooth(node, l->ranges, own, PP_DENSELY_SAMPLED);
    const double doubt = tame ? pp_min(carry_doubt(l, node, own), pp_width(own)) : pp_width(own);
    *rough |= !tame && (node->inputs != time || plan->tape.nodes[node->a].degree > 1);
    if (sampled && doubt < pp_width(own)) {
      const pp_range seen = range_of(l->samples + (size_t)ref * SAMPLES);
      own = meet(own, (pp_range){seen.low - doubt, seen.high + doubt});
    }
    l->ranges[ref] = own;
    l->doubts[ref] = doubt;
  }
  const double h = fabs(theta * stepper->piece.h);
  for (size_t i = 0; i < system->n; i++) {
    const double doubt = l->doubts[plan->outputs[i]];
    if (doubt != 0 &&
        !(h * doubt <= pp_allowance(stepper, i, pp_piece_coordinate(&stepper->piece, i, theta), h)))
      return false;
  }
  /* A switch that may flip must be one that samples can find. */
  for (size_t k = 0; plan->switch_count && k < plan->live.length; k++) {
    const pp_instruction *at = &plan->live.instructions[k];
    const double doubt = l->doubts[at->a] + l->doubts[at->b];
    if (doubt != 0 && may_flip(l, system, at->result) &&
        !(doubt < 1e-9 * (pp_width(l->ranges[at->a]) + pp_width(l->ranges[at->b]))))
      return false;
  }
  return true;
}

typedef struct {
  pp_lookout *lookout;
  pp_stepper *stepper;
} inspection;

static bool hides_nothing(void *data, double theta) {
  const inspection *of = data;
  bool rough = false;
  return is_calm(of->lookout, of->stepper, theta, false, &rough) ||
         (rough && is_calm(of->lookout, of->stepper, theta, true, &rough));
}

double pp_trusted_share(pp_lookout *l, pp_stepper *stepper) {
  if (!begin(l, &stepper->system)) return NAN;
  const double least = pp_max(pp_smallest_step(stepper->t) / fabs(stepper->piece.h), 1e-100);
  return pp_search_longest(hides_nothing, &(inspection){l, stepper}, least, 1, 1.25);
}

/* The polynomial through the samples, by divided differences. */
static void interpolate(double *c) {
  for (size_t k = 1; k < SAMPLES; k++)
    for (size_t j = SAMPLES - 1; j >= k; j--)
      c[j] = (c[j] - c[j - 1]) / (SHARES[j] - SHARES[j - k]);
  for (size_t k = SAMPLES - 1; k-- > 0;)
    for (size_t j = k; j + 1 < SAMPLES; j++) c[j] -= SHARES[k] * c[j + 1];
}

/* The gap is monotone between its turns, so a flip shows at one of them or at the end. Where the
 * gap is undefined, the samples stand in for the turns. */
static double find_flip(const pp_lookout *l, pp_stepper *stepper, const pp_instruction *at) {
  const pp_piece *piece = &stepper->piece;
  double c[SAMPLES];
  double shares[SAMPLES];
  for (size_t j = 0; j < SAMPLES; j++)
    c[j] = l->samples[at->a * SAMPLES + j] -
           (at->operation == OP_FLOOR ? 0 : l->samples[at->b * SAMPLES + j]);
  interpolate(c);
  size_t count = SAMPLES - 2;
  if (isfinite(c[SAMPLES - 1]))
    count = pp_polynomial_turns(c, SAMPLES - 1, 1, shares);
  else
    memcpy(shares, SHARES + 1, count * sizeof *shares);
  pp_probe before = pp_probe_at(stepper, at, piece->t);
  for (size_t k = 0; k <= count && !before.flipped; k++) {
    const pp_probe next = pp_probe_at(
        stepper, at, k < count ? piece->t + shares[k] * piece->theta_end * piece->h : piece->t_end);
    if (next.flipped) return pp_locate_flip(stepper, at, before, next);
    before = next;
  }
  return before.flipped ? before.t : NAN;
}

double pp_next_switch(pp_lookout *l, pp_stepper *stepper) {
  const pp_piece *piece = &stepper->piece;
  const pp_code *live = &stepper->system.plan->live;
  double first = NAN;
  for (const pp_instruction *at = live->instructions; at < live->instructions + live->length;
       at++) {
    if (!may_flip(l, &stepper->system, at->result)) continue;
    if (l->sampled != piece->theta_end) {
      bound_inputs(l, stepper, piece->theta_end, true);
      sample_nodes(l, stepper, piece->theta_end);
    }
    const double t = find_flip(l, stepper, at);
    if (!isnan(t) && !((first - t) * copysign(1, piece->h) <= 0)) first = t;
  }
  return first;
}

bool pp_rate_noise(pp_lookout *l, pp_stepper *stepper, double *noise) {
  const pp_system *system = &stepper->system;
  const pp_plan *plan = system->plan;
  if (!begin(l, system)) return false;
  for (size_t i = 0; i <= system->n; i++) {
    const bool logarithm = i < system->n && system->coordinate[i] == PP_LOGARITHM;
    const double z = i < system->n ? stepper->z[i] + stepper->dz[i] : stepper->piece.t_end;
    const double x = logarithm ? pp_system_value(system, i, z) : z;
    const double blur = DBL_EPSILON * fabs(x) * (logarithm ? 2 + fabs(z) : 1);
    l->ranges[i] = (pp_range){x - blur, x + blur};
  }
  for (size_t k = 0; k < plan->smooth.length; k++) {
    const pp_ref ref = plan->smooth.instructions[k].result;
    l->ranges[ref] = pp_bound(&plan->tape.nodes[ref], l->ranges);
  }
  for (size_t i = 0; i < system->n; i++) noise[i] = pp_width(l->ranges[plan->outputs[i]]);
  return true;
}
