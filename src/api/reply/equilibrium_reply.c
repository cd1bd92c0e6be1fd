#include "equilibrium_reply.h"

#include <math.h>

const char *const API_EQUILIBRIUM_KINDS[] = {"stable-node",    "unstable-node", "stable-focus",
                                             "unstable-focus", "saddle",        "center",
                                             "degenerate"};

void api_warn_of_equilibria(api_call *call, const pp_equilibria *equilibria) {
  call->reply->run_status = "ok";
  if (call->model->time_dependent)
    api_warn(call, "time_dependent", NAN,
             "The equations mention time or have jumps, so equilibria, separatrices and long-run "
             "behaviour do not "
             "apply, and a field of two variables holds only at t0. /v1/trajectory shows the run.");
  else if (call->model->equilibria && !equilibria->complete)
    api_warn(
        call, "not_isolated", NAN,
        "With these coefficients there can be a whole line of equilibria, as when one of them is "
        "0. Only single points are listed.");
}

cJSON *api_json_equilibria(api_call *call, pp_json *json, const pp_problem *problem,
                           const pp_equilibria *equilibria) {
  const pp_model *model = problem->model;
  cJSON *root = api_json_start(call, json);
  pp_json_string(json, root, "model", model->name);
  api_json_problem(json, root, problem);
  api_json_warnings(call, json, root);
  cJSON *list = pp_json_array(json, root, "equilibria");
  for (size_t k = 0; k < equilibria->count; k++) {
    const pp_equilibrium *equilibrium = &equilibria->items[k];
    cJSON *entry = pp_json_object(json, list, NULL);
    api_json_state(json, entry, "state", model, equilibrium->state);
    cJSON *eigenvalues = pp_json_array(json, entry, "eigenvalues");
    for (size_t i = 0; i < model->species_count; i++)
      pp_json_numbers(json, eigenvalues, NULL, equilibrium->eigenvalues[i], 2);
    pp_json_string(json, entry, "kind", API_EQUILIBRIUM_KINDS[equilibrium->kind]);
  }
  pp_json_bool(json, root, "complete", equilibria->complete);
  return root;
}
