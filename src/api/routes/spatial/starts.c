/* The names in a spatial problem: which are coordinates, and what its starts are. */
#include "formulas.h"
#include "problem.h"
#include "spatial_call.h"

/* The axis of that name, or 2. */
static size_t axis_named(const api_spatial *spatial, const char *name) {
  for (size_t axis = 0; axis < spatial->request.region.dimensions; axis++)
    if (strcmp(name, spatial->request.coordinates[axis]) == 0) return axis;
  return 2;
}

bool api_is_coordinate(const api_spatial *spatial, size_t parameter) {
  const pp_model *model = spatial->problem.model;
  return model->typed && axis_named(spatial, model->parameters[parameter].name) < 2;
}

static bool lacks_second_axis(api_call *call, const api_spatial *spatial, const char *parameter,
                              const char *name) {
  if (strcmp(name, spatial->request.coordinates[1]) != 0) return false;
  api_reject(call, parameter,
             "%s uses %s, but the region is a line. Add ymax=... for two dimensions.", parameter,
             name);
  return true;
}

static bool check_coordinates_are_free(api_call *call, const api_spatial *spatial) {
  const pp_model *model = spatial->problem.model;
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++) {
    const char *name = api_quantity(model, k)->name;
    const bool variable = k >= model->parameter_count;
    if (axis_named(spatial, name) == 2 || (!variable && isnan(spatial->problem.parameters[k])))
      continue;
    api_reject(call, "coordinates",
               "%s is both a %s of the model and a coordinate in space. Give the coordinates other "
               "names, as in coordinates=%s.",
               name, variable ? "variable" : "constant",
               spatial->request.region.dimensions == 1 ? "X" : "X,Y");
    return false;
  }
  return true;
}

static void check_jumps_have_times(api_call *call, const api_spatial *spatial) {
  const pp_formulas *formulas = spatial->problem.model->formulas;
  if (!spatial->problem.model->jumps) return;
  double *values = pp_alloc(call->context, formulas->tape.count, sizeof *values);
  if (!values) return;
  pp_tape_bind(&formulas->tape, formulas->tape.count, spatial->problem.parameters, values);
  for (const pp_jump *jump = formulas->jumps; jump < formulas->jumps + formulas->jump_count;
       jump++) {
    bool timed = jump->kind != PP_WHEN;
    for (size_t k = 0; timed && k < jump->term_count; k++)
      timed = jump->terms[k] == NO_NODE || !isnan(values[jump->terms[k]]);
    if (timed) continue;
    api_fault *fault =
        api_reject(call, "equations",
                   "Line %d, column %d: this jump would happen at one point at a time, which has "
                   "no meaning in "
                   "continuous space. Use at or every with fixed times, or put an if in the rate.",
                   jump->line, jump->column);
    fault->line = jump->line;
    fault->column = jump->column;
  }
}

static void bind_name(api_call *call, const api_spatial *spatial, const char *parameter,
                      pp_problem *start, size_t k) {
  const char *name = start->model->parameters[k].name;
  size_t index = 0;
  if (axis_named(spatial, name) < 2) return;
  if (api_find_quantity(spatial->problem.model, name, &index) &&
      index < spatial->problem.model->parameter_count)
    start->parameters[k] = spatial->problem.parameters[index];
  else if (!lacks_second_axis(call, spatial, parameter, name))
    api_reject(
        call, parameter,
        "%s uses '%s'. A start can use numbers, the model's constants, and the coordinate%s.",
        parameter, name,
        spatial->request.region.dimensions == 1
            ? api_format(call, " %s", spatial->request.coordinates[0])
            : api_format(call, "s %s and %s", spatial->request.coordinates[0],
                         spatial->request.coordinates[1]));
}

static void read_formula(api_call *call, api_spatial *spatial, size_t i) {
  const api_limits *limits = &call->service->limits;
  const char *parameter = api_quantity_name(call, call->model, call->model->parameter_count + i);
  const pp_equations formula = {spatial->formulas[i], .max_depth = (size_t)limits->equation_depth};
  pp_model *model = pp_alloc(call->context, 1, sizeof *model);
  pp_problem *start = pp_alloc(call->context, 1, sizeof *start);
  if (!model || !start) return;
  pp_syntax_error error = {0};
  if (strlen(formula.text) > (size_t)limits->equation_bytes)
    api_fail(call, 422, parameter, "%s is %zu bytes long. Send at most %lld.", parameter,
             strlen(formula.text), (long long)limits->equation_bytes);
  else if (pp_read_start(call->context, &formula, model, &error) &&
           pp_problem_init(call->context, start, model))
    spatial->request.starts[i] = start;
  if (error.line)
    api_fail(call, error.past_limit ? 422 : 400, parameter, "Column %d of %s: %s.", error.column,
             parameter, error.message)
        ->column = error.column;
  for (size_t k = 0;
       spatial->request.starts[i] && k < model->parameter_count && api_worth_reading(call); k++)
    bind_name(call, spatial, parameter, start, k);
}

/* An even start stays even. So unless the request says how to start, the prey of a named model vary
 * along x, and in two dimensions the predators along y. */
static void choose_default(api_call *call, api_spatial *spatial) {
  const pp_model *model = call->model;
  const pp_region *region = &spatial->request.region;
  bool chosen =
      model->typed || model->name == pp_generalized_family.name || spatial->request.noise > 0;
  for (size_t i = 0; i < model->species_count; i++)
    chosen |= api_given(call, api_quantity_name(call, model, model->parameter_count + i));
  for (size_t axis = 0; !chosen && axis < region->dimensions; axis++) {
    const char *name = spatial->request.coordinates[axis];
    const double min = region->min[axis];
    spatial->formulas[axis] = api_format(
        call, "%s*(1 - 0.8*cos(2*pi*%s/%s))", pp_number(spatial->problem.start[axis]).text,
        min == 0
            ? name
            : api_format(call, "(%s %c %s)", name, min < 0 ? '+' : '-', pp_number(fabs(min)).text),
        pp_number(region->max[axis] - min).text);
  }
}

void api_spatial_resolve(api_call *call, api_spatial *spatial) {
  const pp_model *model = call->model;
  const size_t faults = call->faults_found;
  if (!check_coordinates_are_free(call, spatial)) return;
  for (size_t k = 0; k < model->parameter_count && api_worth_reading(call); k++)
    if (isnan(spatial->problem.parameters[k]) && !api_is_coordinate(spatial, k) &&
        !lacks_second_axis(call, spatial, "equations", model->parameters[k].name))
      api_report_missing(call, &spatial->problem, k);
  if (call->faults_found == faults) check_jumps_have_times(call, spatial);
  if (!call->faults_found) choose_default(call, spatial);
  for (size_t i = 0; i < model->species_count && api_worth_reading(call); i++) {
    if (spatial->formulas[i])
      read_formula(call, spatial, i);
    else if (isnan(spatial->problem.start[i]) && !faults)
      api_report_missing(call, &spatial->problem, model->parameter_count + i);
  }
}
