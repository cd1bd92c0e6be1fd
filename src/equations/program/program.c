#include "program.h"

static unsigned kind_of(const pp_tape *tape, const pp_node *node) {
  if (!pp_has_operands(node->operation)) return 0;
  if (node->degree) return PP_MOVING;
  if (!node->inputs) return PP_CONSTANTS;
  return pp_is_switch(tape, node) ? PP_SWITCHES : PP_HELD;
}

bool pp_program_build(const pp_tape *tape, const pp_ref *roots, size_t count, unsigned kinds,
                      pp_program *program) {
  pp_instruction *list = pp_alloc(tape->context, tape->count, sizeof *list + sizeof(bool));
  *program = (pp_program){list, 0};
  if (!list) return false;
  bool *needed = (bool *)(list + tape->count);
  pp_tape_mark(tape, tape->count, roots, count, kinds & PP_SWITCHES, needed);
  for (pp_ref i = 0; i < tape->count; i++) {
    const pp_node *node = &tape->nodes[i];
    if (needed[i] && kind_of(tape, node) & kinds)
      list[program->length++] = (pp_instruction){node->operation, i, node->a, node->b, node->c};
  }
  return true;
}

#define AS_ASSIGNMENT(name, value)                                                                 \
  case name:                                                                                       \
    values[at->result] = pp_operate(name, values[at->a], values[at->b], values[at->c]);            \
    break;

void pp_program_run(const pp_program *program, double *values) {
  const pp_instruction *end = program->instructions + program->length;
  for (const pp_instruction *at = program->instructions; at < end; at++) {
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

PP_INLINE void run_rows(const pp_program *program, size_t width, size_t used, double *values) {
  pp_run_quads(program, width / PP_QUAD, used, (pp_quad *)values);
}
PP_COMPILE_VARIANTS(run_rows,
                    (const pp_program *program, size_t width, size_t used, double *values),
                    (program, width, used, values))

void pp_program_run_rows(const pp_program *program, pp_isa isa, size_t width, size_t used,
                         double *values) {
  static __typeof__(run_rows_portable) *const VARIANTS[] = PP_VARIANTS(run_rows);
  VARIANTS[isa](program, width, used, values);
}
