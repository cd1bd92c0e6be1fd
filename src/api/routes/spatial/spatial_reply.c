#include "formulas.h"
#include "spatial_call.h"

/* NULL on a halt. */
static double *points_along(api_call *call, const pp_spatial_request *request, size_t axis) {
  double *values = pp_alloc(call->context, request->points[axis], sizeof *values);
  for (size_t k = 0; values && k < request->points[axis]; k++)
    values[k] = pp_grid_time(request->region.min[axis], request->region.max[axis], k,
                             request->points[axis] - 1);
  return values;
}

/* A coordinate is no parameter, and a start that varies has no one value. */
static void write_problem(pp_json *json, cJSON *root, const api_spatial *spatial) {
  const pp_model *model = spatial->problem.model;
  api_json_run(json, root, &spatial->problem, &(pp_method){.name = api_spatial_method(spatial)});
  cJSON *parameters = cJSON_GetObjectItemCaseSensitive(root, "parameters");
  cJSON *initial = cJSON_GetObjectItemCaseSensitive(root, "initial");
  bool placed = false;
  for (size_t k = 0; k < model->parameter_count; k++) {
    if (!api_is_coordinate(spatial, k)) continue;
    cJSON_DeleteItemFromObjectCaseSensitive(parameters, model->parameters[k].name);
    placed = true;
  }
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    if (!spatial->formulas[i] && !(placed && model->formulas->start[i] != NO_NODE)) continue;
    cJSON_DeleteItemFromObjectCaseSensitive(initial, model->species[i].name);
    pp_json_string(json, initial, model->species[i].name, spatial->formulas[i]);
  }
}

void api_spatial_json(api_call *call, const api_spatial *spatial) {
  const pp_spatial_request *request = &spatial->request;
  const pp_model *model = spatial->problem.model;
  const pp_spatial_solution *solution = &spatial->result.solution;
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  write_problem(&json, root, spatial);
  api_json_state(&json, root, "diffusion", model, request->diffusion);
  pp_json_string(&json, root, "boundary", request->region.periodic ? "periodic" : "zero-flux");
  pp_json_string(&json, root, "status", call->reply->run_status);
  api_json_warnings(call, &json, root);
  pp_json_number(&json, root, "error_estimate", spatial->result.error);
  cJSON *stats = pp_json_object(&json, root, "stats");
  cJSON *grid = pp_json_array(&json, stats, "grid");
  pp_json_number(&json, stats, "steps", (double)solution->steps);
  pp_json_numbers(&json, root, "t", solution->t, solution->frames);
  for (size_t axis = 0; axis < request->region.dimensions; axis++) {
    pp_json_number(&json, grid, NULL, (double)solution->grid[axis]);
    pp_json_numbers(&json, root, axis ? "y" : "x", points_along(call, request, axis),
                    request->points[axis]);
  }
  cJSON *means = pp_json_object(&json, root, "mean");
  cJSON *fields = pp_json_object(&json, root, "fields");
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    pp_json_numbers(&json, means, model->species[i].name, solution->means[i], solution->frames);
    pp_json_numbers(&json, fields, model->species[i].name, solution->fields[i],
                    solution->frames * request->points[0] * request->points[1]);
  }
  api_json_finish(call, &json);
}

void api_spatial_csv(api_call *call, const api_spatial *spatial) {
  const pp_spatial_request *request = &spatial->request;
  const pp_model *model = spatial->problem.model;
  const pp_spatial_solution *solution = &spatial->result.solution;
  const size_t counts[] = {solution->frames, request->points[0], request->points[1]};
  const size_t repeats[] = {counts[1] * counts[2], 1, counts[1]};
  const size_t rows = counts[0] * repeats[0];
  pp_column columns[PP_MAX_SPECIES + 3];
  size_t count = 0;
  for (; count <= request->region.dimensions; count++) {
    const double *along = count ? points_along(call, request, count - 1) : solution->t;
    double *values = pp_alloc(call->context, rows, sizeof *values);
    if (!along || !values) return;
    for (size_t row = 0; row < rows; row++)
      values[row] = along[row / repeats[count] % counts[count]];
    columns[count] = (pp_column){count ? request->coordinates[count - 1] : "t", .values = values};
  }
  for (size_t i = 0; i < pp_proper_species(model); i++)
    columns[count++] = (pp_column){model->species[i].name, .values = solution->fields[i]};
  pp_body_table(&call->reply->body, PP_TABLE_CSV, columns, count, rows);
}
