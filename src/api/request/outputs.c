/* Reads which of the model's named formulas a request asks for. */
#include "problem.h"

#include "generated.h"

static const pp_named_formula *find_formula(api_call *call, const char *name) {
  const pp_model *model = call->model;
  const pp_formulas *formulas = pp_formulas_of(model);
  pp_nearest nearest = {.typed = name};
  pp_spend(call->context, (int64_t)formulas->named_count / 8);
  for (const pp_named_formula *f = formulas->named; f < formulas->named + formulas->named_count;
       f++)
    if (model->typed ? strcmp(f->name, name) == 0 : pp_same_name(f->name, name)) return f;
  for (size_t k = 0; k < formulas->named_count; k++)
    pp_nearest_offer(&nearest, formulas->named[k].name);
  const char *advice = model->typed ? " Define one, as in total = x + y." : "";
  if (formulas->named_count) advice = api_format(call, " The nearest is %s.", nearest.best);
  api_reject(call, "outputs", "outputs names '%s', which is not a named formula of this model.%s",
             api_excerpt(call, name), advice);
  return NULL;
}

void api_read_outputs(api_call *call, api_outputs *outputs) {
  pp_list names = {0};
  if (!api_read_list(call, "outputs", &names)) return;
  if (names.count > PP_MAX_OUTPUTS) {
    api_reject(call, "outputs", "outputs has %zu names. Send at most %d.", names.count,
               PP_MAX_OUTPUTS);
    return;
  }
  bool without_effect = false;
  for (size_t k = 0; k < names.count && api_worth_reading(call); k++) {
    const pp_named_formula *formula = find_formula(call, names.items[k]);
    if (!formula) continue;
    /* On any route, naming a formula lets it stay in the text. */
    without_effect |= !formula->unused;
    if (!outputs) continue;
    size_t place = 0;
    while (place < outputs->count && outputs->names[place] != formula->name) place++;
    outputs->names[place] = formula->name;
    outputs->nodes[place] = formula->node;
    if (place == outputs->count) outputs->count++;
  }
  if (!outputs && without_effect) api_ignore(call, "outputs", "only /v1/trajectory returns them");
}
