/* Where both sides of a switch push towards it, the solution moves along it, with the one mixture
 * of the two rates that keeps it there (Filippov). That is a plan like any other. */
#include "plan.h"

#include "derive.h"

#define NUMBER(x) pp_tape_number(tape, x)
#define APPLY(operation, a, b) pp_tape_binary(tape, operation, a, b)

enum { MOST_ROOTS = PP_MAX_SPECIES + PP_MAX_PUSHES + 1 };

/* The rates and the earlier pushes on one side, then the gap between the switch's operands. */
typedef struct {
  pp_ref roots[MOST_ROOTS];
  pp_ref conditions[PP_MAX_JUMPS];
  pp_ref approach; /* the gap's derivative by time */
} side;

static bool copy_side(const pp_system *system, const double *sides, pp_ref gap, pp_tape *tape,
                      side *s) {
  const pp_plan *from = system->plan;
  const size_t n = system->n;
  memcpy(s->roots, from->outputs, n * sizeof(pp_ref));
  memcpy(s->roots + n, from->pushes, from->push_count * sizeof(pp_ref));
  pp_ref *own_gap = &s->roots[n + from->push_count];
  *own_gap = gap;
  const pp_copy_rules rules = {.fixed = system->p};
  if (!pp_tape_copy_more(&from->tape, &rules, sides, s->roots, n + from->push_count + 1, tape))
    return false;
  pp_ref direction[PP_MAX_SPECIES + 1];
  for (pp_ref i = 0; i < n; i++)
    direction[i] =
        from->coordinate[i] == PP_LOGARITHM ? APPLY(OP_MULTIPLY, i, s->roots[i]) : s->roots[i];
  direction[n] = NUMBER(1);
  return tape->context->halt == PP_RUNNING && pp_derive(tape, direction, own_gap, 1, &s->approach);
}

/* Copies the plan twice: with the switches that have flipped as they were, and as they are. */
static bool copy_sides(const pp_system *system, const double *before, pp_plan *plan, side *sides) {
  pp_tape *tape = &system->plan->tape;
  pp_ref first = 0;
  while (first < system->plan->count &&
         (!pp_is_switch(tape, &tape->nodes[first]) || before[first] == system->values[first]))
    first++;
  if (first == system->plan->count) return false;
  const pp_node flipped = tape->nodes[first];
  const pp_ref gap =
      flipped.operation == OP_FLOOR ? flipped.a : APPLY(OP_SUBTRACT, flipped.a, flipped.b);
  double *fixed = gap == NO_NODE ? NULL : pp_alloc(tape->context, tape->count, sizeof *fixed);
  bool copied = fixed;
  for (size_t s = 0; copied && s < 2; s++) {
    for (size_t k = 0; k < tape->count; k++)
      fixed[k] = k < system->plan->count && pp_is_switch(tape, &tape->nodes[k]) &&
                         before[k] != system->values[k]
                     ? (s ? system->values : before)[k]
                     : NAN;
    memcpy(sides[s].conditions, system->plan->watched, sizeof sides[s].conditions);
    copied = copy_side(system, fixed, gap, &plan->tape, &sides[s]) &&
             pp_tape_copy_more(tape, &(pp_copy_rules){.fixed = system->p}, fixed,
                               sides[s].conditions, plan->condition_count, &plan->tape);
  }
  pp_free(tape->context, fixed);
  return copied;
}

/* The sign of the first side's approach, or 0 unless the second's is the opposite. */
static double find_heading(const pp_system *system, const pp_tape *tape, const side *sides) {
  double *values = pp_alloc(tape->context, tape->count, sizeof *values);
  if (!values) return 0;
  pp_tape_bind(tape, tape->count, system->p, values);
  memcpy(values, system->values, (system->n + 1) * sizeof *values);
  pp_tape_evaluate(tape, tape->count, values);
  const double first = values[sides[0].approach];
  const double second = values[sides[1].approach];
  pp_free(tape->context, values);
  return (first > 0 && second < 0) - (first < 0 && second > 0);
}

static void mix(pp_plan *plan, const side *sides, double heading) {
  pp_tape *tape = &plan->tape;
  const size_t n = tape->variables;
  const pp_ref first = APPLY(OP_MULTIPLY, NUMBER(heading), sides[0].approach);
  const pp_ref second = APPLY(OP_MULTIPLY, NUMBER(-heading), sides[1].approach);
  const pp_ref both = APPLY(OP_ADD, first, second);
  for (size_t k = 0; k < n + plan->push_count; k++) {
    const pp_ref a = sides[0].roots[k];
    const pp_ref b = sides[1].roots[k];
    const pp_ref sum = APPLY(OP_ADD, APPLY(OP_MULTIPLY, second, a), APPLY(OP_MULTIPLY, first, b));
    *(k < n ? &plan->outputs[k] : &plan->pushes[k - n]) = a == b ? a : APPLY(OP_DIVIDE, sum, both);
  }
  for (size_t k = 0; k < plan->condition_count; k++) /* true on either side */
    plan->watched[k] = APPLY(OP_ADD, sides[0].conditions[k], sides[1].conditions[k]);
  plan->pushes[plan->push_count++] = first;
  plan->pushes[plan->push_count++] = second;
  for (size_t k = 0; k < plan->push_count; k++)
    plan->watched[plan->condition_count + k] = APPLY(OP_LESS, NUMBER(0), plan->pushes[k]);
}

bool pp_system_slide(pp_context *context, pp_system *system, const double *before) {
  const pp_plan *from = system->plan;
  if (from->push_count == PP_MAX_PUSHES) return true;
  pp_plan *plan = pp_alloc_zeroed(context, 1, sizeof *plan);
  if (!plan) return false;
  memcpy(plan->coordinate, from->coordinate, sizeof plan->coordinate);
  plan->condition_count = from->condition_count;
  plan->push_count = from->push_count;
  side sides[2] = {0};
  const double heading =
      pp_tape_init(&plan->tape, context, system->n) && copy_sides(system, before, plan, sides)
          ? find_heading(system, &plan->tape, sides)
          : 0;
  if (heading != 0) mix(plan, sides, heading);
  if (heading != 0 && context->halt == PP_RUNNING && pp_plan_finish(plan, true))
    return pp_system_adopt(context, system, plan);
  pp_plan_free(context, plan);
  return context->halt == PP_RUNNING;
}

bool pp_system_slips(const pp_system *system) {
  const pp_plan *plan = system->plan;
  for (size_t k = 0; k < plan->push_count; k++)
    if (system->values[plan->watched[plan->condition_count + k]] != 1) return true;
  return false;
}
