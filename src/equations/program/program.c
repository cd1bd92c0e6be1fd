#include "program.h"

static unsigned kind_of(const pp_tape *tape, const pp_node *node) {
  if (!pp_has_operands(node->operation)) return 0;
  if (node->degree) return PP_MOVING;
  if (!node->inputs) return PP_CONSTANTS;
  return pp_is_switch(tape, node) ? PP_SWITCHES : PP_HELD;
}

bool pp_code_build(const pp_tape *tape, const pp_ref *roots, size_t count, unsigned kinds,
                   pp_code *code) {
  pp_instruction *list = pp_alloc(tape->context, tape->count, sizeof *list + sizeof(bool));
  *code = (pp_code){list, 0};
  if (!list) return false;
  bool *needed = (bool *)(list + tape->count);
  pp_tape_mark(tape, tape->count, roots, count, kinds & PP_SWITCHES, needed);
  for (pp_ref i = 0; i < tape->count; i++) {
    const pp_node *node = &tape->nodes[i];
    if (needed[i] && kind_of(tape, node) & kinds)
      list[code->length++] = (pp_instruction){node->operation, i, node->a, node->b, node->c};
  }
  return true;
}

#define AS_ASSIGNMENT(name, value)                                                                 \
  case name:                                                                                       \
    values[at->result] = pp_operate(name, values[at->a], values[at->b], values[at->c]);            \
    break;

void pp_code_run(const pp_code *code, double *values) {
  const pp_instruction *end = code->instructions + code->length;
  for (const pp_instruction *at = code->instructions; at < end; at++) {
    switch (at->operation) {
      OPERATIONS(AS_ASSIGNMENT)
    default: __builtin_unreachable();
    }
  }
}

#define AS_LOOP(name, value)                                                                       \
  case name:                                                                                       \
    for (size_t k = 0; k < used; k++) result[k] = pp_operate(name, a[k], b[k], c[k]);              \
    break;

void pp_run_function(const pp_instruction *at, size_t width, size_t used, double *values) {
  const double *a = values + at->a * width;
  const double *b = values + at->b * width;
  const double *c = values + at->c * width;
  double *restrict result = values + at->result * width;
  switch (at->operation) {
    OPERATIONS(AS_LOOP)
  default: break;
  }
}

PP_INLINE void run_rows(const pp_code *code, size_t width, size_t used, double *values) {
  pp_run_quads(code, width / PP_QUAD, used, (pp_quad *)values);
}
PP_COMPILE_VARIANTS(run_rows, (const pp_code *code, size_t width, size_t used, double *values),
                    (code, width, used, values))

void pp_code_run_rows(const pp_code *code, pp_isa isa, size_t width, size_t used, double *values) {
  static __typeof__(run_rows_portable) *const VARIANTS[] = PP_VARIANTS(run_rows);
  VARIANTS[isa](code, width, used, values);
}

/* The node without a factor u, or NO_NODE if that is not to be seen. */
static pp_ref cofactor(pp_tape *tape, pp_ref ref, pp_ref u, int depth) {
  if (ref == u) return pp_tape_number(tape, 1);
  if (ref == NO_NODE || !depth) return NO_NODE;
  const pp_node node = tape->nodes[ref];
  if (node.operation != OP_NEGATE && node.operation != OP_MULTIPLY) return NO_NODE;
  const pp_ref left = cofactor(tape, node.a, u, depth - 1);
  if (node.operation == OP_NEGATE) return pp_tape_unary(tape, OP_NEGATE, left);
  return left != NO_NODE
             ? pp_tape_binary(tape, OP_MULTIPLY, left, node.b)
             : pp_tape_binary(tape, OP_MULTIPLY, node.a, cofactor(tape, node.b, u, depth - 1));
}

/* u / abs(u) and abs(u) / u are a sign, which unlike them can be followed through 0. */
static pp_ref divide_as_sign(pp_tape *tape, pp_ref a, pp_ref b) {
  enum { DEPTH = 4 };
  if (b == NO_NODE || !tape->nodes[b].degree) return NO_NODE;
  const pp_node divisor = tape->nodes[b];
  const bool absolute = divisor.operation == OP_SELECT &&
                        tape->nodes[divisor.a].operation == OP_NEGATE &&
                        pp_tape_choice(tape, OP_ABS, divisor.b, divisor.b) == b;
  const pp_ref u = absolute ? divisor.b : b;
  const pp_ref size = pp_tape_choice(tape, OP_ABS, u, u);
  const pp_ref rest = cofactor(tape, a, absolute ? u : size, DEPTH);
  if (rest == NO_NODE || size == NO_NODE) return NO_NODE;
  return pp_tape_apply(tape, OP_SELECT, pp_tape_unary(tape, OP_NEGATE, rest), rest,
                       tape->nodes[size].c);
}

static pp_ref copy_node(pp_tape *to, const pp_node *node, const pp_ref *map,
                        const pp_copy_rules *rules, bool after_abs) {
  const pp_operation operation = node->operation;
  if (operation == OP_INPUT)
    return (uint64_t)rules->zeros >> node->a & 1 ? pp_tape_number(to, 0) : node->a;
  if (operation == OP_NUMBER) return pp_tape_number(to, node->number);
  if (operation == OP_PARAMETER)
    return rules->fixed && isfinite(rules->fixed[node->a])
               ? pp_tape_number(to, rules->fixed[node->a])
               : pp_tape_parameter(to, node->a);
  const pp_ref a = map[node->a];
  const pp_ref b = map[node->b];
  if (rules->drops_zeros && operation == OP_MULTIPLY && pp_tape_is(to, b, 0)) return b;
  if (rules->drops_zeros && (operation == OP_MULTIPLY || operation == OP_DIVIDE) &&
      pp_tape_is(to, a, 0))
    return a;
  if (rules->frozen && (operation == OP_MIN || operation == OP_MAX || operation == OP_ABS))
    return pp_tape_choice(to, operation, a, b);
  const pp_ref sign =
      rules->frozen && after_abs && operation == OP_DIVIDE ? divide_as_sign(to, a, b) : NO_NODE;
  return sign != NO_NODE ? sign : pp_tape_apply(to, operation, a, b, map[node->c]);
}

bool pp_tape_copy(pp_context *context, const pp_tape *from, const pp_copy_rules *rules,
                  pp_ref *roots, size_t count, pp_tape *to) {
  return pp_tape_init(to, context, from->variables) &&
         pp_tape_copy_more(from, rules, NULL, roots, count, to);
}

bool pp_tape_copy_more(const pp_tape *from, const pp_copy_rules *rules, const double *sides,
                       pp_ref *roots, size_t count, pp_tape *to) {
  pp_context *context = to->context;
  pp_ref *map = pp_alloc(context, from->count + count, sizeof(pp_ref) + sizeof(bool));
  if (!map) return false;
  pp_ref *present = map + from->count;
  bool *needed = (bool *)(present + count);
  for (size_t k = 0; k < count; k++) present[k] = roots[k] == NO_NODE ? 0 : roots[k];
  pp_tape_mark(from, from->count, present, count, true, needed);
  bool after_abs = false;
  for (size_t i = 0; i < from->count; i++) {
    if (!needed[i]) continue;
    after_abs |= from->nodes[i].operation == OP_ABS;
    map[i] = sides && !isnan(sides[i]) ? pp_tape_number(to, sides[i])
                                       : copy_node(to, &from->nodes[i], map, rules, after_abs);
  }
  for (size_t k = 0; k < count; k++)
    roots[k] = roots[k] == NO_NODE ? pp_tape_number(to, 0) : map[roots[k]];
  pp_free(context, map);
  return pp_spend(context, (int64_t)from->count / 4) && context->halt == PP_RUNNING;
}
