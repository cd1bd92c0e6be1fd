#include "program.h"

#include "named.h"

pp_program *pp_program_new(pp_context *context, const pp_tape *tape, const double *parameters) {
  const size_t count = tape->count;
  const size_t per_node = 4 * sizeof(double) + sizeof(pp_instruction) + sizeof(bool);
  pp_program *program = pp_alloc_zeroed(context, 1, sizeof *program + count * per_node);
  if (!program) return NULL;
  pp_spend(context, (int64_t)count / 4);
  program->tape = tape;
  double *values = program->values = (double *)(program + 1);
  program->tangents = values + count;
  program->slopes = values + 2 * count;
  program->instructions = (pp_instruction *)(values + 4 * count);
  program->needed = (bool *)(program->instructions + count);
  for (size_t i = 0; i < count; i++) {
    const pp_node *node = &tape->nodes[i];
    if (node->operation == OP_NUMBER)
      values[i] = node->number;
    else if (node->operation == OP_PARAMETER)
      values[i] = parameters[node->a];
    else if (!node->inputs)
      values[i] = pp_operate(node->operation, values[node->a], values[node->b]);
  }
  return program;
}

void pp_program_select(pp_program *program, const bool *per_capita) {
  const pp_tape *tape = program->tape;
  bool *needed = memset(program->needed, 0, tape->count * sizeof *needed);
  for (size_t i = 0; i < tape->variables; i++) {
    program->outputs[i] = per_capita && per_capita[i] ? tape->growth[i] : tape->rate[i];
    needed[program->outputs[i]] = true;
  }
  for (size_t i = tape->count; i-- > 0;) {
    const pp_node *node = &tape->nodes[i];
    if (needed[i] && pp_has_operands(node->operation)) needed[node->a] = needed[node->b] = true;
  }
  program->length = 0;
  for (pp_ref i = 0; i < tape->count; i++) {
    const pp_node *node = &tape->nodes[i];
    if (needed[i] && node->inputs && pp_has_operands(node->operation))
      program->instructions[program->length++] =
          (pp_instruction){node->operation, i, node->a, node->b};
  }
}

void pp_program_rates(const pp_system *system, double t, const double *x, double *out) {
  const pp_program *program = system->program;
  double *values = program->values;
  for (size_t i = 0; i < system->n; i++) values[i] = x[i];
  values[system->n] = t;
  const pp_instruction *end = program->instructions + program->length;
  for (const pp_instruction *at = program->instructions; at < end; at++)
    values[at->result] = pp_operate(at->operation, values[at->a], values[at->b]);
  for (size_t i = 0; i < system->n; i++) out[i] = values[program->outputs[i]];
}

/* A zero wins over an infinite or undefined factor, which then belongs to a branch not taken. */
static double chain(double slope, double tangent) {
  return slope == 0 || tangent == 0 ? 0 : slope * tangent;
}

/* Forward-mode differentiation, one pass a column. */
void pp_program_jacobian(const pp_system *system, double t, const double *x, double *out) {
  const pp_program *program = system->program;
  const size_t n = system->n;
  const double *values = program->values;
  double *tangents = program->tangents;
  pp_program_rates(system, t, x, out);
  for (size_t k = 0; k < program->length; k++) {
    const pp_instruction *at = &program->instructions[k];
    pp_operation_slopes(at->operation, values[at->a], values[at->b], values[at->result],
                        &program->slopes[2 * k]);
  }
  for (size_t j = 0; j < n; j++) {
    tangents[j] = 1;
    for (size_t k = 0; k < program->length; k++) {
      const pp_instruction *at = &program->instructions[k];
      tangents[at->result] = chain(program->slopes[2 * k], tangents[at->a]) +
                             chain(program->slopes[2 * k + 1], tangents[at->b]);
    }
    for (size_t i = 0; i < n; i++) out[i * n + j] = tangents[program->outputs[i]];
    tangents[j] = 0;
  }
}

const char *pp_program_fault(const pp_program *program) {
  const double *values = program->values;
  for (size_t i = 0; i < program->tape->count; i++) {
    const pp_node *node = &program->tape->nodes[i];
    if (!program->needed[i] || !pp_has_operands(node->operation) || isfinite(values[i])) continue;
    const char *fault = pp_operation_fault(node->operation, values[node->a], values[node->b]);
    if (fault) return fault;
  }
  return NULL;
}

#define AS_LOOP(name, value)                                                                       \
  case name:                                                                                       \
    for (size_t lane = 0; lane < PP_LANES; lane++)                                                 \
      result[lane] = pp_operate(name, a[lane], b[lane]);                                           \
    break;

PP_INLINE void operate_on_lanes(pp_operation operation, const double *restrict a,
                                const double *restrict b, double *restrict result) {
  switch (operation) {
    OPERATIONS(AS_LOOP)
  default: break;
  }
}

/* Parameters differ between lanes and change as lanes are refilled, so nothing is precomputed. */
PP_INLINE void run_batch(const pp_system *system, const double *p, const double *t, const double *x,
                         double *out, double *scratch) {
  const pp_program *program = system->program;
  const size_t n = system->n;
  for (size_t i = 0; i < program->tape->count; i++) {
    if (!program->needed[i]) continue;
    const pp_node *node = &program->tape->nodes[i];
    double *row = scratch + i * PP_LANES;
    if (node->operation == OP_NUMBER)
      for (size_t lane = 0; lane < PP_LANES; lane++) row[lane] = node->number;
    else if (node->operation == OP_PARAMETER)
      memcpy(row, p + (size_t)node->a * PP_LANES, sizeof(pp_lanes));
    else if (node->operation == OP_INPUT)
      memcpy(row, i < n ? x + i * PP_LANES : t, sizeof(pp_lanes));
    else
      operate_on_lanes(node->operation, scratch + (size_t)node->a * PP_LANES,
                       scratch + (size_t)node->b * PP_LANES, row);
  }
  for (size_t i = 0; i < n; i++)
    memcpy(out + i * PP_LANES, scratch + (size_t)program->outputs[i] * PP_LANES, sizeof(pp_lanes));
}
COMPILE_BATCH(run_batch)

pp_batch_rates *const pp_program_batch[PP_ISA_COUNT] = PP_VARIANTS(run_batch);
