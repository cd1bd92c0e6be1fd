#include "endings.h"
#include "equilibrium_reply.h"
#include "region.h"
#include "run.h"

#include <math.h>

static void write_behavior(pp_json *json, cJSON *root, const pp_model *model,
                           const pp_behavior *behavior) {
  static const char *const KINDS[] = {"equilibrium", "cycle", "unbounded", "undetermined"};
  cJSON *entry = pp_json_object(json, root, "behavior");
  pp_json_string(json, entry, "kind", KINDS[behavior->kind]);
  if (behavior->kind == PP_SETTLES) api_json_state(json, entry, "state", model, behavior->state);
  if (behavior->kind == PP_UNBOUNDED) {
    static const char *const DIRECTIONS[] = {"up", "down", "both"};
    pp_json_string(json, entry, "species", model->species[behavior->runaway].name);
    pp_json_string(json, entry, "direction", DIRECTIONS[behavior->direction]);
  }
  if (behavior->kind != PP_CYCLES) return;
  pp_json_number(json, entry, "period", behavior->period);
  api_json_state(json, entry, "min", model, behavior->min);
  api_json_state(json, entry, "max", model, behavior->max);
  api_json_state(json, entry, "mean", model, behavior->mean);
}

static void handle(api_call *call) {
  pp_problem problem;
  pp_state_box region;
  api_read_problem(call, NULL, &problem);
  api_read_interval(call, NULL, &problem);
  api_read_region(call, &region);
  size_t format = 0;
  api_choice(call, "format", (const char *const[]){"json", NULL}, &format);
  if (!api_accept(call)) return;
  pp_state_box searched;
  if (!pp_choose_region(call->context, &problem, &region, &searched)) return;
  pp_equilibria equilibria = {0};
  pp_equilibria negative = {0};
  pp_behavior behavior = {.kind = PP_UNDETERMINED};
  if (!problem.model->time_dependent &&
      (!pp_find_equilibria(call->context, &problem, &region, &equilibria) ||
       !pp_find_behavior(call->context, &problem, &behavior)))
    return;
  if (behavior.kind == PP_SETTLES &&
      !pp_include_equilibrium(call->context, &problem, behavior.state, &equilibria))
    return;
  if (!problem.model->time_dependent &&
      !pp_find_negative_equilibria(call->context, &problem, &region, &negative))
    return;
  pp_keep_equilibria_within(&region, problem.model->species_count, &equilibria);
  api_warn_of_equilibria(call, &equilibria);
  const pp_outcome *outcome = &behavior.outcome;
  if (behavior.kind == PP_UNDETERMINED)
    api_warn_of_lost_run(call, &(api_ending){outcome->ending, problem.t0 + outcome->t, .digits = 7,
                                             .fault = outcome->fault});
  pp_json json;
  cJSON *root = api_json_equilibria(call, &json, &problem, &equilibria);
  api_json_equilibrium_list(&json, root, "negative_equilibria", problem.model, &negative);
  pp_json_bool(&json, root, "negative_complete", negative.complete);
  api_json_region(&json, root, problem.model, &searched);
  write_behavior(&json, root, problem.model, &behavior);
  api_json_finish(call, &json);
}

static const char *const OWN_PARAMETERS[] = {"t0",   "t1",   "xmin",   "xmax",
                                             "ymin", "ymax", "format", NULL};

const api_route api_route_analysis = {
    .path = "/v1/analysis",
    .summary = "Equilibria, and whether the start settles, cycles or runs away",
    .get = true,
    .post = true,
    .any_model = true,
    .parameters = {OWN_PARAMETERS, API_MODEL_PARAMETERS},
    .handle = handle,
};
