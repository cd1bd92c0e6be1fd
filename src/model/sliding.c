/* Where both sides of a switch push towards it, the solution moves along it, with the one mixture
 * of the two rates that keeps it there (Filippov). That is a plan like any other. */
#include "compiled_rates.h"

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

/* How fast a node changes while the coordinates have these rates, and time has `pace`. NO_NODE on a
 * halt. */
static pp_ref derive_along(pp_plan *plan, pp_ref node, const pp_ref *rates, double pace) {
  pp_tape *tape = &plan->tape;
  pp_ref direction[PP_MAX_SPECIES + 1];
  for (pp_ref i = 0; i < tape->variables; i++)
    direction[i] = plan->coordinate[i] == PP_LOGARITHM ? APPLY(OP_TIMES, i, rates[i]) : rates[i];
  direction[tape->variables] = NUMBER(pace);
  pp_ref derivative = NO_NODE;
  const bool derived =
      tape->context->halt == PP_RUNNING && pp_derive(tape, direction, &node, 1, &derivative);
  return derived ? derivative : NO_NODE;
}

static bool copy_side(const pp_system *system, const double *sides, pp_ref gap, pp_plan *plan,
                      side *s) {
  pp_tape *tape = &plan->tape;
  const pp_plan *from = system->plan;
  const size_t n = system->n;
  memcpy(s->roots, from->outputs, n * sizeof(pp_ref));
  memcpy(s->roots + n, from->pushes, from->push_count * sizeof(pp_ref));
  pp_ref *own_gap = &s->roots[n + from->push_count];
  *own_gap = gap;
  const pp_copy_rules rules = {.fixed = system->p};
  if (!pp_tape_copy_more(&from->tape, &rules, sides, s->roots, n + from->push_count + 1, tape))
    return false;
  s->approach = derive_along(plan, *own_gap, s->roots, 1);
  return s->approach != NO_NODE;
}

/* The switches that have just flipped. Several may lie on one surface, as x > 1 and x >= 1 do, and
 * are then slid along together. Others only cross it here. */
typedef struct {
  const pp_system *system;
  const double *before; /* the values of the nodes before the flip */
  double *moved[2];     /* and after small moves in two arbitrary directions */
} flips;

static bool has_flipped(const flips *f, size_t k) {
  const pp_plan *plan = f->system->plan;
  return k < plan->count && pp_is_switch(&plan->tape, &plan->tape.nodes[k]) &&
         f->before[k] != f->system->values[k];
}

static void move_inputs(flips *f) {
  const pp_system *system = f->system;
  for (size_t direction = 0; direction < 2; direction++) {
    double *values =
        memcpy(f->moved[direction], system->values, system->plan->count * sizeof *values);
    for (size_t i = 0; i <= system->n; i++) {
      const double share = 1e-7 * sqrt(direction ? 1 / (double)(i + 2) : (double)(i + 2));
      values[i] += share * (values[i] != 0 ? values[i] : 1);
    }
    pp_code_run(&system->plan->smooth, values);
  }
}

static double gap_of(const pp_node *node, const double *values) {
  return values[node->a] - (node->operation == OP_FLOOR ? 0 : values[node->b]);
}

/* Whether the gaps of two switches have parallel gradients. */
static bool share_surface(const flips *f, size_t first, size_t second) {
  const pp_node *nodes[] = {&f->system->plan->tape.nodes[first],
                            &f->system->plan->tape.nodes[second]};
  double changes[2][2];
  for (size_t k = 0; k < 2; k++)
    for (size_t direction = 0; direction < 2; direction++)
      changes[k][direction] =
          gap_of(nodes[k], f->moved[direction]) - gap_of(nodes[k], f->system->values);
  const double product = changes[0][0] * changes[1][1];
  return !(fabs(product - changes[0][1] * changes[1][0]) > 1e-5 * fabs(product));
}

/* Copies the plan twice: with the switches on the surface of one as they were, and as they are. */
static bool copy_sides(const flips *f, pp_ref leader, pp_plan *plan, side *sides) {
  const pp_system *system = f->system;
  pp_tape *tape = &system->plan->tape;
  const pp_node flipped = tape->nodes[leader];
  const pp_ref gap =
      flipped.operation == OP_FLOOR ? flipped.a : APPLY(OP_SUBTRACT, flipped.a, flipped.b);
  double *fixed = gap == NO_NODE ? NULL : pp_alloc(tape->context, tape->count, sizeof *fixed);
  bool copied = fixed;
  for (size_t s = 0; copied && s < 2; s++) {
    const double *values = s ? system->values : f->before;
    for (size_t k = 0; k < tape->count; k++)
      fixed[k] = has_flipped(f, k) && share_surface(f, leader, k) ? values[k] : NAN;
    memcpy(sides[s].conditions, system->plan->watched, sizeof sides[s].conditions);
    copied = copy_side(system, fixed, gap, plan, &sides[s]) &&
             pp_tape_copy_more(tape, &(pp_copy_rules){.fixed = system->p}, fixed,
                               sides[s].conditions, plan->condition_count, &plan->tape);
  }
  pp_free(tape->context, fixed);
  return copied;
}

/* The values of a new tape's nodes at the system's state. NULL on a halt. */
static double *evaluate_here(const pp_system *system, const pp_tape *tape) {
  double *values = pp_alloc(tape->context, tape->count, sizeof *values);
  if (!values) return NULL;
  pp_tape_bind(tape, tape->count, system->p, values);
  memcpy(values, system->values, (system->n + 1) * sizeof *values);
  pp_tape_evaluate(tape, tape->count, values);
  return values;
}

/* The sign that the gap's derivative has on the first side, if neither side moves away from the
 * switch and one moves towards it. Otherwise 0. A side that rests on the switch holds the run there
 * too, as x' = x does at 0. */
static double find_heading(const side *sides, const double *values) {
  const double first = values[sides[0].approach];
  const double second = values[sides[1].approach];
  return (first >= 0 && second <= 0) - (first <= 0 && second >= 0);
}

/* The condition that every switch within the gap still has the side that it has in `values`. When
 * one flips, as in x > if(t < 5, 40, 70), the threshold may jump away from the run. */
static pp_ref gap_keeps_its_form(pp_tape *tape, pp_ref gap, const double *values) {
  bool *within = pp_alloc(tape->context, gap + 1, sizeof *within);
  if (!within) return NO_NODE;
  pp_tape_mark(tape, gap + 1, &gap, 1, true, within);
  pp_ref unchanged = NUMBER(1);
  for (pp_ref k = 0; k <= gap; k++)
    if (within[k] && pp_is_switch(tape, &tape->nodes[k]))
      unchanged = APPLY(OP_MULTIPLY, unchanged, APPLY(OP_EQUAL, k, NUMBER(values[k])));
  pp_free(tape->context, within);
  return unchanged;
}

/* A switch on one variable, such as x > K(t), gives that variable's rate by itself. */
static void follow_switch_exactly(pp_plan *plan, pp_ref gap, pp_ref i) {
  pp_tape *tape = &plan->tape;
  pp_ref rates[PP_MAX_SPECIES];
  for (size_t j = 0; j < tape->variables; j++) rates[j] = NUMBER(0);
  const pp_ref by_time = derive_along(plan, gap, rates, 1);
  rates[i] = NUMBER(1);
  const pp_ref by_coordinate = derive_along(plan, gap, rates, 0);
  plan->outputs[i] = pp_tape_is(tape, by_time, 0)
                         ? NUMBER(0)
                         : pp_tape_unary(tape, OP_NEGATE, APPLY(OP_DIVIDE, by_time, by_coordinate));
}

/* The mixture keeps the gap constant but for rounding, which would carry a long run off the switch.
 * So the shares of the sides are corrected by the drift that they give: iterative refinement. */
static void remove_drift(pp_plan *plan, const side *sides, pp_ref gap) {
  pp_tape *tape = &plan->tape;
  const uint64_t variables = tape->nodes[gap].inputs & ~((uint64_t)1 << tape->variables);
  if (__builtin_popcountll(variables) == 1) {
    follow_switch_exactly(plan, gap, (pp_ref)__builtin_ctzll(variables));
    return;
  }
  const pp_ref excess = APPLY(OP_DIVIDE, derive_along(plan, gap, plan->outputs, 1),
                              APPLY(OP_SUBTRACT, sides[0].approach, sides[1].approach));
  for (size_t i = 0; i < tape->variables; i++) {
    const pp_ref a = sides[0].roots[i];
    const pp_ref b = sides[1].roots[i];
    if (a == b || !(variables >> i & 1)) continue;
    plan->outputs[i] =
        APPLY(OP_SUBTRACT, plan->outputs[i], APPLY(OP_MULTIPLY, excess, APPLY(OP_SUBTRACT, a, b)));
  }
}

static void mix(pp_plan *plan, const side *sides, double heading, const double *values) {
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
  const pp_ref gap = sides[0].roots[n + plan->push_count];
  remove_drift(plan, sides, gap);
  for (size_t k = 0; k < plan->condition_count; k++) /* true on either side */
    plan->watched[k] = APPLY(OP_ADD, sides[0].conditions[k], sides[1].conditions[k]);
  plan->pushes[plan->push_count++] =
      pp_tape_apply(tape, OP_SELECT, first, NUMBER(-1), gap_keeps_its_form(tape, gap, values));
  plan->pushes[plan->push_count++] = second;
  for (size_t k = 0; k < plan->push_count; k++)
    plan->watched[plan->condition_count + k] = APPLY(OP_AT_MOST, NUMBER(0), plan->pushes[k]);
}

/* NULL if the run does not slide along this switch, or on a halt. */
static pp_plan *plan_slide(pp_context *context, const flips *f, pp_ref leader) {
  const pp_plan *from = f->system->plan;
  pp_plan *plan = pp_alloc_zeroed(context, 1, sizeof *plan);
  if (!plan) return NULL;
  memcpy(plan->coordinate, from->coordinate, sizeof plan->coordinate);
  plan->condition_count = from->condition_count;
  plan->push_count = from->push_count;
  side sides[2] = {0};
  const bool copied =
      pp_tape_init(&plan->tape, context, f->system->n) && copy_sides(f, leader, plan, sides);
  double *values = copied ? evaluate_here(f->system, &plan->tape) : NULL;
  const double heading = values ? find_heading(sides, values) : 0;
  if (heading != 0) mix(plan, sides, heading, values);
  pp_free(context, values);
  if (heading != 0 && context->halt == PP_RUNNING && pp_plan_finish(plan, true)) return plan;
  pp_plan_free(context, plan);
  return NULL;
}

bool pp_system_slide(pp_context *context, pp_system *system, const double *before) {
  const pp_plan *from = system->plan;
  if (from->push_count == 2 * system->n) return true;
  double *moved = pp_alloc(context, 2 * from->count, sizeof *moved);
  if (!moved) return false;
  flips f = {system, before, {moved, moved + from->count}};
  move_inputs(&f);
  const uint64_t time = (uint64_t)1 << system->n;
  pp_plan *plan = NULL;
  for (pp_ref k = 0; k < from->count && !plan && context->halt == PP_RUNNING; k++)
    if (has_flipped(&f, k) && from->tape.nodes[k].inputs != time) plan = plan_slide(context, &f, k);
  pp_free(context, moved);
  return plan ? pp_system_adopt(context, system, plan) : context->halt == PP_RUNNING;
}

bool pp_system_slips(const pp_system *system) {
  const pp_plan *plan = system->plan;
  for (size_t k = 0; k < plan->push_count; k++)
    if (system->values[plan->watched[plan->condition_count + k]] != 1) return true;
  return false;
}
