#include "derive.h"

#define NUMBER(value) pp_tape_number(tape, value)
#define ADD(a, b) pp_tape_binary(tape, OP_ADD, a, b)
#define SUBTRACT(a, b) pp_tape_binary(tape, OP_SUBTRACT, a, b)
#define MULTIPLY(a, b) pp_tape_binary(tape, OP_MULTIPLY, a, b)
#define TIMES(a, b) pp_tape_binary(tape, OP_TIMES, a, b)
#define DIVIDE(a, b) pp_tape_binary(tape, OP_DIVIDE, a, b)
#define CALL(function, a) pp_tape_unary(tape, function, a)

pp_ref pp_slope(pp_tape *tape, pp_ref node) {
  const pp_ref a = tape->nodes[node].a;
  switch (tape->nodes[node].operation) {
  case OP_EXP: return node;
  case OP_EXPM1: return ADD(node, NUMBER(1));
  case OP_LOG: return DIVIDE(NUMBER(1), a);
  case OP_LOG1P: return DIVIDE(NUMBER(1), ADD(NUMBER(1), a));
  case OP_SQRT: return DIVIDE(NUMBER(0.5), node);
  case OP_SIN: return CALL(OP_COS, a);
  case OP_COS: return CALL(OP_NEGATE, CALL(OP_SIN, a));
  case OP_TAN: return ADD(NUMBER(1), MULTIPLY(node, node));
  case OP_TANH: return SUBTRACT(NUMBER(1), MULTIPLY(node, node));
  case OP_LOG10: return DIVIDE(NUMBER(M_LOG10E), a);
  case OP_CBRT: return DIVIDE(NUMBER(1.0 / 3), MULTIPLY(node, node));
  case OP_ATAN: return DIVIDE(NUMBER(1), ADD(NUMBER(1), MULTIPLY(a, a)));
  case OP_SINH: return CALL(OP_COSH, a);
  default: return CALL(OP_SINH, a);
  }
}

/* The derivative of the node w, given those of its operands a and b. */
static pp_ref derive_node(pp_tape *tape, pp_ref w, pp_ref da, pp_ref db) {
  const pp_node node = tape->nodes[w];
  const pp_ref a = node.a;
  const pp_ref b = node.b;
  switch (node.operation) {
  case OP_ADD:
  case OP_SUBTRACT:
  case OP_NEGATE: return pp_tape_binary(tape, node.operation, da, db);
  case OP_MULTIPLY:
  case OP_TIMES: return ADD(TIMES(da, b), TIMES(a, db));
  case OP_DIVIDE: return DIVIDE(SUBTRACT(da, TIMES(w, db)), b);
  case OP_RATIO: return TIMES(SUBTRACT(da, TIMES(w, db)), DIVIDE(NUMBER(1), b));
  case OP_POWER: {
    const pp_ref by_base = TIMES(b, pp_tape_binary(tape, OP_POWER, a, SUBTRACT(b, NUMBER(1))));
    return ADD(TIMES(by_base, da), TIMES(TIMES(w, CALL(OP_LOG, a)), db));
  }
  case OP_SELECT: return pp_tape_apply(tape, OP_SELECT, da, db, node.c);
  case OP_MIN: return pp_tape_apply(tape, OP_SELECT, db, da, pp_tape_binary(tape, OP_LESS, b, a));
  case OP_MAX: return pp_tape_apply(tape, OP_SELECT, db, da, pp_tape_binary(tape, OP_LESS, a, b));
  case OP_ABS:
    return TIMES(SUBTRACT(pp_tape_binary(tape, OP_LESS, NUMBER(0), a),
                          pp_tape_binary(tape, OP_LESS, a, NUMBER(0))),
                 da);
  default: return TIMES(pp_slope(tape, w), da);
  }
}

bool pp_derive(pp_tape *tape, const pp_ref *direction, const pp_ref *roots, size_t count,
               pp_ref *derivatives) {
  size_t size = tape->variables + 1;
  for (size_t k = 0; k < count; k++) size = roots[k] < size ? size : roots[k] + 1;
  const pp_ref zero = NUMBER(0);
  pp_ref *of = pp_alloc(tape->context, size, sizeof(pp_ref) + sizeof(bool));
  if (!of) return false;
  bool *needed = (bool *)(of + size);
  pp_tape_mark(tape, size, roots, count, false, needed);
  memcpy(of, direction, (tape->variables + 1) * sizeof *of);
  for (pp_ref i = (pp_ref)tape->variables + 1; i < size; i++) {
    const pp_node *node = &tape->nodes[i];
    const bool moves = needed[i] && node->degree && (of[node->a] != zero || of[node->b] != zero);
    of[i] = moves ? derive_node(tape, i, of[node->a], of[node->b]) : zero;
  }
  for (size_t k = 0; k < count; k++) derivatives[k] = of[roots[k]];
  pp_free(tape->context, of);
  return pp_spend(tape->context, (int64_t)size / 8) && tape->context->halt == PP_RUNNING;
}

bool pp_tape_jacobian(pp_tape *tape, const pp_ref *roots, size_t rows,
                      const pp_jacobian_column *columns, size_t column_count, pp_ref *matrix) {
  for (size_t j = 0; j < column_count; j++) {
    pp_ref direction[PP_MAX_INPUTS];
    pp_ref derivatives[PP_MAX_SPECIES];
    for (size_t i = 0; i <= tape->variables; i++) direction[i] = NUMBER(0);
    direction[columns[j].input] = columns[j].factor;
    if (!pp_derive(tape, direction, roots, rows, derivatives)) return false;
    for (size_t i = 0; i < rows; i++) matrix[i * column_count + j] = derivatives[i];
  }
  return true;
}
