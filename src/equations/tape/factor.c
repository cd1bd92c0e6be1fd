#include "factor.h"

typedef struct {
  pp_tape *tape;
  pp_ref x;
  pp_ref *quotient; /* of each node by x, or NO_NODE */
} division;

static pp_ref times(const division *d, pp_ref a, pp_ref b) {
  return pp_tape_binary(d->tape, OP_MULTIPLY, a, b);
}

/* f(a) / x = (f(a) / a) (a / x), for a function with f(0) = 0 and f'(0) = 1. */
static pp_ref divide_function(const division *d, pp_operation f, pp_ref a) {
  if (d->quotient[a] == NO_NODE) return NO_NODE;
  const pp_ref ratio = pp_tape_binary(d->tape, OP_RATIO, pp_tape_unary(d->tape, f, a), a);
  return times(d, ratio, d->quotient[a]);
}

/* (exp(a) - 1) / x, if the two nodes are exp(a) and 1. */
static pp_ref exponential_less_one(const division *d, pp_ref exponential, pp_ref one) {
  const pp_node node = d->tape->nodes[exponential];
  if (node.operation != OP_EXP || !pp_tape_is(d->tape, one, 1)) return NO_NODE;
  return divide_function(d, OP_EXPM1, node.a);
}

static pp_ref divide_difference(const division *d, const pp_node *node) {
  pp_ref result = pp_tape_binary(d->tape, OP_SUBTRACT, d->quotient[node->a], d->quotient[node->b]);
  if (result == NO_NODE) result = exponential_less_one(d, node->a, node->b);
  if (result != NO_NODE) return result;
  return pp_tape_unary(d->tape, OP_NEGATE, exponential_less_one(d, node->b, node->a));
}

static pp_ref divide_logarithm(const division *d, pp_ref argument) {
  const pp_node sum = d->tape->nodes[argument];
  if (sum.operation != OP_ADD) return NO_NODE;
  if (pp_tape_is(d->tape, sum.a, 1)) return divide_function(d, OP_LOG1P, sum.b);
  return pp_tape_is(d->tape, sum.b, 1) ? divide_function(d, OP_LOG1P, sum.a) : NO_NODE;
}

/* As x is positive, min(a, b) / x = min(a / x, b / x). It is enough that x divides one of them,
 * as in min(r x, 10). */
static pp_ref divide_extreme(const division *d, const pp_node *node) {
  pp_ref a = d->quotient[node->a];
  pp_ref b = d->quotient[node->b];
  if (a == NO_NODE && b == NO_NODE) return NO_NODE;
  if (a == NO_NODE) a = pp_tape_binary(d->tape, OP_DIVIDE, node->a, d->x);
  if (b == NO_NODE) b = pp_tape_binary(d->tape, OP_DIVIDE, node->b, d->x);
  return pp_tape_binary(d->tape, node->operation, a, b);
}

static pp_ref divide(const division *d, pp_ref ref) {
  pp_tape *tape = d->tape;
  const pp_node node = tape->nodes[ref];
  if (ref == d->x) return pp_tape_number(tape, 1);
  if (pp_tape_is(tape, ref, 0)) return ref;
  if (!(node.inputs >> d->x & 1) || pp_is_discrete(node.operation)) return NO_NODE;
  const pp_ref a = d->quotient[node.a];
  const pp_ref b = d->quotient[node.b];
  switch (node.operation) {
  case OP_ADD:
  case OP_NEGATE:
  case OP_ABS: return pp_tape_binary(tape, node.operation, a, b);
  case OP_SUBTRACT: return divide_difference(d, &node);
  case OP_MULTIPLY: return a != NO_NODE ? times(d, a, node.b) : times(d, node.a, b);
  case OP_DIVIDE: return pp_tape_binary(tape, OP_DIVIDE, a, node.b);
  case OP_POWER: {
    if (a == NO_NODE) return NO_NODE;
    const pp_ref lower = pp_tape_binary(tape, OP_SUBTRACT, node.b, pp_tape_number(tape, 1));
    return times(d, a, pp_tape_binary(tape, OP_POWER, node.a, lower));
  }
  case OP_MIN:
  case OP_MAX: return divide_extreme(d, &node);
  case OP_LOG: return divide_logarithm(d, node.a);
  case OP_SELECT: return pp_tape_apply(tape, OP_SELECT, a, b, node.c);
  case OP_ATAN:
  case OP_SINH:
  case OP_SIN:
  case OP_TAN:
  case OP_TANH: return divide_function(d, node.operation, node.a);
  default: return NO_NODE;
  }
}

pp_ref pp_factor_out(pp_tape *tape, pp_ref root, pp_ref x) {
  const size_t count = (size_t)root + 1;
  pp_ref *quotient = pp_alloc(tape->context, count, sizeof *quotient);
  bool *used = pp_alloc(tape->context, count, sizeof *used);
  if (!quotient || !used || !pp_spend(tape->context, (int64_t)count)) return NO_NODE;
  const division d = {tape, x, quotient};
  pp_tape_mark(tape, count, &root, 1, false, used);
  for (pp_ref i = 0; i < count; i++) quotient[i] = used[i] ? divide(&d, i) : NO_NODE;
  const pp_ref result = quotient[root];
  pp_free(tape->context, used);
  pp_free(tape->context, quotient);
  return result;
}
