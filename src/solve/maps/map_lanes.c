#include "map_lanes.h"

#include "copy.h"
#include "generated.h"
#include "underflow.h"

/* A reference's relative move. It stands for the rounding of a constant operand too. */
#define MOVE (4 * DBL_EPSILON)
/* The last 27 bits of a double, and all those of its fraction. */
#define LOW_BITS ((INT64_C(1) << 27) - 1)
#define FRACTION_BITS ((INT64_C(1) << 52) - 1)

/* The node less 1, in a form that keeps its digits near 1: for exp(u) and (1 + u)^p. Else NO_NODE.
 */
static pp_ref less_one(pp_tape *tape, pp_ref ref) {
  const pp_node node = tape->nodes[ref];
  if (node.operation == OP_EXP) return pp_tape_unary(tape, OP_EXPM1, node.a);
  if (node.operation != OP_POWER) return NO_NODE;
  const pp_node base = tape->nodes[node.a];
  if (base.operation != OP_ADD || !(pp_tape_is(tape, base.a, 1) || pp_tape_is(tape, base.b, 1)))
    return NO_NODE;
  const pp_ref u = pp_tape_is(tape, base.a, 1) ? base.b : base.a;
  const pp_ref exponent =
      pp_tape_binary(tape, OP_MULTIPLY, node.b, pp_tape_unary(tape, OP_LOG1P, u));
  const pp_ref accurate = pp_tape_unary(tape, OP_EXPM1, exponent);
  const pp_ref plain = pp_tape_binary(tape, OP_SUBTRACT, ref, pp_tape_number(tape, 1));
  /* A base of 0 or below has no logarithm. */
  const pp_ref positive = pp_tape_binary(tape, OP_LESS, pp_tape_number(tape, 0), node.a);
  return pp_tape_apply(tape, OP_SELECT, accurate, plain, positive);
}

static pp_ref rebuild(pp_tape *tape, const pp_node *node, const pp_ref *new_nodes) {
  const pp_ref a = new_nodes[node->a];
  const pp_ref b = new_nodes[node->b];
  pp_ref better = NO_NODE;
  if (node->operation == OP_SUBTRACT && pp_tape_is(tape, b, 1)) better = less_one(tape, a);
  if (node->operation == OP_SUBTRACT && pp_tape_is(tape, a, 1))
    better = pp_tape_unary(tape, OP_NEGATE, less_one(tape, b));
  return better != NO_NODE ? better
                           : pp_tape_apply(tape, node->operation, a, b, new_nodes[node->c]);
}

/* The share of hosts that are attacked, 1 - exp(-a P), would be 0 for few parasitoids. */
static bool avoid_cancellation(pp_map_lanes *lanes) {
  pp_tape *tape = &lanes->tape;
  const size_t count = tape->count;
  pp_ref *new_nodes = pp_alloc(lanes->context, count, sizeof *new_nodes);
  if (!new_nodes) return false;
  for (pp_ref k = 0; k < count && lanes->context->halt == PP_RUNNING; k++) {
    const pp_node node = tape->nodes[k];
    new_nodes[k] = pp_has_operands(node.operation) ? rebuild(tape, &node, new_nodes) : k;
  }
  if (lanes->context->halt != PP_RUNNING) return false;
  for (size_t i = 0; i < lanes->n; i++) lanes->next[i] = new_nodes[lanes->next[i]];
  pp_free(lanes->context, new_nodes);
  return true;
}

bool pp_map_lanes_init(pp_map_lanes *lanes, pp_context *context, const pp_model *model,
                       const double *fixed, size_t count) {
  const pp_formulas *formulas = pp_formulas_of(model);
  const size_t n = model->species_count;
  const size_t width =
      count < PP_MAP_LANES ? (count + PP_QUAD - 1) / PP_QUAD * PP_QUAD : PP_MAP_LANES;
  *lanes = (pp_map_lanes){context, n, .width = width};
  memcpy(lanes->next, formulas->next, n * sizeof(pp_ref));
  if (!pp_tape_copy(context, &formulas->tape, &(pp_copy_rules){.fixed = fixed}, lanes->next, n,
                    &lanes->tape) ||
      !avoid_cancellation(lanes) ||
      !pp_program_build(&lanes->tape, lanes->next, n, PP_SWITCHES | PP_HELD | PP_MOVING,
                        &lanes->program))
    return false;
  const size_t nodes = lanes->tape.count;
  lanes->rows = pp_alloc_zeroed(context, (nodes + 3 * n) * width + nodes, sizeof(double));
  lanes->underflowed = pp_alloc(context, nodes, sizeof(bool));
  if (!lanes->rows || !lanes->underflowed) return false;
  lanes->result = lanes->rows + nodes * width;
  lanes->least = lanes->result + n * width;
  lanes->most = lanes->least + n * width;
  lanes->values = lanes->most + n * width;
  return true;
}

void pp_map_lanes_free(pp_map_lanes *lanes) {
  pp_free(lanes->context, lanes->underflowed);
  pp_free(lanes->context, lanes->rows);
  pp_free(lanes->context, lanes->program.instructions);
  if (lanes->tape.context) pp_tape_free(&lanes->tape);
}

void pp_map_lanes_bind(pp_map_lanes *lanes, size_t lane, const pp_problem *problem, bool reference,
                       uint64_t variant) {
  const double move = variant % 2 ? -MOVE : MOVE;
  pp_tape_bind(&lanes->tape, lanes->tape.count, problem->parameters, lanes->values);
  for (size_t i = 0; i < lanes->n; i++) {
    /* A start such as 0.3 has been rounded too. */
    const bool rounded = reference && pp_bits(problem->start[i]) & LOW_BITS;
    lanes->values[i] =
        problem->start[i] * (rounded ? 1 + (pp_mix_bits(variant / 2) >> i & 1 ? move : -move) : 1);
  }
  lanes->values[lanes->n] = problem->t0;
  for (size_t k = 0; k < lanes->tape.count; k++)
    lanes->rows[k * lanes->width + lane] = lanes->values[k];
  for (size_t i = 0; i < lanes->n; i++)
    lanes->least[i * lanes->width + lane] = lanes->most[i * lanes->width + lane] =
        problem->start[i];
  lanes->noise[lane] = reference ? move : 0;
  lanes->shift[lane] = variant / 2 % 64;
  lanes->noisy |= reference;
}

/* Whether it has at most 26 significant bits, as 2.5 and 100 have. The product of two such is
 * exact. */
PP_INLINE pp_mask is_short(pp_quad x) { return ((pp_mask)x & LOW_BITS) == 0; }
PP_INLINE pp_mask is_power_of_two(pp_quad x) { return ((pp_mask)x & FRACTION_BITS) == 0; }

/* Where the result r of an operation on a and b is taken to have no rounding. A function of short
 * operands with a short result, such as sqrt(4), is. */
PP_INLINE pp_mask is_exact(pp_operation operation, pp_quad a, pp_quad b, pp_quad r) {
  switch (operation) {
  case OP_ADD: return (r - a == b) & (r - b == a);
  case OP_SUBTRACT: return (a - r == b) & (r + b == a);
  case OP_MULTIPLY: return (is_short(a) & is_short(b)) | is_power_of_two(a) | is_power_of_two(b);
  case OP_DIVIDE: return (is_short(r) & is_short(b) & (r * b == a)) | is_power_of_two(b);
  default: return is_short(a) & is_short(b) & is_short(r);
  }
}

/* Moves each result that was rounded, in the direction that the bits choose. */
PP_INLINE void move_results(const pp_map_lanes *lanes, const pp_instruction *at,
                            pp_operation operation, uint64_t bits) {
  const size_t quads = lanes->width / PP_QUAD;
  const pp_quad *a = (pp_quad *)lanes->rows + at->a * quads;
  const pp_quad *b = (pp_quad *)lanes->rows + at->b * quads;
  pp_quad *r = (pp_quad *)lanes->rows + at->result * quads;
  for (size_t q = 0; q < quads; q++) {
    const pp_quad_bits own =
        (pp_quad_bits){bits, bits, bits, bits} >> (pp_quad_bits)((const pp_mask *)lanes->shift)[q];
    const pp_mask move = (pp_mask)(own << 63) ^ ((const pp_mask *)lanes->noise)[q];
    r[q] *= 1 + (pp_quad)(move & ~is_exact(operation, a[q], b[q], r[q]));
  }
}

/* Each case has a loop of its own, without the choice inside it. */
PP_INLINE void perturb(const pp_map_lanes *lanes, const pp_instruction *at, uint64_t bits) {
  switch (at->operation) {
  case OP_ADD: move_results(lanes, at, OP_ADD, bits); break;
  case OP_SUBTRACT: move_results(lanes, at, OP_SUBTRACT, bits); break;
  case OP_MULTIPLY: move_results(lanes, at, OP_MULTIPLY, bits); break;
  case OP_DIVIDE: move_results(lanes, at, OP_DIVIDE, bits); break;
  default:
    if (at->operation == OP_POWER || pp_is_function(at->operation))
      move_results(lanes, at, OP_POWER, bits);
  }
}

/* The rare arguments beyond the range of pp_exp are left to a second pass, so the first has no
 * branch. */
PP_INLINE void exponentiate(const pp_quad *arguments, size_t quads, pp_quad *out) {
  pp_mask beyond = {0};
  for (size_t q = 0; q < quads; q++) {
    const pp_quad u = arguments[q];
    beyond |= ~(pp_quad_abs(u) < PP_EXP_RANGE);
    out[q] = pp_exp(u);
  }
  for (size_t q = 0; pp_any(beyond) && q < quads; q++)
    out[q] = pp_quad_scaled_exp(pp_spread(1), arguments[q]);
}

PP_INLINE void evaluate(pp_map_lanes *lanes, uint64_t generation, bool *troubled) {
  const size_t quads = lanes->width / PP_QUAD;
  pp_quad *rows = (pp_quad *)lanes->rows;
  uint64_t bits = pp_mix_bits(generation);
  for (size_t k = 0; k < lanes->program.length; k++) {
    pp_instruction *at = &lanes->program.instructions[k];
    if (at->operation == OP_EXP)
      exponentiate(rows + at->a * quads, quads, rows + at->result * quads);
    else
      pp_run_quads(&(pp_program){at, 1}, quads, lanes->width, rows);
    if (!lanes->noisy) continue;
    perturb(lanes, at, bits);
    bits = pp_mix_bits(bits);
  }
  pp_mask trouble = {0};
  for (size_t i = 0; i < lanes->n; i++) {
    for (size_t q = 0; q < quads; q++) {
      const pp_quad old = rows[i * quads + q];
      const pp_quad value = rows[lanes->next[i] * quads + q];
      ((pp_quad *)lanes->result)[i * quads + q] = value;
      trouble |= ~(pp_quad_abs(value) <= DBL_MAX) |
                 ((pp_quad_abs(value) < PP_FLUSH_TO_ZERO) & ((old != 0) | (value != 0)));
    }
  }
  *troubled = pp_any(trouble);
}
PP_COMPILE_VARIANTS(evaluate, (pp_map_lanes * lanes, uint64_t generation, bool *troubled),
                    (lanes, generation, troubled))

bool pp_map_lanes_evaluate(pp_map_lanes *lanes, uint64_t generation) {
  static __typeof__(evaluate_portable) *const VARIANTS[] = PP_VARIANTS(evaluate);
  bool troubled = false;
  VARIANTS[lanes->context->isa](lanes, generation, &troubled);
  return troubled;
}

PP_INLINE void advance(const pp_map_lanes *lanes) {
  const size_t quads = lanes->width / PP_QUAD;
  const size_t count = lanes->n * quads;
  pp_quad *state = (pp_quad *)lanes->rows;
  pp_quad *result = (pp_quad *)lanes->result;
  pp_quad *least = (pp_quad *)lanes->least;
  pp_quad *most = (pp_quad *)lanes->most;
  for (size_t q = 0; q < count; q++) {
    const pp_quad before = state[q];
    least[q] = pp_quad_min(before, least[q]);
    most[q] = pp_quad_max(before, most[q]);
    state[q] = result[q];
    result[q] = before;
  }
  for (size_t q = 0; q < quads; q++) state[count + q] += 1;
}
PP_COMPILE_VARIANTS(advance, (const pp_map_lanes *lanes), (lanes))

void pp_map_lanes_advance(pp_map_lanes *lanes) {
  static __typeof__(advance_portable) *const VARIANTS[] = PP_VARIANTS(advance);
  VARIANTS[lanes->context->isa](lanes);
}

static const double *values_of(pp_map_lanes *lanes, size_t lane) {
  for (size_t k = 0; k < lanes->tape.count; k++)
    lanes->values[k] = lanes->rows[k * lanes->width + lane];
  return lanes->values;
}

const char *pp_map_lanes_fault(pp_map_lanes *lanes, size_t lane) {
  const double *values = values_of(lanes, lane);
  const char *fault = NULL;
  for (size_t i = 0; !fault && i < lanes->n; i++)
    fault = pp_tape_fault(&lanes->tape, values, lanes->next[i]);
  return fault;
}

bool pp_map_lanes_underflowed(pp_map_lanes *lanes, size_t lane, size_t i) {
  const double *values = values_of(lanes, lane);
  bool *lost = memset(lanes->underflowed, 0, lanes->tape.count);
  for (size_t k = 0; k < lanes->program.length; k++) {
    const pp_instruction *at = &lanes->program.instructions[k];
    if (values[at->result] != 0 || pp_is_discrete(at->operation)) continue;
    const bool a_counts = values[at->a] != 0 || lost[at->a];
    switch (at->operation) {
    case OP_EXP: lost[at->result] = true; break;
    case OP_MULTIPLY: lost[at->result] = a_counts && (values[at->b] != 0 || lost[at->b]); break;
    case OP_DIVIDE:
    case OP_POWER: lost[at->result] = a_counts; break;
    case OP_SELECT: lost[at->result] = lost[values[at->c] != 0 ? at->a : at->b]; break;
    default: lost[at->result] = lost[at->a] || lost[at->b];
    }
  }
  return lost[lanes->next[i]];
}
