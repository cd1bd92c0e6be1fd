/* Finds which parameters and starts the observed species depend on. */
#include <predprey/fit.h>

#include "formulas.h"

/* Adds to `needed` the formulas that give these variables their values. */
static void mark_formulas(const pp_formulas *formulas, const bool *variables, bool *needed) {
  for (size_t i = 0; i < formulas->tape.variables; i++) {
    if (!variables[i]) continue;
    needed[formulas->rate[i]] = true;
    if (formulas->start[i] != NO_NODE) needed[formulas->start[i]] = true;
  }
  for (const pp_jump *jump = formulas->jumps;
       formulas->jump_count && jump < formulas->jumps + formulas->jump_count; jump++) {
    for (size_t k = 0; k < jump->assignment_count; k++) {
      if (!variables[jump->assignments[k].variable]) continue;
      needed[jump->assignments[k].value] = true;
      for (size_t j = 0; j < jump->term_count; j++)
        if (jump->terms[j] != NO_NODE) needed[jump->terms[j]] = true;
    }
  }
}

/* The first nodes are the variables, so each round can add the formulas of those that it reached.
 */
static void mark_influences(const pp_formulas *formulas, bool *needed) {
  const pp_tape *tape = &formulas->tape;
  for (size_t round = 0; round < tape->variables; round++) {
    mark_formulas(formulas, needed, needed);
    for (size_t k = tape->count; k-- > 0;) {
      const pp_node *node = &tape->nodes[k];
      if (needed[k] && pp_has_operands(node->operation))
        needed[node->a] = needed[node->b] = needed[node->c] = true;
    }
  }
}

bool pp_hold_undeterminable(pp_context *context, pp_problem *problem, pp_fit_request *request) {
  const pp_model *model = problem->model;
  const pp_formulas *formulas = model->formulas;
  if (!model->typed) return true; /* its species all affect each other */
  const pp_tape *tape = &formulas->tape;
  bool *needed = pp_alloc_zeroed(context, tape->count, sizeof *needed);
  if (!needed || !pp_spend(context, (int64_t)(tape->count * tape->variables / 16))) return false;
  for (size_t i = 0; i < model->species_count; i++) needed[i] = request->data.series[i];
  mark_influences(formulas, needed);
  bool seen[PP_MAX_FITTED] = {0};
  for (size_t k = 0; k < tape->count; k++)
    if (needed[k] && tape->nodes[k].operation == OP_PARAMETER) seen[tape->nodes[k].a] = true;
  for (size_t i = 0; i < model->species_count; i++) {
    seen[model->parameter_count + i] = needed[i];
    if (formulas->start[i] != NO_NODE) request->rules[model->parameter_count + i].held = true;
  }
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++) {
    pp_fit_rule *rule = &request->rules[k];
    if (seen[k] || rule->held) continue;
    rule->held = rule->guessed = rule->unseen = true;
    double *value = pp_problem_quantity(problem, k);
    if (isnan(*value)) *value = pp_clamp(1, rule->lower, rule->upper);
  }
  pp_free(context, needed);
  return true;
}
