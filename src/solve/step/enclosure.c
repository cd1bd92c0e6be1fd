#include "enclosure.h"

#include "dense_step.h"
#include "interval_search.h"
#include "smoothness.h"
#include "switch_location.h"

enum { SAMPLES = 16 };

/* Chebyshev's points, (1 - cos(pi j / 15)) / 2. */
static const double SHARES[SAMPLES] = {
    0,    0.010926199633097156, 0.04322727117869957, 0.09549150281252627, 0.16543469682057088,
    0.25, 0.3454915028125263,   0.44773576836617324, 0.5522642316338268,  0.6545084971874737,
    0.75, 0.834565303179429,    0.9045084971874737,  0.9567727288213004,  0.9890738003669028,
    1};

/* The most by which a polynomial of a step may change a logarithm and still show its population. */
#define WIDEST_LOGARITHM 6

void pp_enclosure_free(pp_context *context, pp_step_enclosure *enclosure) {
  pp_free(context, enclosure->samples);
}

/* Makes room, gives every node its present value as its range, and marks the active ones. */
static bool begin(const pp_stepper *stepper) {
  pp_step_enclosure *enclosure = stepper->enclosure;
  const pp_system *system = &stepper->system;
  const pp_compiled_rates *compiled = system->compiled;
  const size_t count = compiled->count;
  if (count > enclosure->room) {
    pp_free(stepper->context, enclosure->samples);
    enclosure->samples = pp_alloc(stepper->context, count,
                                  (SAMPLES + 1) * sizeof(double) + sizeof(pp_range) + sizeof(bool));
    enclosure->room = enclosure->samples ? count : 0;
    if (!enclosure->samples) return false;
    enclosure->unseen = enclosure->samples + count * SAMPLES;
    enclosure->ranges = (pp_range *)(enclosure->unseen + count);
    enclosure->active = (bool *)(enclosure->ranges + count);
  }
  enclosure->sampled = 0;
  for (size_t k = 0; k < count; k++) {
    enclosure->ranges[k] = (pp_range){system->values[k], system->values[k]};
    enclosure->unseen[k] = 0;
  }
  if (!compiled->switch_count) return true;
  memset(enclosure->active, 0, count);
  for (size_t i = 0; i < system->n; i++) enclosure->active[compiled->outputs[i]] = true;
  for (size_t k = 0; k < compiled->condition_count + compiled->approach_count; k++)
    enclosure->active[compiled->watched[k]] = true;
  for (size_t k = compiled->live.length; k-- > 0;) {
    const pp_instruction *at = &compiled->live.instructions[k];
    if (!enclosure->active[at->result]) continue;
    const bool chooses = at->operation == OP_SELECT;
    enclosure->active[at->a] |= !chooses || system->values[at->c] != 0;
    enclosure->active[at->b] |= !chooses || system->values[at->c] == 0;
    enclosure->active[at->c] = true;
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
static pp_range intersect(pp_range r, pp_range other) {
  const pp_range both = {pp_max(other.low, r.low), pp_min(other.high, r.high)};
  return both.low <= both.high ? both : r;
}

/* The range of a coordinate up to theta, by Horner's rule on intervals. */
static pp_range crude_range(const pp_dense_step *step, size_t i, double theta) {
  pp_range r = {0, 0};
  for (size_t k = step->degree; k > 0; k--)
    r = (pp_range){pp_min(r.low + step->c[i][k], 0) * theta,
                   pp_max(r.high + step->c[i][k], 0) * theta};
  return (pp_range){step->c[i][0] + r.low, step->c[i][0] + r.high};
}

static void bound_inputs(pp_step_enclosure *enclosure, const pp_stepper *stepper, double theta,
                         bool sampled) {
  const pp_system *system = &stepper->system;
  const pp_dense_step *step = &stepper->step;
  for (size_t i = 0; i < system->n; i++) {
    pp_range z = crude_range(step, i, theta);
    if (sampled) {
      double *row = enclosure->samples + i * SAMPLES;
      pp_step_sample_shares(step, i, SHARES, SAMPLES, theta, row);
      z = intersect(z, range_of(row));
      for (size_t j = 0; j < SAMPLES; j++) row[j] = pp_system_value(system, i, row[j]);
    }
    enclosure->ranges[i] =
        (pp_range){pp_system_value(system, i, z.low), pp_system_value(system, i, z.high)};
    const bool too_wide = system->coordinate[i] == PP_LOGARITHM && pp_width(z) > WIDEST_LOGARITHM;
    enclosure->unseen[i] = too_wide ? enclosure->ranges[i].high : 0;
  }
  const double end = step->t + theta * step->h;
  enclosure->ranges[system->n] = (pp_range){pp_min(step->t, end), pp_max(step->t, end)};
}

static void sample_nodes(pp_step_enclosure *enclosure, pp_stepper *stepper, double theta) {
  const pp_system *system = &stepper->system;
  const pp_compiled_rates *compiled = system->compiled;
  for (size_t j = 0; j < SAMPLES; j++)
    enclosure->samples[system->n * SAMPLES + j] =
        stepper->step.t + SHARES[j] * theta * stepper->step.h;
  for (size_t k = system->n + 1; k < compiled->count && enclosure->sampled == 0; k++)
    for (size_t j = 0; j < SAMPLES; j++) enclosure->samples[k * SAMPLES + j] = system->values[k];
  pp_program_run_rows(&compiled->smooth, stepper->step.isa, SAMPLES, SAMPLES, enclosure->samples);
  enclosure->sampled = theta;
  stepper->counts.uncharged += SAMPLES * (int64_t)system->model->cost;
}

static double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/* The unseen variation that a smooth node inherits from its operands. For a function, its slope is
 * taken to be at most 8 times its mean slope. */
static double propagate_unseen(const pp_step_enclosure *enclosure, const pp_node *node,
                               pp_range own) {
  const pp_range a = enclosure->ranges[node->a];
  const pp_range b = enclosure->ranges[node->b];
  const double da = enclosure->unseen[node->a];
  const double db = enclosure->unseen[node->b];
  if (da == 0 && db == 0) return 0;
  switch (node->operation) {
  case OP_ADD:
  case OP_SUBTRACT: return da + db;
  case OP_NEGATE:
  case OP_SIN:
  case OP_COS: return da;
  case OP_SELECT: return enclosure->ranges[node->c].low != 0 ? da : db;
  case OP_MULTIPLY: return times(pp_largest(a), db) + times(pp_largest(b), da);
  case OP_DIVIDE: return (da + times(pp_largest(own), db)) / pp_distance(b, 0);
  default: return 8 * pp_width(own) * (times(da, 1 / pp_width(a)) + times(db, 1 / pp_width(b)));
  }
}

static bool may_flip(const pp_step_enclosure *enclosure, const pp_system *system, pp_ref ref) {
  const pp_node *node = &system->compiled->tape.nodes[ref];
  if (!pp_is_switch(&system->compiled->tape, node) || !enclosure->active[ref]) return false;
  const pp_range sides = pp_bound(node, enclosure->ranges);
  return sides.low != system->values[ref] || sides.high != system->values[ref];
}

/* x / (x + y) cannot be bounded once both have underflowed. Its last value then stands in. */
static bool is_underflowing(const pp_step_enclosure *enclosure, const pp_compiled_rates *compiled,
                            const pp_node *node) {
  const pp_ref operand = pp_underflow_prone_operand(&compiled->tape, node);
  return compiled->extended && operand != NO_NODE &&
         pp_largest(enclosure->ranges[operand]) < PP_NEAR_UNDERFLOW;
}

/* Whether the step hides nothing up to theta. Intervals forget that x - y is small when x and y
 * move together, so with `sampled` the ranges are narrowed by samples. That costs more, and
 * `worth_sampling` is set if it might change the answer. */
static bool step_is_smooth(pp_step_enclosure *enclosure, pp_stepper *stepper, double theta,
                           bool sampled, bool *worth_sampling) {
  const pp_system *system = &stepper->system;
  const pp_compiled_rates *compiled = system->compiled;
  const uint64_t time = (uint64_t)1 << system->n;
  bound_inputs(enclosure, stepper, theta, sampled);
  if (sampled) sample_nodes(enclosure, stepper, theta);
  stepper->counts.uncharged += 4 * (int64_t)system->model->cost;
  for (size_t i = 0; i < system->n; i++) *worth_sampling |= enclosure->unseen[i] > 0;
  for (size_t k = 0; k < compiled->smooth.length; k++) {
    const pp_ref ref = compiled->smooth.instructions[k].result;
    const pp_node *node = &compiled->tape.nodes[ref];
    if (compiled->underflow_prone && is_underflowing(enclosure, compiled, node)) {
      enclosure->ranges[ref] = (pp_range){system->values[ref], system->values[ref]};
      enclosure->unseen[ref] = 0;
      continue;
    }
    pp_range own = pp_bound(node, enclosure->ranges);
    const bool smooth = pp_is_smooth(node, enclosure->ranges, own, PP_DENSELY_SAMPLED);
    const double hidden =
        smooth ? pp_min(propagate_unseen(enclosure, node, own), pp_width(own)) : pp_width(own);
    *worth_sampling |=
        !smooth && (node->inputs != time || compiled->tape.nodes[node->a].degree > 1);
    if (sampled && hidden < pp_width(own)) {
      const pp_range seen = range_of(enclosure->samples + (size_t)ref * SAMPLES);
      own = intersect(own, (pp_range){seen.low - hidden, seen.high + hidden});
    }
    enclosure->ranges[ref] = own;
    enclosure->unseen[ref] = hidden;
  }
  const double h = fabs(theta * stepper->step.h);
  for (size_t i = 0; i < system->n; i++) {
    const double hidden = enclosure->unseen[compiled->outputs[i]];
    if (hidden != 0 &&
        !(h * hidden <=
          pp_allowed_error(stepper, i, pp_step_coordinate(&stepper->step, i, theta), h)))
      return false;
  }
  /* A switch that may flip must be one that samples can find. */
  for (size_t k = 0; compiled->switch_count && k < compiled->live.length; k++) {
    const pp_instruction *at = &compiled->live.instructions[k];
    const double hidden = enclosure->unseen[at->a] + enclosure->unseen[at->b];
    if (hidden != 0 && may_flip(enclosure, system, at->result) &&
        !(hidden <
          1e-9 * (pp_width(enclosure->ranges[at->a]) + pp_width(enclosure->ranges[at->b]))))
      return false;
  }
  return true;
}

static bool hides_nothing(void *data, double theta) {
  pp_stepper *stepper = data;
  bool worth_sampling = false;
  if (step_is_smooth(stepper->enclosure, stepper, theta, false, &worth_sampling)) return true;
  return worth_sampling &&
         step_is_smooth(stepper->enclosure, stepper, theta, true, &worth_sampling);
}

double pp_smooth_share(pp_stepper *stepper) {
  const double precision = 1.25;
  if (!begin(stepper)) return NAN;
  const double least = pp_max(pp_smallest_step(stepper->t) / fabs(stepper->step.h), 1e-100);
  return pp_search_longest(hides_nothing, stepper, least, 1, precision);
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
static double find_flip(const pp_step_enclosure *enclosure, pp_stepper *stepper,
                        const pp_instruction *at) {
  const pp_dense_step *step = &stepper->step;
  double c[SAMPLES];
  double shares[SAMPLES];
  for (size_t j = 0; j < SAMPLES; j++)
    c[j] = enclosure->samples[at->a * SAMPLES + j] -
           (at->operation == OP_FLOOR ? 0 : enclosure->samples[at->b * SAMPLES + j]);
  interpolate(c);
  size_t count = SAMPLES - 2;
  if (isfinite(c[SAMPLES - 1]))
    count = pp_polynomial_turns(c, SAMPLES - 1, 1, shares);
  else
    memcpy(shares, SHARES + 1, count * sizeof *shares);
  pp_switch_sample before = pp_sample_switch(stepper, at, step->t);
  for (size_t k = 0; k <= count && !before.flipped; k++) {
    const pp_switch_sample next = pp_sample_switch(
        stepper, at, k < count ? step->t + shares[k] * step->theta_end * step->h : step->t_end);
    if (next.flipped) return pp_locate_flip(stepper, at, before, next);
    before = next;
  }
  return before.flipped ? before.t : NAN;
}

double pp_next_switch(pp_stepper *stepper) {
  pp_step_enclosure *enclosure = stepper->enclosure;
  const pp_dense_step *step = &stepper->step;
  const pp_program *live = &stepper->system.compiled->live;
  double first = NAN;
  for (const pp_instruction *at = live->instructions; at < live->instructions + live->length;
       at++) {
    if (!may_flip(enclosure, &stepper->system, at->result)) continue;
    if (enclosure->sampled != step->theta_end) {
      bound_inputs(enclosure, stepper, step->theta_end, true);
      sample_nodes(enclosure, stepper, step->theta_end);
    }
    const double t = find_flip(enclosure, stepper, at);
    const bool earlier = step->h > 0 ? t < first : t > first;
    if (isnan(first) || earlier) first = t;
  }
  return first;
}

bool pp_rate_noise(pp_stepper *stepper, double *noise) {
  pp_step_enclosure *enclosure = stepper->enclosure;
  const pp_system *system = &stepper->system;
  const pp_compiled_rates *compiled = system->compiled;
  if (!begin(stepper)) return false;
  for (size_t i = 0; i <= system->n; i++) {
    const bool logarithm = i < system->n && system->coordinate[i] == PP_LOGARITHM;
    const double z = i < system->n ? stepper->z[i] + stepper->attempt.dz[i] : stepper->step.t_end;
    const double x = logarithm ? pp_system_value(system, i, z) : z;
    const double blur = DBL_EPSILON * fabs(x) * (logarithm ? 2 + fabs(z) : 1);
    enclosure->ranges[i] = (pp_range){x - blur, x + blur};
  }
  for (size_t k = 0; k < compiled->smooth.length; k++) {
    const pp_ref ref = compiled->smooth.instructions[k].result;
    enclosure->ranges[ref] = pp_bound(&compiled->tape.nodes[ref], enclosure->ranges);
  }
  for (size_t i = 0; i < system->n; i++)
    noise[i] = pp_width(enclosure->ranges[compiled->outputs[i]]);
  return true;
}
