#include "compiled_rates.h"

#include "derive.h"
#include "smoothness.h"

/* The kernels know the plain rates, and may assume some parameters. */
static const pp_compiled *find_kernels(const pp_system *system, const double *fixed) {
  const pp_compiled *compiled = system->logarithmic ? NULL : pp_compiled_for(system->model);
  for (size_t i = 0; i < system->n; i++)
    if (system->coordinate[i] != PP_PLAIN) return NULL;
  for (size_t k = 0; compiled && k < system->model->parameter_count; k++)
    if (!isnan(compiled->assumed[k]) && compiled->assumed[k] != fixed[k]) return NULL;
  return compiled;
}

static bool is_polynomial(const pp_tape *tape, const pp_node *node) {
  return node->operation == OP_DIVIDE ? !tape->nodes[node->b].degree : node->operation <= OP_NEGATE;
}

bool pp_plan_finish(pp_plan *plan, bool frozen) {
  const pp_tape *tape = &plan->tape;
  const size_t n = tape->variables;
  const size_t watched = plan->condition_count + plan->push_count;
  pp_ref roots[PP_MAX_SPECIES + PP_MAX_JUMPS + PP_MAX_PUSHES];
  memcpy(roots, plan->outputs, n * sizeof *roots);
  memcpy(roots + n, plan->watched, watched * sizeof *roots);
  plan->count = tape->count;
  if (!pp_code_build(tape, roots, n + watched, PP_SWITCHES | PP_HELD | PP_MOVING, &plan->live))
    return false;
  if (!frozen) return true;
  pp_code *smooth = &plan->smooth;
  smooth->instructions = pp_alloc(tape->context, plan->live.length, sizeof(pp_instruction));
  for (size_t k = 0; smooth->instructions && k < plan->live.length; k++) {
    const pp_node *node = &tape->nodes[plan->live.instructions[k].result];
    if (node->degree) smooth->instructions[smooth->length++] = plan->live.instructions[k];
    plan->switch_count += pp_is_switch(tape, node);
    plan->may_hide |=
        node->degree && (node->degree > PP_SMOOTH_DEGREE || !is_polynomial(tape, node));
    plan->delicate |= pp_delicate_operand(tape, node) != NO_NODE;
  }
  plan->may_hide |= plan->switch_count > 0;
  for (size_t i = 0; i < n; i++) plan->may_hide |= plan->coordinate[i] == PP_LOGARITHM;
  return smooth->instructions;
}

pp_plan *pp_plan_new(pp_context *context, const pp_system *system, const double *fixed) {
  const pp_formulas *formulas = pp_formulas_of(system->model);
  pp_plan *plan = pp_alloc_zeroed(context, 1, sizeof *plan);
  if (!plan) return NULL;
  pp_copy_rules rules = {fixed, !system->model->typed, 0, system->frozen};
  pp_ref roots[PP_MAX_SPECIES + PP_MAX_JUMPS];
  size_t count = 0;
  for (; count < system->n; count++) {
    const pp_ref by_coordinate[] = {formulas->rate[count], formulas->growth[count], NO_NODE};
    plan->coordinate[count] = system->coordinate[count];
    roots[count] = by_coordinate[system->coordinate[count]];
    rules.zeros |= (uint32_t)(system->coordinate[count] == PP_EXTINCT) << count;
  }
  for (size_t k = 0; k < formulas->jump_count; k++)
    if (formulas->jumps[k].kind == PP_WHEN) roots[count++] = formulas->jumps[k].terms[0];
  if (!pp_tape_copy(context, &formulas->tape, &rules, roots, count, &plan->tape)) return NULL;
  plan->condition_count = count - system->n;
  memcpy(plan->outputs, roots, system->n * sizeof *roots);
  memcpy(plan->watched, roots + system->n, plan->condition_count * sizeof *roots);
  if (!pp_plan_finish(plan, system->frozen)) return NULL;
  plan->compiled = find_kernels(system, fixed);
  return plan;
}

void pp_plan_free(pp_context *context, pp_plan *plan) {
  if (!plan) return;
  pp_tape_free(&plan->tape);
  pp_free(context, plan->live.instructions);
  pp_free(context, plan->smooth.instructions);
  pp_free(context, plan->jacobian);
  pp_free(context, plan->jacobian_code.instructions);
  pp_free(context, plan->jacobian_values);
  pp_series_free(context, &plan->series);
  pp_free(context, plan);
}

bool pp_plan_add_jacobian(pp_plan *plan) {
  if (plan->jacobian_values) return true;
  pp_tape *tape = &plan->tape;
  const size_t n = tape->variables;
  pp_ref direction[PP_MAX_SPECIES + 1];
  pp_ref column[PP_MAX_SPECIES];
  if (!(plan->jacobian = pp_alloc(tape->context, n * n, sizeof(pp_ref)))) return false;
  for (pp_ref j = 0; j < n; j++) {
    for (size_t i = 0; i <= n; i++) direction[i] = pp_tape_number(tape, 0);
    /* dx/dz is x for a logarithm. */
    if (plan->coordinate[j] != PP_EXTINCT)
      direction[j] = plan->coordinate[j] == PP_LOGARITHM ? j : pp_tape_number(tape, 1);
    if (!pp_derive(tape, direction, plan->outputs, n, column)) return false;
    for (size_t i = 0; i < n; i++) plan->jacobian[i * n + j] = column[i];
  }
  if (!pp_code_build(tape, plan->jacobian, n * n, PP_CONSTANTS | PP_SWITCHES | PP_HELD | PP_MOVING,
                     &plan->jacobian_code))
    return false;
  const size_t staged = tape->count + plan->count * PP_STAGES;
  plan->jacobian_values = pp_alloc_zeroed(
      tape->context, staged + (plan->delicate ? 2 * tape->count : 0), sizeof(double));
  if (!plan->jacobian_values) return false;
  plan->stage_values = plan->jacobian_values + tape->count;
  if (plan->delicate) plan->wide = (pp_wide *)(plan->jacobian_values + staged);
  for (size_t i = 0; i < tape->count; i++) plan->jacobian_values[i] = tape->nodes[i].number;
  return true;
}

bool pp_plan_add_series(pp_plan *plan) {
  return plan->series.values.instructions ||
         pp_series_build(&plan->tape, plan->outputs, &plan->series);
}
