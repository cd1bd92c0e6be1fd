#include "sweep_reply.h"

#include "equilibrium_reply.h"

#include <math.h>

const char *const API_BIFURCATIONS[] = {
    "hopf", "transcritical", "fold", "period-doubling", "neimark-sacker", NULL};
const char *const API_CRITICALITIES[] = {NULL, "supercritical", "subcritical"};

static void write_peaks(pp_json *json, cJSON *root, const api_sweep *sweep) {
  const pp_model *model = sweep->problem.model;
  const pp_sweep_result *result = &sweep->result;
  for (size_t side = 0; side < 2; side++) {
    cJSON *peaks = pp_json_object(json, root, side ? "troughs" : "peaks");
    for (size_t i = 0; i < pp_proper_species(model); i++) {
      cJSON *runs = pp_json_array(json, peaks, model->species[i].name);
      const pp_peaks *lists = result->peaks[side][i];
      for (size_t k = 0; k < result->runs && json->context->halt == PP_RUNNING; k++)
        pp_json_numbers(json, runs, NULL, lists[k].values, lists[k].count);
    }
  }
}

static void write_diagram(pp_json *json, cJSON *root, const pp_model *model,
                          const pp_diagram *diagram) {
  cJSON *list = pp_json_array(json, root, "bifurcations");
  for (size_t k = 0; k < diagram->bifurcation_count; k++) {
    const pp_bifurcation *found = &diagram->bifurcations[k];
    cJSON *entry = pp_json_object(json, list, NULL);
    pp_json_string(json, entry, "kind", API_BIFURCATIONS[found->kind]);
    pp_json_number(json, entry, "value", found->value);
    api_json_state(json, entry, "state", model, found->state);
    if (found->criticality != PP_UNDECIDED)
      pp_json_string(json, entry, "criticality", API_CRITICALITIES[found->criticality]);
  }
  list = pp_json_array(json, root, "branches");
  for (size_t b = 0; b < diagram->branch_count; b++) {
    const pp_branch *branch = &diagram->branches[b];
    cJSON *entry = pp_json_object(json, list, NULL);
    pp_json_numbers(json, entry, "value", branch->value, branch->count);
    cJSON *state = pp_json_object(json, entry, "state");
    for (size_t i = 0; i < pp_proper_species(model); i++)
      pp_json_numbers(json, state, model->species[i].name, branch->state[i], branch->count);
    cJSON *stable = pp_json_array(json, entry, "stable");
    for (size_t k = 0; k < branch->count; k++) pp_json_bool(json, stable, NULL, branch->stable[k]);
  }
  pp_json_bool(json, root, "complete", diagram->complete);
}

void api_sweep_json(api_call *call, const api_sweep *sweep) {
  const pp_model *model = sweep->problem.model;
  const pp_sweep_request *request = &sweep->request;
  const pp_sweep_result *result = &sweep->result;
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  api_json_run(&json, root, &sweep->problem, request->options.method);
  api_json_warnings(call, &json, root);
  const bool measured = request->check && !result->counts.unchecked;
  pp_json_number(&json, root, "error_estimate", measured ? result->counts.error : NAN);
  cJSON *axes = pp_json_object(&json, root, "axes");
  for (size_t a = 0; a < request->axis_count; a++)
    pp_json_numbers(&json, axes, sweep->axis_names[a], result->axes[a], request->axes[a].count);
  pp_json_words(&json, root, "status", result->status, result->runs);
  for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++) {
    if (!request->wanted[which]) continue;
    cJSON *statistic = pp_json_object(&json, root, PP_STATISTIC_NAMES[which]);
    for (size_t i = 0; i < pp_proper_species(model); i++)
      pp_json_numbers(&json, statistic, model->species[i].name, result->values[which][i],
                      result->runs);
  }
  if (request->options.peaks) {
    write_peaks(&json, root, sweep);
    write_diagram(&json, root, model, &sweep->diagram);
  }
  api_json_region(&json, root, model, &sweep->diagram.region);
  api_json_finish(call, &json);
}

void api_sweep_csv(api_call *call, const api_sweep *sweep) {
  const pp_model *model = sweep->problem.model;
  const pp_sweep_request *request = &sweep->request;
  const pp_sweep_result *result = &sweep->result;
  pp_column columns[3 + PP_STATISTICS * PP_MAX_SPECIES];
  size_t count = 0;
  for (size_t a = 0, repeat = result->runs; a < request->axis_count; a++) {
    double *values = pp_alloc(call->context, result->runs, sizeof *values);
    if (!values) return;
    repeat /= request->axes[a].count;
    for (size_t k = 0; k < result->runs; k++)
      values[k] = result->axes[a][k / repeat % request->axes[a].count];
    columns[count++] = (pp_column){.name = sweep->axis_names[a], .values = values};
  }
  columns[count++] = (pp_column){.name = "status", .labels = result->status};
  for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++)
    for (size_t i = 0; request->wanted[which] && i < pp_proper_species(model); i++)
      columns[count++] = (pp_column){
          .name = api_format(call, "%s_%s", PP_STATISTIC_NAMES[which], model->species[i].name),
          .values = result->values[which][i]};
  pp_body_table(&call->reply->body, PP_TABLE_CSV, columns, count, result->runs);
}
