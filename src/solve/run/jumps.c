#include "jumps.h"

#include "compiled_rates.h"

/* Conditions that keep firing within this share of the run would never let it go on, as with a ball
 * that bounces ever faster. Every jump may fire twice at one instant, but only four such bounces
 * are followed. */
#define NO_PROGRESS 1e-10
enum { MOST_REPEATS = 2 * PP_MAX_JUMPS, SCORE_OF_A_BOUNCE = MOST_REPEATS / 4 };

uint64_t pp_conditions_at(const pp_system *system, double t, const double *z) {
  pp_system_switch(system, t, z);
  uint64_t truths = 0;
  for (size_t k = 0; k < system->compiled->condition_count; k++)
    truths |= (uint64_t)(fabs(system->values[system->compiled->watched[k]]) > 0) << k;
  return truths;
}

const char *pp_jumps_start(pp_jump_state *jumps, const pp_problem *problem,
                           const pp_stepper *stepper) {
  *jumps = (pp_jump_state){.schedule = pp_schedule_open(problem, stepper->system.formula_values),
                           .held = pp_conditions_at(&stepper->system, stepper->t, stepper->z),
                           .last_firing = -INFINITY};
  return pp_schedule_fault(&jumps->schedule);
}

static void read_state(const pp_stepper *stepper, double *state) {
  for (size_t i = 0; i < stepper->n; i++)
    state[i] = pp_system_value(&stepper->system, i, stepper->z[i]);
}

/* `values` has the formulas' nodes just before the jump. Returns whether the species changed. */
static bool assign(pp_stepper *stepper, const pp_assignment *assignment, const double *values) {
  pp_system *system = &stepper->system;
  const size_t i = assignment->variable;
  const double x = values[assignment->value];
  const double factor = assignment->factor == NO_NODE ? NAN : values[assignment->factor];
  const bool logarithm = system->coordinate[i] == PP_LOGARITHM;
  /* A species that is too small for a double is scaled through its logarithm. */
  if (logarithm && x < PP_NEAR_UNDERFLOW && factor > 0 && factor <= DBL_MAX) {
    stepper->z[i] += log(factor);
    return factor != 1;
  }
  if (x == values[i] && !logarithm) return false;
  const bool declared = system->model->declared >> i & 1;
  const bool dies =
      system->population[i] && !system->provisional[i] && (x < 0 || (x == 0 && declared));
  stepper->z[i] = pp_system_set_start(system, i, dies ? 0 : x);
  stepper->carry[i] = 0;
  if (dies) system->coordinate[i] = PP_EXTINCT;
  return system->start[i] != values[i];
}

static pp_ending report(const pp_stepper *stepper, const pp_observer *observer, uint32_t changed) {
  pp_vector state;
  read_state(stepper, state);
  for (size_t i = 0; observer->event && i < stepper->n; i++) {
    if (!(changed >> i & 1)) continue;
    if (!observer->event(observer->data, &(pp_event){PP_JUMP, i, stepper->t, state}))
      return PP_STOPPED;
    if (stepper->system.coordinate[i] == PP_EXTINCT &&
        !observer->event(observer->data, &(pp_event){PP_EXTINCTION, i, stepper->t, state}))
      return PP_STOPPED;
  }
  return PP_OK;
}

/* A jump ends any slide, and may change the coordinates. */
static bool needs_new_rates(const pp_system *system) {
  return system->compiled->approach_count ||
         memcmp(system->coordinate, system->compiled->coordinate,
                system->n * sizeof(pp_coordinate)) != 0;
}

static pp_ending apply(const pp_jump *jump, pp_stepper *stepper, const pp_observer *observer,
                       pp_jump_result *result) {
  pp_system *system = &stepper->system;
  const pp_tape *tape = &system->model->formulas->tape;
  double *values = system->formula_values;
  read_state(stepper, values);
  values[stepper->n] = stepper->t;
  pp_tape_evaluate(tape, tape->count, values);
  stepper->counts.uncharged += 4 + (int64_t)tape->count / 16;
  for (size_t k = 0; k < jump->assignment_count; k++) {
    if (isfinite(values[jump->assignments[k].value])) continue;
    result->fault = pp_tape_fault(tape, values, jump->assignments[k].value);
    return result->fault ? PP_UNDEFINED : PP_DIVERGED;
  }
  uint32_t changed = 0;
  for (size_t k = 0; k < jump->assignment_count; k++) {
    const uint32_t species = 1U << jump->assignments[k].variable;
    result->assigned |= species;
    if (assign(stepper, &jump->assignments[k], values)) changed |= species;
  }
  if (needs_new_rates(system) && !pp_system_recompile(stepper->context, system)) return PP_HALTED;
  return report(stepper, observer, changed);
}

/* The conditions that have become true since they were last seen. */
static uint64_t find_risen(pp_jump_state *jumps, const pp_stepper *stepper) {
  const uint64_t before = jumps->held;
  jumps->held = pp_conditions_at(&stepper->system, stepper->t, stepper->z);
  if (jumps->about_to_slide) jumps->held |= before;
  jumps->about_to_slide = false;
  return jumps->held & ~before;
}

/* Notes that a condition fires, and returns whether they have done so too often in no time. */
static bool fires_endlessly(pp_jump_state *jumps, const pp_stepper *stepper) {
  const double gap = stepper->t - jumps->last_firing;
  jumps->last_firing = stepper->t;
  if (gap < NO_PROGRESS * stepper->span + 64 * pp_smallest_step(stepper->t))
    jumps->repeats += gap > 0 ? SCORE_OF_A_BOUNCE : 1;
  else
    jumps->repeats = 0;
  return jumps->repeats > MOST_REPEATS;
}

/* In the order of the text; then again for the conditions that those jumps made true. */
pp_jump_result pp_apply_jumps(pp_jump_state *jumps, pp_stepper *stepper,
                              const pp_observer *observer) {
  pp_jump_result result = {PP_OK, 0, NULL};
  pp_schedule *schedule = &jumps->schedule;
  const double now = stepper->t + pp_time_slack(schedule, stepper->t);
  uint64_t risen = find_risen(jumps, stepper);
  if (!risen && schedule->next > now) return result;
  do {
    if (risen && fires_endlessly(jumps, stepper)) return (pp_jump_result){PP_CHATTERING, 0, NULL};
    pp_due_jumps due = pp_take_due_jumps(schedule, now, risen);
    for (const pp_jump *jump; (jump = pp_next_due_jump(&due));) {
      result.ending = apply(jump, stepper, observer, &result);
      if (result.ending != PP_OK) return result;
    }
    risen = find_risen(jumps, stepper);
  } while (risen);
  pp_schedule_plan(schedule);
  stepper->counts.uncharged += pp_schedule_cost(schedule);
  return result;
}
