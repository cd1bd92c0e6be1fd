#include "formulas.h"

#include "copy.h"
#include "factor.h"

pp_formulas *pp_formulas_new(pp_context *context, size_t variables) {
  pp_formulas *formulas = pp_alloc(context, 1, sizeof *formulas);
  if (!formulas || !pp_tape_init(&formulas->tape, context, variables)) return NULL;
  formulas->jump_count = formulas->quote_count = formulas->named_count = 0;
  formulas->named = NULL;
  formulas->time_name = NULL;
  formulas->quotes = NULL;
  for (size_t i = 0; i < variables; i++) formulas->start[i] = NO_NODE;
  return formulas;
}

pp_formulas *pp_formulas_copy(pp_context *context, const pp_formulas *from, const pp_ref *rates) {
  const size_t n = from->tape.variables;
  const size_t quotes = from->quote_count;
  pp_formulas *copy = pp_alloc_zeroed(context, 1, sizeof *copy);
  pp_ref *roots = pp_alloc(context, n + quotes, sizeof *roots);
  if (!copy || !roots) return NULL;
  copy->quotes = pp_alloc(context, quotes, sizeof(pp_quote));
  memcpy(roots, rates, n * sizeof *roots);
  for (size_t k = 0; k < quotes; k++) roots[n + k] = from->quotes[k].node;
  if (!copy->quotes ||
      !pp_tape_copy(context, &from->tape, &(pp_copy_rules){0}, roots, n + quotes, &copy->tape))
    return NULL;
  memcpy(copy->rate, roots, n * sizeof *roots);
  for (size_t k = 0; k < quotes; k++) {
    copy->quotes[k] = from->quotes[k];
    copy->quotes[k].node = roots[n + k];
  }
  copy->quote_count = quotes;
  copy->time_name = from->time_name;
  return copy;
}

/* About the time to evaluate the nodes from `first` on, in units of a small two-species model. */
static int estimate_cost(const pp_tape *tape, size_t first) {
  enum { FUNCTION_WEIGHT = 6, WEIGHT_OF_A_UNIT = 24 }; /* in arithmetic operations */
  size_t weight = 0;
  for (const pp_node *node = tape->nodes + first; node < tape->nodes + tape->count; node++)
    if (node->inputs)
      weight +=
          node->operation == OP_POWER || pp_is_function(node->operation) ? FUNCTION_WEIGHT : 1;
  return 1 + (int)(weight / WEIGHT_OF_A_UNIT);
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
  /* A term that several rates share is divided by another variable for each of them. So the rates
   * per head can have far more nodes than the rates. */
  const int growth_cost = estimate_cost(tape, rate_nodes);
  model->cost = growth_cost > rate_cost ? growth_cost : rate_cost;
  model->formulas = formulas;
  model->time_dependent = model->jumps = formulas->jump_count;
  for (size_t i = 0; i < tape->variables; i++)
    model->time_dependent |= tape->nodes[formulas->rate[i]].inputs >> tape->variables;
  return true;
}
