#include "equilibrium_reply.h"

#include "parameters.h"
#include "underflow.h"

#include <math.h>

const char *const API_EQUILIBRIUM_KINDS[] = {"stable-node",    "unstable-node", "stable-focus",
                                             "unstable-focus", "saddle",        "center",
                                             "degenerate"};

const char *const API_SIDES[2][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}};

bool api_check_window(api_call *call, const pp_window *window) {
  for (size_t axis = 0; axis < 2; axis++) {
    const double low = window->low[axis];
    const double high = window->high[axis];
    if (high - low <= 1e-10 * fabs(low) + PP_LEAST_WIDTH)
      api_reject(call, API_SIDES[axis][1],
                 "The window is empty: %s is %s and %s is %s. Make %s clearly the larger.",
                 API_SIDES[axis][0], pp_number(low).text, API_SIDES[axis][1], pp_number(high).text,
                 API_SIDES[axis][1]);
  }
  return !call->fault_count;
}

void api_read_window(api_call *call, pp_window *window) {
  *window = (pp_window){{NAN, NAN}, {NAN, NAN}};
  for (size_t k = 0; k < 4; k++)
    api_number_within(call, API_SIDES[k / 2][k % 2], -1e290, 1e290,
                      &(k % 2 ? window->high : window->low)[k / 2]);
  api_check_window(call, window);
}

void api_read_region(api_call *call, pp_state_box *region) {
  pp_window window;
  api_read_window(call, &window);
  const bool single = call->model && pp_proper_species(call->model) == 1;
  const size_t first = single && !(isnan(window.low[1]) && isnan(window.high[1]));
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) {
    region->low[i] = first + i < 2 ? window.low[first + i] : NAN;
    region->high[i] = first + i < 2 ? window.high[first + i] : NAN;
  }
}

void api_json_region(pp_json *json, cJSON *parent, const pp_model *model,
                     const pp_state_box *region) {
  cJSON *sides = pp_json_object(json, parent, "region");
  api_json_state(json, sides, "min", model, region->low);
  api_json_state(json, sides, "max", model, region->high);
}

void api_warn_not_isolated(api_call *call) {
  api_warn(call, "not_isolated", NAN,
           "There can be a whole line of equilibria, as when a total is conserved or a coefficient "
           "is 0. Only single points are listed.");
}

static void warn_of_weak_focus(api_call *call, const pp_equilibria *equilibria) {
  for (size_t k = 0; k < equilibria->count; k++) {
    const pp_equilibrium *e = &equilibria->items[k];
    if (e->focus != PP_UNDECIDED)
      api_warn(call, "weak_focus", NAN,
               "The center at (%s, %s) is one only in the linearisation: nearby orbits slowly "
               "spiral %s.",
               pp_rounded(e->state[0], 7).text, pp_rounded(e->state[1], 7).text,
               e->focus == PP_SUPERCRITICAL ? "in" : "out");
  }
}

void api_warn_of_equilibria(api_call *call, const pp_equilibria *equilibria) {
  call->reply->run_status = "ok";
  if (call->model->time_dependent)
    api_warn(call, "time_dependent", NAN,
             "The equations mention time or have jumps, so equilibria, separatrices and long-run "
             "behaviour do not apply, and a field of two variables holds only at t0. "
             "/v1/trajectory shows the run.");
  if (equilibria->continuum) api_warn_not_isolated(call);
  warn_of_weak_focus(call, equilibria);
}

static void write_eigenvalues(pp_json *json, cJSON *parent, const char *key, const pp_model *model,
                              const pp_equilibrium *equilibrium) {
  cJSON *list = pp_json_array(json, parent, key);
  for (size_t i = 0; i < model->species_count; i++)
    pp_json_numbers(json, list, NULL, equilibrium->modes[i].eigenvalue, 2);
}

/* At a degenerate point the slowest mode may grow only by rounding, so it does not count. */
static bool is_surely_unstable(const pp_equilibrium *equilibrium, size_t n) {
  const double fastest = equilibrium->modes[0].growth;
  bool is_slowest = equilibrium->kind == PP_DEGENERATE;
  for (size_t i = 1; i < n; i++)
    is_slowest &= !(fabs(equilibrium->modes[i].growth) < 1e-3 * fastest);
  return fastest > 0 && !is_slowest;
}

void api_json_equilibrium_list(pp_json *json, cJSON *parent, const char *key, const pp_model *model,
                               const pp_equilibria *equilibria) {
  cJSON *list = pp_json_array(json, parent, key);
  for (size_t k = 0; k < equilibria->count; k++) {
    const pp_equilibrium *equilibrium = &equilibria->items[k];
    cJSON *entry = pp_json_object(json, list, NULL);
    api_json_state(json, entry, "state", model, equilibrium->state);
    write_eigenvalues(json, entry, "eigenvalues", model, equilibrium);
    if (model->kind == PP_MAP) write_eigenvalues(json, entry, "multipliers", model, equilibrium);
    pp_json_string(json, entry, "kind", API_EQUILIBRIUM_KINDS[equilibrium->kind]);
    if (pp_is_stable(equilibrium->kind) || is_surely_unstable(equilibrium, model->species_count))
      pp_json_bool(json, entry, "stable", pp_is_stable(equilibrium->kind));
    else
      pp_json_string(json, entry, "stable", NULL);
  }
}

cJSON *api_json_equilibria(api_call *call, pp_json *json, const pp_problem *problem,
                           const pp_equilibria *equilibria) {
  cJSON *root = api_json_start(call, json);
  pp_json_string(json, root, "model", problem->model->name);
  api_json_problem(json, root, problem);
  api_json_warnings(call, json, root);
  api_json_equilibrium_list(json, root, "equilibria", problem->model, equilibria);
  pp_json_bool(json, root, "complete", equilibria->complete);
  return root;
}
