#include "output.h"
#include "problem.h"

static void write_quantity(api_call *call, pp_json *json, cJSON *list, const pp_model *model,
                           size_t index) {
  const pp_quantity *quantity = api_quantity(model, index);
  cJSON *entry = pp_json_object(json, list, NULL);
  pp_json_string(json, entry, "name", quantity->name);
  if (index >= model->parameter_count)
    pp_json_string(json, entry, "parameter", api_quantity_name(call, model, index));
  pp_json_string(json, entry, "description", quantity->help);
  pp_json_number(json, entry, "default", quantity->value);
  pp_json_number(json, entry, "minimum", quantity->minimum);
  pp_json_bool(json, entry, "exclusive_minimum", quantity->exclusive);
  cJSON *range = pp_json_array(json, entry, "range");
  pp_json_number(json, range, NULL, quantity->low);
  pp_json_number(json, range, NULL, quantity->high);
}

static cJSON *write_model(api_call *call, pp_json *json, cJSON *list, const pp_model *model) {
  cJSON *entry = pp_json_object(json, list, NULL);
  pp_json_string(json, entry, "name", model->name);
  pp_json_string(json, entry, "title", model->title);
  pp_json_string(json, entry, "description", model->description);
  pp_json_string(json, entry, "equations", model->equations);
  pp_json_number(json, entry, "span", model->span);
  cJSON *species = pp_json_array(json, entry, "species");
  cJSON *parameters = pp_json_array(json, entry, "parameters");
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++)
    write_quantity(call, json, k < model->parameter_count ? parameters : species, model, k);
  return entry;
}

static void handle(api_call *call) {
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  cJSON *list = pp_json_array(&json, root, "models");
  for (const pp_model *const *model = pp_models; *model; model++)
    write_model(call, &json, list, *model);
  cJSON *example =
      pp_json_object(&json, write_model(call, &json, list, &pp_generalized_family), "example");
  pp_json_string(&json, example, "r", "1,1,1");
  pp_json_string(&json, example, "A", "-1,-0.8,-1.3;-1.3,-1,-0.8;-0.8,-1.3,-1");
  pp_json_string(&json, example, "x0", "0.6,0.6,0.1");
  pp_json_string(&json, example, "t1", "300");
  example = pp_json_object(&json, write_model(call, &json, list, &pp_custom_family), "example");
  pp_json_string(&json, example, "equations", pp_custom_family.equations);
  pp_json_string(&json, example, "t1", "50");
  api_json_finish(call, &json);
}

const api_route api_route_models = {
    .path = "/v1/models",
    .summary = "The models, with their equations, parameters and defaults",
    .get = true,
    .handle = handle,
};
