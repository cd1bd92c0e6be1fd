/* The names in a spatial problem: which are coordinates, and what its starts are. */
#include "formulas.h"
#include "problem.h"
#include "spatial_call.h"

/* The axis of that name, or 2. */
static size_t axis_named(const api_space *space, const char *name) {
  for (size_t axis = 0; axis < space->request.region.dimensions; axis++)
    if (strcmp(name, space->request.coordinates[axis]) == 0) return axis;
  return 2;
}

bool api_is_coordinate(const api_space *space, size_t parameter) {
  const pp_model *model = space->problem.model;
  return model->typed && axis_named(space, model->parameters[parameter].name) < 2;
}

static bool lacks_second_axis(api_call *call, const api_space *space, const char *parameter,
                              const char *name) {
  if (strcmp(name, space->request.coordinates[1]) != 0) return false;
  api_reject(call, parameter,
             "%s uses %s, but the region is a line. Add ymax=... for two dimensions.", parameter,
             name);
  return true;
}

static bool check_coordinates_are_free(api_call *call, const api_space *space) {
  const pp_model *model = space->problem.model;
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++) {
    const char *name = api_quantity(model, k)->name;
    const bool variable = k >= model->parameter_count;
    if (axis_named(space, name) == 2 || (!variable && isnan(space->problem.parameters[k])))
      continue;
    api_reject(call, "coordinates",
               "%s is both a %s of the model and a coordinate in space. Give the coordinates other "
               "names, as in coordinates=%s.",
               name, variable ? "variable" : "constant",
               space->request.region.dimensions == 1 ? "X" : "X,Y");
    return false;
  }
  return true;
}

static void check_jumps_have_times(api_call *call, const api_space *space) {
  const pp_formulas *formulas = space->problem.model->formulas;
  if (!space->problem.model->jumps) return;
  double *values = pp_alloc(call->context, formulas->tape.count, sizeof *values);
  if (!values) return;
  pp_tape_bind(&formulas->tape, formulas->tape.count, space->problem.parameters, values);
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

static void bind_name(api_call *call, const api_space *space, const char *parameter,
                      pp_problem *start, size_t k) {
  const char *name = start->model->parameters[k].name;
  size_t index = 0;
  if (axis_named(space, name) < 2) return;
  if (api_find_quantity(space->problem.model, name, &index) &&
      index < space->problem.model->parameter_count)
    start->parameters[k] = space->problem.parameters[index];
  else if (!lacks_second_axis(call, space, parameter, name))
    api_reject(
        call, parameter,
        "%s uses '%s'. A start can use numbers, the model's constants, and the coordinate%s.",
        parameter, name,
        space->request.region.dimensions == 1
            ? api_format(call, " %s", space->request.coordinates[0])
            : api_format(call, "s %s and %s", space->request.coordinates[0],
                         space->request.coordinates[1]));
}

static void read_formula(api_call *call, api_space *space, size_t i) {
  const api_limits *limits = &call->service->limits;
  const char *parameter = api_quantity_name(call, call->model, call->model->parameter_count + i);
  const pp_equations formula = {space->formulas[i], .max_depth = (size_t)limits->equation_depth};
  pp_model *model = pp_alloc(call->context, 1, sizeof *model);
  pp_problem *start = pp_alloc(call->context, 1, sizeof *start);
  if (!model || !start) return;
  pp_syntax_error error = {0};
  if (strlen(formula.text) > (size_t)limits->equation_bytes)
    api_fail(call, 422, parameter, "%s is %zu bytes long. Send at most %lld.", parameter,
             strlen(formula.text), (long long)limits->equation_bytes);
  else if (pp_read_start(call->context, &formula, model, &error) &&
           pp_problem_init(call->context, start, model))
    space->request.starts[i] = start;
  if (error.line)
    api_fail(call, error.past_limit ? 422 : 400, parameter, "Column %d of %s: %s.", error.column,
             parameter, error.message)
        ->column = error.column;
  for (size_t k = 0;
       space->request.starts[i] && k < model->parameter_count && api_worth_reading(call); k++)
    bind_name(call, space, parameter, start, k);
}

/* An even start stays even. So unless the request says how to start, the prey of a named model vary
 * along x, and in two dimensions the predators along y. */
static void choose_default(api_call *call, api_space *space) {
  const pp_model *model = call->model;
  const pp_region *region = &space->request.region;
  bool chosen =
      model->typed || model->name == pp_generalized_family.name || space->request.noise > 0;
  for (size_t i = 0; i < model->species_count; i++)
    chosen |= api_given(call, api_quantity_name(call, model, model->parameter_count + i));
  for (size_t axis = 0; !chosen && axis < region->dimensions; axis++) {
    const char *name = space->request.coordinates[axis];
    const double min = region->min[axis];
    space->formulas[axis] =
        api_format(call, "%s*(1 - 0.8*cos(2*pi*%s/%s))", pp_number(space->problem.start[axis]).text,
                   min == 0 ? name
                            : api_format(call, "(%s %c %s)", name, min < 0 ? '+' : '-',
                                         pp_number(fabs(min)).text),
                   pp_number(region->max[axis] - min).text);
  }
}

void api_space_resolve(api_call *call, api_space *space) {
  const pp_model *model = call->model;
  const size_t faults = call->faults_found;
  if (!check_coordinates_are_free(call, space)) return;
  for (size_t k = 0; k < model->parameter_count && api_worth_reading(call); k++)
    if (isnan(space->problem.parameters[k]) && !api_is_coordinate(space, k) &&
        !lacks_second_axis(call, space, "equations", model->parameters[k].name))
      api_report_missing(call, &space->problem, k);
  if (call->faults_found == faults) check_jumps_have_times(call, space);
  if (!call->faults_found) choose_default(call, space);
  for (size_t i = 0; i < model->species_count && api_worth_reading(call); i++) {
    if (space->formulas[i])
      read_formula(call, space, i);
    else if (isnan(space->problem.start[i]) && !faults)
      api_report_missing(call, &space->problem, model->parameter_count + i);
  }
}
