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

/* Among the names that this request could use. */
static pp_nearest nearest_name(api_call *call, const char *name) {
  const bool generalized = call->model->name == pp_generalized_family.name;
  pp_nearest nearest = {.typed = name};
  /* Beside a table, a species' name picks its column. */
  for (size_t i = 0; call->route->raw_body && i < pp_proper_species(call->model); i++)
    pp_nearest_offer(&nearest, call->model->species[i].name);
  api_offer_quantities(call, NULL, &nearest);
  for (const char *const *const *list = call->route->parameters; *list; list++)
    for (const char *const *own = *list; *own; own++)
      if (generalized || !api_is_generalized_name(*own)) pp_nearest_offer(&nearest, *own);
  return nearest;
}

static bool route_has(const api_route *route, const char *name) {
  for (const char *const *const *list = route->parameters; *list; list++)
    for (const char *const *own = *list; *list != API_MODEL_PARAMETERS && *own; own++)
      if (pp_same_name(name, *own)) return true;
  return false;
}

/* " It belongs to /v1/...", or "". */
static const char *other_routes_with(api_call *call, const char *name) {
  pp_buffer text = {.context = call->context};
  for (const api_route *const *route = api_routes; *route; route++)
    if (*route != call->route && route_has(*route, name))
      pp_append_item(&text, ", ", "%s", (*route)->path);
  return text.length ? api_format(call, " It belongs to %s.", pp_buffer_text(&text)) : "";
}

static void reject_unknown(api_call *call, const char *name) {
  const pp_model *model = call->model;
  pp_nearest nearest = nearest_name(call, translate(name));
  const bool translated = translate(name) != name && nearest.distance == 0;
  if (!translated && translate(name) != name) nearest = nearest_name(call, name);
  const char *shown = api_excerpt(call, name);
  const char *models = api_models_with(call, name);
  const char *routes = other_routes_with(call, name);
  /* A name that exists elsewhere is less likely to be a slip. */
  const char *guess = *routes && nearest.distance > 1 ? "" : api_suggest(call, &nearest);
  if (translated)
    api_reject(call, name, "%s is called %s here.", shown, nearest.best);
  else if (model->typed)
    api_reject(
        call, name, "The equations never use '%s', and it is not a parameter of this route.%s%s%s",
        shown, routes, guess, nearest.distance ? "" : " Names in equations are case-sensitive.");
  else if (*models)
    api_reject(call, name, "%s has no %s.%s", model->name, shown, models);
  else if (*routes)
    api_reject(call, name, "%s has no parameter '%s'.%s%s", call->route->path, shown, routes,
               guess);
  else
    api_reject(call, name, "There is no parameter '%s'.%s", shown,
               *guess ? guess : " /docs lists them all.");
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
