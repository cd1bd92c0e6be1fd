/* What to say about a name that no reader took. */
#include "problem.h"

#include <string.h>

/* What other programs call our parameters. */
static const char *translate(const char *name) {
  static const char *const PAIRS[][2] = {
      {"pred0", "predator0"}, {"pred_init", "predator0"},
      {"y0", "predator0"},    {"prey_init", "prey0"},
      {"x0", "prey0"},        {"tmax", "t1"},
      {"tstop", "t1"},        {"t_stop", "t1"},
      {"tend", "t1"},         {"t_end", "t1"},
      {"tf", "t1"},           {"tspan", "t1"},
      {"tstart", "t0"},       {"t_start", "t0"},
      {"step_num", "steps"},  {"n", "steps"},
      {"nsteps", "steps"},    {"reltol", "rtol"},
      {"abstol", "atol"},     {"tol", "rtol"},
      {"solver", "method"},   {"t_eval", "times"},
  };
  for (size_t k = 0; k < PP_COUNT(PAIRS); k++)
    if (pp_same_name(name, PAIRS[k][0])) return PAIRS[k][1];
  return name;
}

static pp_nearest nearest_name(api_call *call, const char *name) {
  pp_nearest nearest = {.typed = name};
  api_offer_quantities(call, NULL, &nearest);
  for (const char *const *const *list = call->route->parameters; *list; list++)
    for (const char *const *own = *list; *own; own++) pp_nearest_offer(&nearest, *own);
  return nearest;
}

static const pp_model *model_with(const char *name) {
  size_t index = 0;
  const pp_model *const *model = pp_models;
  while (*model && !api_find_quantity(*model, name, &index)) model++;
  return *model;
}

static void reject_unknown(api_call *call, const char *name) {
  const pp_model *model = call->model;
  pp_nearest nearest = nearest_name(call, translate(name));
  const bool translated = translate(name) != name && nearest.distance == 0;
  if (!translated && translate(name) != name) nearest = nearest_name(call, name);
  const char *shown = api_excerpt(call, name);
  const pp_model *owner = model_with(name);
  if (translated)
    api_reject(call, name, "%s is called %s here.", shown, nearest.best);
  else if (model->typed)
    api_reject(
        call, name,
        "The equations never use '%s', and it is not a parameter of this route. Did you mean "
        "%s? Names in equations are case-sensitive.",
        shown, nearest.best);
  else if (owner)
    api_reject(call, name, "%s has no %s. Did you mean %s, or another model, such as model=%s?",
               model->name, shown, nearest.best, owner->name);
  else if (nearest.distance == 0)
    api_reject(call, name, "%s does not apply to model=%s. Remove it.", shown, model->name);
  else
    api_reject(call, name, "There is no parameter '%s'. Did you mean %s?", shown, nearest.best);
}

bool api_accept(api_call *call) {
  /* Without a model there is no telling which names belong to it. */
  for (size_t k = 0; call->model && k < call->parameter_count; k++) {
    if (call->parameters[k].taken || !api_worth_reading(call)) continue;
    const char *name = call->parameters[k].name;
    for (size_t later = k; later < call->parameter_count; later++)
      call->parameters[later].taken |= call->parameters[later].hash == call->parameters[k].hash &&
                                       strcmp(call->parameters[later].name, name) == 0;
    reject_unknown(call, name);
  }
  call->context->work = 0;
  call->context->work_limit = call->service->limits.evaluations;
  return !call->fault_count && pp_expect(call->context, 0);
}
