#include "chatter.h"

#include "sliding.h"

/* A flip that follows another within this share of a step suggests a slide. */
#define AT_ONCE 1e-7

/* A run ends as chattering after this many returns in a row, each within that share of the run. */
enum { MOST_IMMEDIATE_RETURNS = 100 };
#define IMMEDIATE 1e-11
/* It also does if a window of this many returns covers less than that share of the run: it would
 * then need 20 million in all. */
enum { WINDOW = 2000 };
#define LEAST_PROGRESS 1e-4

uint64_t pp_hash_sides(const pp_system *system) {
  const pp_compiled_rates *compiled = system->compiled;
  uint64_t hash = 1 + compiled->approach_count;
  for (size_t k = 0; k < compiled->live.length; k++) {
    const pp_ref ref = compiled->live.instructions[k].result;
    if (!pp_is_switch(&compiled->tape, &compiled->tape.nodes[ref])) continue;
    hash = (hash ^ pp_bits(system->values[ref])) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 32;
  }
  return hash;
}

static bool is_within(const pp_stepper *stepper, double t, double duration) {
  return fabs(stepper->t - t) < fabs(duration) + 64 * pp_smallest_step(t);
}

static bool gets_nowhere(pp_chatter *chatter, const pp_stepper *stepper, uint64_t sides) {
  bool returns = false;
  for (size_t k = 0; k < PP_REMEMBERED_FLIPS; k++) returns |= chatter->sides[k] == sides;
  if (!is_within(stepper, chatter->last_t, IMMEDIATE * stepper->span))
    chatter->immediate_returns = 0;
  else if (returns)
    chatter->immediate_returns++;
  if (returns) {
    if (chatter->returns % WINDOW == 0) {
      if (chatter->returns &&
          is_within(stepper, chatter->window_start, LEAST_PROGRESS * stepper->span))
        return true;
      chatter->window_start = stepper->t;
    }
    chatter->returns++;
  }
  return chatter->immediate_returns > MOST_IMMEDIATE_RETURNS;
}

/* The value of variable i at which a switch on it alone has just flipped: what the variable is
 * compared with, or 0 if it was there an instant ago, moving at `rate`. Otherwise NaN. */
static double level_of(const pp_stepper *stepper, const pp_node *node, size_t i, double rate) {
  const pp_system *system = &stepper->system;
  const pp_ref other = node->a == i ? node->b : node->a;
  if ((node->a == i || node->b == i) && !system->compiled->tape.nodes[other].inputs)
    return system->values[other];
  const double instant = IMMEDIATE * fabs(stepper->step.h) + 64 * pp_smallest_step(stepper->t);
  return fabs(stepper->z[i]) <= fabs(rate) * instant ? 0 : NAN;
}

/* The level of a switch on variable i alone that it has just crossed, or NaN. `rate_there` is set
 * to its rate on that level. The switches keep their sides. */
static double find_crossed_level(pp_stepper *stepper, size_t i, double old_rate,
                                 const double *before, double *rate_there) {
  const pp_system *system = &stepper->system;
  const pp_compiled_rates *compiled = system->compiled;
  const double z = stepper->z[i];
  for (size_t k = 0; system->coordinate[i] == PP_PLAIN && k < compiled->count; k++) {
    const pp_node *node = &compiled->tape.nodes[k];
    if (!pp_is_switch(&compiled->tape, node) || before[k] == system->values[k] ||
        node->inputs != (uint64_t)1 << i)
      continue;
    const double level = level_of(stepper, node, i, old_rate);
    if (isnan(level)) continue;
    pp_vector rates;
    stepper->z[i] = level;
    pp_system_derivative(system, stepper->t, stepper->z, rates);
    *rate_there = rates[i];
    const bool is_tie = system->values[node->a] == system->values[node->b];
    stepper->z[i] = z;
    pp_system_derivative(system, stepper->t, stepper->z, rates);
    if (is_tie) return level;
  }
  return NAN;
}

/* A harvest that stops at x = 0 must leave 0, and not the rounding beyond it, which could grow. So
 * a variable that rests or slides on a level is put exactly there. */
static void put_on_level(pp_stepper *stepper, size_t i, double level) {
  pp_vector rates;
  stepper->z[i] = level;
  stepper->carry[i] = 0;
  pp_system_derivative(&stepper->system, stepper->t, stepper->z, rates);
}

/* False on a halt. */
static bool try_slide(pp_stepper *stepper, const double *before, const double *levels) {
  pp_system *system = &stepper->system;
  if (!pp_system_slide(stepper->context, system, before)) return false;
  for (size_t i = 0; system->compiled->approach_count && i < stepper->n; i++)
    if (!isnan(levels[i]) && pp_tape_is(&system->compiled->tape, system->compiled->outputs[i], 0))
      put_on_level(stepper, i, levels[i]);
  return true;
}

static void remember(pp_chatter *chatter, uint64_t sides, double t) {
  memmove(chatter->sides + 1, chatter->sides, sizeof chatter->sides - sizeof sides);
  chatter->sides[0] = sides;
  chatter->last_t = t;
}

pp_ending pp_flip_switches(pp_chatter *chatter, pp_stepper *stepper, double *scratch) {
  pp_system *system = &stepper->system;
  pp_vector rates;
  pp_system_derivative(system, stepper->t, stepper->z, rates);
  memcpy(scratch, system->values, system->compiled->count * sizeof *scratch);
  pp_system_switch(system, stepper->t, stepper->z);
  bool changed = false;
  bool rests = false;
  pp_vector levels;
  for (size_t i = 0; i < stepper->n; i++) {
    levels[i] = NAN;
    if (system->values[system->compiled->outputs[i]] == rates[i]) continue;
    changed = true;
    double rate_there = NAN;
    levels[i] = find_crossed_level(stepper, i, rates[i], scratch, &rate_there);
    if (isnan(levels[i]) || rate_there != 0) continue;
    put_on_level(stepper, i, levels[i]);
    rests = true;
  }
  chatter->thrown_back = changed && chatter->sides[0] &&
                         is_within(stepper, chatter->last_t, AT_ONCE * stepper->step.h);
  const uint64_t sides = pp_hash_sides(system);
  if (gets_nowhere(chatter, stepper, sides)) return PP_CHATTERING;
  remember(chatter, sides, stepper->t);
  /* Where a run leaves a switch at a tangent, the error of a step's polynomial can throw it back
   * again and again. A shorter step has less. */
  if (chatter->thrown_back) stepper->h = fabs(stepper->step.h) / 4;
  const bool may_slide = (chatter->thrown_back || rests) && !pp_system_slide_has_ended(system);
  return !may_slide || try_slide(stepper, scratch, levels) ? PP_OK : PP_HALTED;
}
