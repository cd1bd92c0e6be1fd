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

static pp_ref copy_node(pp_tape *to, const pp_node *node, const pp_ref *map,
                        const pp_copy_rules *rules) {
  const pp_operation operation = node->operation;
  if (operation == OP_INPUT) return node->a;
  if (operation == OP_NUMBER) return pp_tape_number(to, node->number);
  if (operation == OP_PARAMETER)
    return isfinite(rules->fixed[node->a]) ? pp_tape_number(to, rules->fixed[node->a])
                                           : pp_tape_parameter(to, node->a);
  const pp_ref a = map[node->a];
  const pp_ref b = map[node->b];
  if (rules->drops_zeros && operation == OP_MULTIPLY && pp_tape_is(to, b, 0)) return b;
  if (rules->drops_zeros && (operation == OP_MULTIPLY || operation == OP_DIVIDE) &&
      pp_tape_is(to, a, 0))
    return a;
  if (rules->frozen && (operation == OP_MIN || operation == OP_MAX || operation == OP_ABS))
    return pp_tape_choice(to, operation, a, b);
  return pp_tape_apply(to, operation, a, b, map[node->c]);
}

bool pp_tape_copy(pp_context *context, const pp_tape *from, const pp_copy_rules *rules,
                  pp_ref *roots, size_t count, pp_tape *to) {
  pp_ref *map = pp_alloc(context, from->count + count, sizeof(pp_ref) + sizeof(bool));
  if (!pp_tape_init(to, context, from->variables) || !map) return false;
  pp_ref *present = map + from->count;
  bool *needed = (bool *)(present + count);
  for (size_t k = 0; k < count; k++) present[k] = roots[k] == NO_NODE ? 0 : roots[k];
  pp_tape_mark(from, from->count, present, count, true, needed);
  for (size_t i = 0; i < from->count; i++)
    if (needed[i]) map[i] = copy_node(to, &from->nodes[i], map, rules);
  for (size_t k = 0; k < count; k++)
    roots[k] = roots[k] == NO_NODE ? pp_tape_number(to, 0) : map[roots[k]];
  pp_free(context, map);
  return pp_spend(context, (int64_t)from->count / 4) && context->halt == PP_RUNNING;
}
