#include "compiled_rates.h"

#include "copy.h"
#include "derive.h"
#include "smoothness.h"

/* Generated kernels know only the plain rates, and may assume the values of some parameters. */
static const pp_generated_model *find_kernels(const pp_system *system, const double *fixed) {
  const pp_generated_model *generated =
      system->logarithmic ? NULL : pp_generated_for(system->model);
  for (size_t i = 0; i < system->n; i++)
    if (system->coordinate[i] != PP_PLAIN) return NULL;
  for (size_t k = 0; generated && k < system->model->parameter_count; k++)
    if (!isnan(generated->assumed[k]) && generated->assumed[k] != fixed[k]) return NULL;
  return generated;
}

static bool is_polynomial(const pp_tape *tape, const pp_node *node) {
  return node->operation == OP_DIVIDE ? !tape->nodes[node->b].degree : node->operation <= OP_NEGATE;
}

bool pp_rates_finish(pp_compiled_rates *compiled, bool frozen) {
  const pp_tape *tape = &compiled->tape;
  const size_t n = tape->variables;
  const size_t watched = compiled->condition_count + compiled->approach_count;
  pp_ref roots[PP_MAX_SPECIES + PP_MAX_JUMPS + PP_MAX_APPROACHES];
  memcpy(roots, compiled->outputs, n * sizeof *roots);
  memcpy(roots + n, compiled->watched, watched * sizeof *roots);
  compiled->count = tape->count;
  if (!pp_program_build(tape, roots, n + watched, PP_SWITCHES | PP_HELD | PP_MOVING,
                        &compiled->live))
    return false;
  if (!frozen) return true;
  pp_program *smooth = &compiled->smooth;
  smooth->instructions = pp_alloc(tape->context, compiled->live.length, sizeof(pp_instruction));
  for (size_t k = 0; smooth->instructions && k < compiled->live.length; k++) {
    const pp_node *node = &tape->nodes[compiled->live.instructions[k].result];
    if (node->degree) smooth->instructions[smooth->length++] = compiled->live.instructions[k];
    compiled->switch_count += pp_is_switch(tape, node);
    compiled->may_hide |=
        node->degree && (node->degree > PP_SMOOTH_DEGREE || !is_polynomial(tape, node));
    compiled->underflow_prone |= pp_underflow_prone_operand(tape, node) != NO_NODE;
  }
  compiled->may_hide |= compiled->switch_count > 0;
  for (size_t i = 0; i < n; i++) compiled->may_hide |= compiled->coordinate[i] == PP_LOGARITHM;
  return smooth->instructions;
}

pp_compiled_rates *pp_rates_new(pp_context *context, const pp_system *system, const double *fixed) {
  const pp_formulas *formulas = pp_formulas_of(system->model);
  pp_compiled_rates *compiled = pp_alloc_zeroed(context, 1, sizeof *compiled);
  if (!compiled) return NULL;
  pp_copy_rules rules = {
      .fixed = fixed, .drops_zeros = !system->model->typed, .frozen = system->frozen};
  pp_ref roots[PP_MAX_SPECIES + PP_MAX_JUMPS];
  size_t count = 0;
  for (; count < system->n; count++) {
    const pp_ref by_coordinate[] = {formulas->rate[count], formulas->growth[count], NO_NODE};
    compiled->coordinate[count] = system->coordinate[count];
    roots[count] = by_coordinate[system->coordinate[count]];
    rules.zeros |= (uint32_t)(system->coordinate[count] == PP_EXTINCT) << count;
  }
  for (size_t k = 0; k < formulas->jump_count; k++)
    if (formulas->jumps[k].kind == PP_WHEN) roots[count++] = formulas->jumps[k].terms[0];
  if (!pp_tape_copy(context, &formulas->tape, &rules, roots, count, &compiled->tape)) return NULL;
  compiled->condition_count = count - system->n;
  memcpy(compiled->outputs, roots, system->n * sizeof *roots);
  memcpy(compiled->watched, roots + system->n, compiled->condition_count * sizeof *roots);
  if (!pp_rates_finish(compiled, system->frozen)) return NULL;
  compiled->generated = find_kernels(system, fixed);
  return compiled;
}

void pp_rates_free(pp_context *context, pp_compiled_rates *compiled) {
  if (!compiled) return;
  pp_tape_free(&compiled->tape);
  pp_free(context, compiled->live.instructions);
  pp_free(context, compiled->smooth.instructions);
  pp_free(context, compiled->jacobian);
  pp_free(context, compiled->jacobian_program.instructions);
  pp_free(context, compiled->jacobian_values);
  pp_series_free(context, &compiled->series);
  pp_free(context, compiled);
}

bool pp_rates_add_jacobian(pp_compiled_rates *compiled) {
  if (compiled->jacobian_values) return true;
  pp_tape *tape = &compiled->tape;
  const size_t n = tape->variables;
  pp_jacobian_column columns[PP_MAX_SPECIES];
  for (pp_ref j = 0; j < n; j++) {
    /* The factor is dx/dz: x for a logarithm, and 0 for a species that stays extinct. */
    const pp_coordinate coordinate = compiled->coordinate[j];
    columns[j].input = j;
    columns[j].factor =
        coordinate == PP_LOGARITHM ? j : pp_tape_number(tape, coordinate == PP_PLAIN);
  }
  compiled->jacobian = pp_alloc(tape->context, n * n, sizeof(pp_ref));
  if (!compiled->jacobian ||
      !pp_tape_jacobian(tape, compiled->outputs, n, columns, n, compiled->jacobian))
    return false;
  if (!pp_program_build(tape, compiled->jacobian, n * n,
                        PP_CONSTANTS | PP_SWITCHES | PP_HELD | PP_MOVING,
                        &compiled->jacobian_program))
    return false;
  const size_t staged = tape->count + compiled->count * PP_STAGES;
  compiled->jacobian_values = pp_alloc_zeroed(
      tape->context, staged + (compiled->underflow_prone ? 2 * tape->count : 0), sizeof(double));
  if (!compiled->jacobian_values) return false;
  compiled->stage_values = compiled->jacobian_values + tape->count;
  if (compiled->underflow_prone)
    compiled->extended = (pp_extended *)(compiled->jacobian_values + staged);
  for (size_t i = 0; i < tape->count; i++) compiled->jacobian_values[i] = tape->nodes[i].number;
  return true;
}

bool pp_rates_add_series(pp_compiled_rates *compiled) {
  return compiled->series.values.instructions ||
         pp_series_build(&compiled->tape, compiled->outputs, &compiled->series);
}
