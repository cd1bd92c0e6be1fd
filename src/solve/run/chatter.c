#include "chatter.h"

enum { MOST_HASTY = 100, WINDOW = 2000 };

/* Shares of the run: for a flip there and back to suggest a slide, for a flip to count as no
 * progress, and for a window of returns to be hopeless. */
#define SLIDE 1e-7
#define HASTE 1e-11
#define HOPELESS 1e-4

uint64_t pp_hash_sides(const pp_system *system) {
  const pp_plan *plan = system->plan;
  uint64_t hash = 1 + plan->push_count;
  for (size_t k = 0; k < plan->live.length; k++) {
    const pp_ref ref = plan->live.instructions[k].result;
    if (!pp_is_switch(&plan->tape, &plan->tape.nodes[ref])) continue;
    hash = (hash ^ pp_bits(system->values[ref])) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 32;
  }
  return hash;
}

static bool is_within(const pp_stepper *stepper, double t, double share) {
  return fabs(stepper->t - t) < share * fabs(stepper->span) + 64 * pp_smallest_step(t);
}

static bool gets_nowhere(pp_chatter *chatter, const pp_stepper *stepper, uint64_t sides) {
  bool returns = false;
  for (size_t k = 0; k < PP_REMEMBERED_FLIPS; k++) returns |= chatter->sides[k] == sides;
  chatter->hasty = is_within(stepper, chatter->times[0], HASTE) ? chatter->hasty + returns : 0;
  if (returns && chatter->returns++ % WINDOW == 0) {
    if (chatter->returns > 1 && is_within(stepper, chatter->window_start, HOPELESS)) return true;
    chatter->window_start = stepper->t;
  }
  return chatter->hasty > MOST_HASTY;
}

/* A harvest that stops at x = 0 must leave 0, and not the rounding beyond it, which could grow. So
 * a variable that has all but stopped at its level is put on it, if it rests there. */
static void come_to_rest(pp_stepper *stepper, size_t i, const double *before) {
  const pp_system *system = &stepper->system;
  const pp_plan *plan = system->plan;
  const double z = stepper->z[i];
  for (size_t k = 0; system->coordinate[i] == PP_PLAIN && k < plan->count; k++) {
    const pp_node *node = &plan->tape.nodes[k];
    const pp_ref level = node->a == i ? node->b : node->a;
    if (!pp_is_switch(&plan->tape, node) || before[k] == system->values[k] ||
        (node->a != i && node->b != i) || plan->tape.nodes[level].inputs)
      continue;
    stepper->z[i] = system->values[level];
    stepper->carry[i] = 0;
    pp_system_switch(system, stepper->t, stepper->z);
    if (system->values[plan->outputs[i]] == 0) return;
    stepper->z[i] = z;
    pp_system_switch(system, stepper->t, stepper->z);
  }
}

pp_ending pp_flip_switches(pp_context *context, pp_chatter *chatter, pp_stepper *stepper,
                           double *scratch) {
  pp_system *system = &stepper->system;
  pp_vector rates;
  pp_system_derivative(system, stepper->t, stepper->z, rates);
  memcpy(scratch, system->values, system->plan->count * sizeof *scratch);
  pp_system_switch(system, stepper->t, stepper->z);
  bool changed = false;
  for (size_t i = 0; i < stepper->n; i++) {
    const double rate = system->values[system->plan->outputs[i]];
    changed |= rate != rates[i];
    if (fabs(rate) < 1e-9 * fabs(rates[i])) come_to_rest(stepper, i, scratch);
  }
  chatter->thrown_back =
      changed && chatter->sides[0] && is_within(stepper, chatter->times[0], SLIDE);
  const uint64_t sides = pp_hash_sides(system);
  if (gets_nowhere(chatter, stepper, sides)) return PP_CHATTERING;
  const bool bounces = sides == chatter->sides[1] && is_within(stepper, chatter->times[1], SLIDE);
  memmove(chatter->sides + 1, chatter->sides, sizeof chatter->sides - sizeof sides);
  chatter->sides[0] = sides;
  chatter->times[1] = chatter->times[0];
  chatter->times[0] = stepper->t;
  const bool alive = pp_system_slips(system)
                         ? pp_system_reshape(context, system)
                         : !bounces || pp_system_slide(context, system, scratch);
  return alive ? PP_OK : PP_HALTED;
}
