/* A model's parameters, starts and species, by the names that requests use. */
#include "problem.h"

#include <math.h>
#include <string.h>
#include <strings.h>

const pp_quantity *api_quantity(const pp_model *model, size_t index) {
  const size_t parameters = model->parameter_count;
  return index < parameters ? &model->parameters[index] : &model->species[index - parameters];
}

const char *api_quantity_name(api_call *call, const pp_model *model, size_t index) {
  const char *name = api_quantity(model, index)->name;
  if (index < model->parameter_count) return name;
  pp_buffer start = {.context = call->context};
  pp_append_text(&start, name);
  pp_append_text(&start, "0");
  return pp_buffer_text(&start);
}

static bool is_named(const pp_model *model, const char *name, const char *stem,
                     const char *suffix) {
  const size_t length = strlen(stem);
  return (model->typed ? strncmp : strncasecmp)(name, stem, length) == 0 &&
         strcmp(name + length, suffix) == 0;
}

const char *api_greek_letter(const char *name) {
  static const char *const LETTERS[][2] = {
      {"alpha", "α"}, {"beta", "β"}, {"gamma", "γ"}, {"delta", "δ"}};
  for (size_t k = 0; k < PP_COUNT(LETTERS); k++)
    if (strcmp(name, LETTERS[k][0]) == 0) return LETTERS[k][1];
  return NULL;
}

bool api_is_generalized_name(const char *name) {
  return pp_same_name(name, "r") || pp_same_name(name, "A") || pp_same_name(name, "x0") ||
         pp_same_name(name, "species");
}

bool api_find_quantity(const pp_model *model, const char *name, size_t *index) {
  for (*index = 0; *index < model->parameter_count + pp_proper_species(model); ++*index) {
    const char *own = api_quantity(model, *index)->name;
    /* A named model also takes α for alpha. */
    const bool may_be_greek = !model->typed && *name & 0x80;
    const char *letter = may_be_greek ? api_greek_letter(own) : NULL;
    if (is_named(model, name, letter ? letter : own, *index < model->parameter_count ? "" : "0"))
      return true;
  }
  return false;
}

void api_offer_quantities(api_call *call, const pp_problem *valued, pp_nearest *nearest) {
  const pp_model *model = call->model;
  const size_t count = model->parameter_count + (valued ? 0 : pp_proper_species(model));
  for (size_t k = 0; k < count; k++) {
    if (valued && isnan(valued->parameters[k])) continue;
    const char *name = api_quantity_name(call, model, k);
    pp_nearest_offer(nearest, name);
    if (!pp_spend(call->context, 2 * (int64_t)strlen(name))) return;
  }
}

const char *api_models_with(api_call *call, const char *name) {
  pp_buffer text = {.context = call->context};
  size_t index = 0;
  for (const pp_model *const *model = pp_models; *model; model++)
    if (api_find_quantity(*model, name, &index)) pp_append_item(&text, ", ", "%s", (*model)->name);
  if (api_is_generalized_name(name)) pp_append_item(&text, ", ", "%s", pp_generalized_family.name);
  return text.length ? api_format(call, " It belongs to model=%s.", pp_buffer_text(&text)) : "";
}

bool api_parse_quantity(api_call *call, const char *parameter, const char *name, size_t *index) {
  const pp_model *model = call->model;
  pp_spend(call->context, 1 + (int64_t)(model->parameter_count + pp_proper_species(model)) / 4);
  if (api_find_quantity(model, name, index)) return true;
  pp_nearest nearest = {.typed = name};
  api_offer_quantities(call, NULL, &nearest);
  api_reject(call, parameter, "%s names '%s', which is not a parameter or a start of this model.%s",
             parameter, api_excerpt(call, name),
             pp_nearest_is_near(&nearest) ? api_suggest(call, &nearest)
                                          : api_models_with(call, name));
  return false;
}

bool api_parse_species(api_call *call, const char *parameter, const char *name, size_t *index) {
  const pp_model *model = call->model;
  for (*index = 0; *index < pp_proper_species(model); ++*index)
    if (is_named(model, name, model->species[*index].name, "")) return true;
  pp_nearest nearest = {.typed = name};
  pp_buffer all = {.context = call->context};
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    pp_nearest_offer(&nearest, model->species[i].name);
    pp_append_item(&all, ", ", "%s", model->species[i].name);
  }
  api_reject(call, parameter, "%s names '%s', which is not a species of this model.%s It has %s.",
             parameter, api_excerpt(call, name), api_suggest(call, &nearest), pp_buffer_text(&all));
  return false;
}

bool api_check_bounds(api_call *call, const char *parameter, size_t index, double value) {
  const pp_quantity *quantity = api_quantity(call->model, index);
  if (value > quantity->minimum || (value == quantity->minimum && !quantity->exclusive))
    return true;
  const char *name = api_quantity_name(call, call->model, index);
  if (value < 0 && strcmp(name, "gamma") == 0)
    api_reject(call, parameter,
               "gamma cannot be negative: the minus sign is already in the equation. Send %s.",
               pp_number(-value).text);
  else
    api_reject(call, parameter, "%s cannot be %s%s. Send a number %s %s.", name,
               value < 0 ? "negative, and it is " : "", pp_number(value).text,
               quantity->exclusive ? "above" : "of at least", pp_number(quantity->minimum).text);
  return false;
}
