#include "sliding.h"

#include "copy.h"
#include "derive.h"

#define NUMBER(x) pp_tape_number(tape, x)
#define APPLY(operation, a, b) pp_tape_binary(tape, operation, a, b)

/* Gradients are taken by differences over this share of each input. That leaves them about 7
 * digits, of which 5 must agree for two of them to count as parallel. */
#define SMALL_MOVE 1e-7
#define PARALLEL 1e-5

enum { MOST_ROOTS = PP_MAX_SPECIES + PP_MAX_APPROACHES + 1 };

/* The formulas on one side of the switch. Its gap is the difference between its operands. */
typedef struct {
  pp_ref roots[MOST_ROOTS]; /* the rates, the approaches of earlier slides, and the gap */
  pp_ref conditions[PP_MAX_JUMPS];
  pp_ref approach; /* the gap's derivative by time */
} side;

/* How fast a node changes while the coordinates have these rates, and time has the rate
 * `time_rate`. NO_NODE on a halt. */
static pp_ref derive_along(pp_compiled_rates *compiled, pp_ref node, const pp_ref *rates,
                           double time_rate) {
  pp_tape *tape = &compiled->tape;
  pp_ref direction[PP_MAX_SPECIES + 1];
  for (pp_ref i = 0; i < tape->variables; i++)
    direction[i] =
        compiled->coordinate[i] == PP_LOGARITHM ? APPLY(OP_TIMES, i, rates[i]) : rates[i];
  direction[tape->variables] = NUMBER(time_rate);
  pp_ref derivative = NO_NODE;
  const bool derived =
      tape->context->halt == PP_RUNNING && pp_derive(tape, direction, &node, 1, &derivative);
  return derived ? derivative : NO_NODE;
}

static bool copy_side(const pp_system *system, const double *sides, pp_ref gap,
                      pp_compiled_rates *compiled, side *s) {
  pp_tape *tape = &compiled->tape;
  const pp_compiled_rates *from = system->compiled;
  const size_t n = system->n;
  memcpy(s->roots, from->outputs, n * sizeof(pp_ref));
  memcpy(s->roots + n, from->approaches, from->approach_count * sizeof(pp_ref));
  pp_ref *own_gap = &s->roots[n + from->approach_count];
  *own_gap = gap;
  const pp_copy_rules rules = {.fixed = system->p};
  if (!pp_tape_copy_more(&from->tape, &rules, sides, s->roots, n + from->approach_count + 1, tape))
    return false;
  s->approach = derive_along(compiled, *own_gap, s->roots, 1);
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
  const pp_compiled_rates *compiled = f->system->compiled;
  return k < compiled->count && pp_is_switch(&compiled->tape, &compiled->tape.nodes[k]) &&
         f->before[k] != f->system->values[k];
}

/* Square roots give directions that no gradient is likely to be perpendicular to. */
static void move_inputs(flips *f) {
  const pp_system *system = f->system;
  for (size_t direction = 0; direction < 2; direction++) {
    double *values =
        memcpy(f->moved[direction], system->values, system->compiled->count * sizeof *values);
    for (size_t i = 0; i <= system->n; i++) {
      const double share = SMALL_MOVE * sqrt(direction ? 1 / (double)(i + 2) : (double)(i + 2));
      values[i] += share * (values[i] != 0 ? values[i] : 1);
    }
    pp_program_run(&system->compiled->smooth, values);
  }
}

static double gap_of(const pp_node *node, const double *values) {
  return values[node->a] - (node->operation == OP_FLOOR ? 0 : values[node->b]);
}

/* Whether the gaps of two switches have parallel gradients. */
static bool share_surface(const flips *f, size_t first, size_t second) {
  const pp_node *nodes[] = {&f->system->compiled->tape.nodes[first],
                            &f->system->compiled->tape.nodes[second]};
  double changes[2][2];
  for (size_t k = 0; k < 2; k++)
    for (size_t direction = 0; direction < 2; direction++)
      changes[k][direction] =
          gap_of(nodes[k], f->moved[direction]) - gap_of(nodes[k], f->system->values);
  const double product = changes[0][0] * changes[1][1];
  return !(fabs(product - changes[0][1] * changes[1][0]) > PARALLEL * fabs(product));
}

/* Copies the rates twice: with the switches on the leader's surface as they were before the flip,
 * and as they are now. */
static bool copy_sides(const flips *f, pp_ref leader, pp_compiled_rates *compiled, side *sides) {
  const pp_system *system = f->system;
  pp_tape *tape = &system->compiled->tape;
  const pp_node flipped = tape->nodes[leader];
  const pp_ref gap =
      flipped.operation == OP_FLOOR ? flipped.a : APPLY(OP_SUBTRACT, flipped.a, flipped.b);
  double *fixed = gap == NO_NODE ? NULL : pp_alloc(tape->context, tape->count, sizeof *fixed);
  bool copied = fixed;
  for (size_t s = 0; copied && s < 2; s++) {
    const double *values = s ? system->values : f->before;
    for (size_t k = 0; k < tape->count; k++)
      fixed[k] = has_flipped(f, k) && share_surface(f, leader, k) ? values[k] : NAN;
    memcpy(sides[s].conditions, system->compiled->watched, sizeof sides[s].conditions);
    copied = copy_side(system, fixed, gap, compiled, &sides[s]) &&
             pp_tape_copy_more(tape, &(pp_copy_rules){.fixed = system->p}, fixed,
                               sides[s].conditions, compiled->condition_count, &compiled->tape);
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
static void follow_switch_exactly(pp_compiled_rates *compiled, pp_ref gap, pp_ref i) {
  pp_tape *tape = &compiled->tape;
  pp_ref rates[PP_MAX_SPECIES] = {0};
  for (size_t j = 0; j < tape->variables; j++) rates[j] = NUMBER(0);
  const pp_ref by_time = derive_along(compiled, gap, rates, 1);
  rates[i] = NUMBER(1);
  const pp_ref by_coordinate = derive_along(compiled, gap, rates, 0);
  compiled->outputs[i] =
      pp_tape_is(tape, by_time, 0)
          ? NUMBER(0)
          : pp_tape_unary(tape, OP_NEGATE, APPLY(OP_DIVIDE, by_time, by_coordinate));
}

/* The mixture keeps the gap constant but for rounding, which would carry a long run off the switch.
 * So the shares of the sides are corrected by the drift that they give: iterative refinement. */
static void remove_drift(pp_compiled_rates *compiled, const side *sides, pp_ref gap) {
  pp_tape *tape = &compiled->tape;
  const uint64_t variables = tape->nodes[gap].inputs & ~((uint64_t)1 << tape->variables);
  if (__builtin_popcountll(variables) == 1) {
    follow_switch_exactly(compiled, gap, (pp_ref)__builtin_ctzll(variables));
    return;
  }
  const pp_ref excess = APPLY(OP_DIVIDE, derive_along(compiled, gap, compiled->outputs, 1),
                              APPLY(OP_SUBTRACT, sides[0].approach, sides[1].approach));
  for (size_t i = 0; i < tape->variables; i++) {
    const pp_ref a = sides[0].roots[i];
    const pp_ref b = sides[1].roots[i];
    if (a == b || !(variables >> i & 1)) continue;
    compiled->outputs[i] = APPLY(OP_SUBTRACT, compiled->outputs[i],
                                 APPLY(OP_MULTIPLY, excess, APPLY(OP_SUBTRACT, a, b)));
  }
}

/* Each side is weighted by how fast the other approaches the switch. */
static void mix(pp_compiled_rates *compiled, const side *sides, double heading,
                const double *values) {
  pp_tape *tape = &compiled->tape;
  const size_t n = tape->variables;
  const pp_ref first = APPLY(OP_MULTIPLY, NUMBER(heading), sides[0].approach);
  const pp_ref second = APPLY(OP_MULTIPLY, NUMBER(-heading), sides[1].approach);
  const pp_ref both = APPLY(OP_ADD, first, second);
  for (size_t k = 0; k < n + compiled->approach_count; k++) {
    const pp_ref a = sides[0].roots[k];
    const pp_ref b = sides[1].roots[k];
    const pp_ref sum = APPLY(OP_ADD, APPLY(OP_MULTIPLY, second, a), APPLY(OP_MULTIPLY, first, b));
    const pp_ref mixed = a == b ? a : APPLY(OP_DIVIDE, sum, both);
    if (k < n)
      compiled->outputs[k] = mixed;
    else
      compiled->approaches[k - n] = mixed;
  }
  const pp_ref gap = sides[0].roots[n + compiled->approach_count];
  remove_drift(compiled, sides, gap);
  for (size_t k = 0; k < compiled->condition_count; k++) /* true on either side */
    compiled->watched[k] = APPLY(OP_ADD, sides[0].conditions[k], sides[1].conditions[k]);
  compiled->approaches[compiled->approach_count++] =
      pp_tape_apply(tape, OP_SELECT, first, NUMBER(-1), gap_keeps_its_form(tape, gap, values));
  compiled->approaches[compiled->approach_count++] = second;
  for (size_t k = 0; k < compiled->approach_count; k++)
    compiled->watched[compiled->condition_count + k] =
        APPLY(OP_AT_MOST, NUMBER(0), compiled->approaches[k]);
}

/* NULL if the run does not slide along this switch, or on a halt. */
static pp_compiled_rates *compile_slide(pp_context *context, const flips *f, pp_ref leader) {
  const pp_compiled_rates *from = f->system->compiled;
  pp_compiled_rates *compiled = pp_alloc_zeroed(context, 1, sizeof *compiled);
  if (!compiled) return NULL;
  memcpy(compiled->coordinate, from->coordinate, sizeof compiled->coordinate);
  compiled->condition_count = from->condition_count;
  compiled->approach_count = from->approach_count;
  side sides[2] = {0};
  const bool copied = pp_tape_init(&compiled->tape, context, f->system->n) &&
                      copy_sides(f, leader, compiled, sides);
  double *values = copied ? evaluate_here(f->system, &compiled->tape) : NULL;
  const double heading = values ? find_heading(sides, values) : 0;
  if (values && heading != 0) mix(compiled, sides, heading, values);
  pp_free(context, values);
  if (heading != 0 && context->halt == PP_RUNNING && pp_rates_finish(compiled, true))
    return compiled;
  pp_rates_free(context, compiled);
  return NULL;
}

bool pp_system_slide(pp_context *context, pp_system *system, const double *before) {
  const pp_compiled_rates *from = system->compiled;
  /* Each slide adds two approaches, and n variables can slide along at most n switches at once. */
  if (from->approach_count == 2 * system->n) return true;
  double *moved = pp_alloc(context, 2 * from->count, sizeof *moved);
  if (!moved) return false;
  flips f = {system, before, {moved, moved + from->count}};
  move_inputs(&f);
  const uint64_t time = (uint64_t)1 << system->n;
  pp_compiled_rates *compiled = NULL;
  for (pp_ref k = 0; k < from->count && !compiled && context->halt == PP_RUNNING; k++)
    if (has_flipped(&f, k) && from->tape.nodes[k].inputs != time)
      compiled = compile_slide(context, &f, k);
  pp_free(context, moved);
  return compiled ? pp_system_adopt(context, system, compiled) : context->halt == PP_RUNNING;
}

bool pp_system_slide_has_ended(const pp_system *system) {
  const pp_compiled_rates *compiled = system->compiled;
  for (size_t k = 0; k < compiled->approach_count; k++)
    if (system->values[compiled->watched[compiled->condition_count + k]] != 1) return true;
  return false;
}
