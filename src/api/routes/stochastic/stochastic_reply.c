#include "stochastic_call.h"
#include "stochastic_faults.h"

static const char *const LEVELS[PP_QUANTILES] = {"0.05", "0.25", "0.5", "0.75", "0.95"};

static void write_series(pp_json *json, cJSON *parent, const char *key,
                         const api_stochastic *stochastic, size_t which) {
  const pp_ensemble *ensemble = &stochastic->ensemble;
  cJSON *object = pp_json_object(json, parent, key);
  for (size_t i = 0; i < pp_proper_species(stochastic->problem.model); i++)
    pp_json_numbers(json, object, stochastic->problem.model->species[i].name,
                    pp_ensemble_series(ensemble, which, i), ensemble->rows);
}

static void write_reactions(api_call *call, pp_json *json, cJSON *root, const pp_reactions *list) {
  cJSON *reactions = pp_json_array(json, root, "reactions");
  for (size_t j = 0; j < list->count && call->context->halt == PP_RUNNING; j++) {
    cJSON *entry = pp_json_object(json, reactions, NULL);
    cJSON *change = pp_json_object(json, entry, "change");
    for (size_t i = 0; i < call->model->species_count; i++)
      if (list->reactions[j].changes[i] != 0)
        pp_json_number(json, change, call->model->species[i].name, list->reactions[j].changes[i]);
    pp_json_string(json, entry, "rate", api_rate_text(call, list, j));
  }
}

void api_stochastic_json(api_call *call, const api_stochastic *stochastic) {
  const pp_ensemble_request *request = &stochastic->request;
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  api_json_run(&json, root, &stochastic->problem,
               &(pp_method){.name = request->exact ? "exact" : "auto"});
  pp_json_number(&json, root, "runs", (double)request->runs);
  pp_json_number(&json, root, "seed", (double)request->seed);
  pp_json_number(&json, root, "size", request->size);
  pp_json_string(&json, root, "status", call->reply->run_status);
  api_json_warnings(call, &json, root);
  cJSON *stats = pp_json_object(&json, root, "stats");
  pp_json_number(&json, stats, "events", stochastic->ensemble.events);
  pp_json_number(&json, stats, "leaps", stochastic->ensemble.leaps);
  write_reactions(call, &json, root, &stochastic->reactions);
  pp_json_numbers(&json, root, "t", request->times, request->rows);
  write_series(&json, root, "mean", stochastic, PP_SAMPLE_MEAN);
  write_series(&json, root, "sd", stochastic, PP_SAMPLE_SD);
  write_series(&json, root, "extinct", stochastic, PP_EXTINCT_SHARE);
  cJSON *quantiles = pp_json_object(&json, root, "quantiles");
  for (size_t k = 0; k < PP_QUANTILES; k++)
    write_series(&json, quantiles, LEVELS[k], stochastic, PP_FIRST_QUANTILE + k);
  cJSON *errors = pp_json_object(&json, root, "standard_errors");
  write_series(&json, errors, "mean", stochastic, PP_MEAN_ERROR);
  write_series(&json, errors, "extinct", stochastic, PP_EXTINCT_ERROR);
  cJSON *paths = pp_json_array(&json, root, "paths");
  for (size_t k = 0; k < request->paths && call->context->halt == PP_RUNNING; k++)
    write_series(&json, paths, NULL, stochastic, PP_FIRST_PATH + k);
  api_json_finish(call, &json);
}

void api_stochastic_csv(api_call *call, const api_stochastic *stochastic) {
  static const char *const NAMES[PP_FIRST_PATH] = {
      "mean", "sd", "extinct", "q05", "q25", "q50", "q75", "q95", "se_mean", "se_extinct"};
  const pp_ensemble *ensemble = &stochastic->ensemble;
  const size_t n = pp_proper_species(call->model);
  const size_t count = (PP_FIRST_PATH + stochastic->request.paths) * n;
  pp_column *columns = pp_alloc(call->context, 1 + count, sizeof *columns);
  if (!columns) return;
  columns[0] = (pp_column){.name = "t", .values = stochastic->request.times};
  for (size_t k = 0; k < count; k++) {
    const size_t which = k / n;
    const char *species = call->model->species[k % n].name;
    if (!pp_spend(call->context, 50)) return;
    columns[1 + k] =
        (pp_column){.name = which < PP_FIRST_PATH ? api_format(call, "%s_%s", NAMES[which], species)
                                                  : api_format(call, "path%zu_%s",
                                                               which - PP_FIRST_PATH + 1, species),
                    .values = pp_ensemble_series(ensemble, which, k % n)};
  }
  pp_body_table(&call->reply->body, PP_TABLE_CSV, columns, 1 + count, ensemble->rows);
}
