#include "formulas.h"

#include "factor.h"

pp_formulas *pp_formulas_new(pp_context *context, size_t variables) {
  pp_formulas *formulas = pp_alloc(context, 1, sizeof *formulas);
  if (!formulas || !pp_tape_init(&formulas->tape, context, variables)) return NULL;
  formulas->jump_count = formulas->quote_count = 0;
  formulas->quotes = NULL;
  for (size_t i = 0; i < variables; i++) formulas->start[i] = NO_NODE;
  return formulas;
}

/* About the time to evaluate the nodes from `first` on, in units of a small two-species model. */
static int estimate_cost(const pp_tape *tape, size_t first) {
  size_t weight = 0;
  for (const pp_node *node = tape->nodes + first; node < tape->nodes + tape->count; node++)
    if (node->inputs)
      weight += node->operation == OP_POWER || pp_is_function(node->operation) ? 6 : 1;
  return 1 + (int)(weight / 24);
}

bool pp_formulas_finish(pp_formulas *formulas, pp_model *model) {
  pp_tape *tape = &formulas->tape;
  const size_t rate_nodes = tape->count;
  const int rate_cost = estimate_cost(tape, 0);
  for (pp_ref x = 0; x < tape->variables; x++)
    formulas->growth[x] = pp_factor_out(tape, formulas->rate[x], x);
  for (size_t k = 0; k < formulas->jump_count; k++) {
    for (size_t j = 0; j < formulas->jumps[k].assignment_count; j++) {
      pp_assignment *assignment = &formulas->jumps[k].assignments[j];
      assignment->factor = pp_factor_out(tape, assignment->value, assignment->variable);
    }
  }
  if (tape->context->halt != PP_RUNNING) return false;
  /* A part that many rates share is divided anew for each, so the growth can be far longer. */
  const int growth_cost = estimate_cost(tape, rate_nodes);
  model->cost = growth_cost > rate_cost ? growth_cost : rate_cost;
  model->formulas = formulas;
  model->time_dependent = model->jumps = formulas->jump_count;
  for (size_t i = 0; i < tape->variables; i++)
    model->time_dependent |= tape->nodes[formulas->rate[i]].inputs >> tape->variables;
  return true;
}
