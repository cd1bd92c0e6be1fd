#include "diagnosis.h"
#include "run.h"
#include "trajectory_plot.h"

#include <math.h>
#include <string.h>

typedef struct {
  pp_problem problem;
  pp_trajectory_request request;
  api_outputs outputs;
  api_output output;
  api_plot_style plot;
  pp_trajectory run;
  double *invariant;
} trajectory_call;

/* `times` and output=solver cannot be combined with each other, or with `steps` or `dt`. Both need
 * an adaptive method. */
static void check_rows(api_call *call, const pp_trajectory_request *request) {
  if (request->rows == PP_ROWS_GRID) return;
  const bool solver = request->rows == PP_ROWS_SOLVER;
  const char *name = solver ? "output" : "times";
  const char *shown = solver ? "output=solver" : "times";
  static const char *const RIVALS[] = {"steps", "dt", "times"};
  for (size_t k = 0; k < PP_COUNT(RIVALS); k++)
    if (strcmp(RIVALS[k], name) != 0 && api_given(call, RIVALS[k]))
      api_reject(call, name, "%s and %s exclude one another. Send one of them.", RIVALS[k], shown);
  if (!request->options.method->adaptive)
    api_reject(call, name,
               "%s needs an adaptive method, and %s takes fixed steps. Use method=auto.", shown,
               request->options.method->name);
}

static bool read_request(api_call *call, trajectory_call *c) {
  static const char *const OUTPUTS[] = {"grid", "solver", NULL};
  pp_trajectory_request *request = &c->request;
  c->outputs.count = 0;
  api_read_problem(call, &(api_problem_rules){.outputs = &c->outputs}, &c->problem);
  const api_numbers times = api_read_times(call, &c->problem);
  *request = (pp_trajectory_request){.options.method = &pp_auto,
                                     .rows = times.count ? PP_ROWS_TIMES : PP_ROWS_GRID,
                                     .every = 1,
                                     .times = times.values,
                                     .time_count = times.count,
                                     .outputs = c->outputs.nodes,
                                     .output_count = c->outputs.count,
                                     .check = true};
  api_read_options(call, &c->problem, pp_auto.rtol, &request->options);
  size_t solver = 0;
  if (api_choice(call, "output", OUTPUTS, &solver) && solver) request->rows = PP_ROWS_SOLVER;
  if (c->problem.model && c->problem.model->kind == PP_MAP) {
    request->rows = times.count ? PP_ROWS_TIMES : PP_ROWS_GRID; /* its own steps are the grid */
    if (request->options.peaks) api_ignore(call, "peaks", "a map has no values between its rows");
    request->options.peaks = false;
  } else {
    check_rows(call, request);
  }
  api_count(call, "every", 1, API_NO_MOST, &request->every);
  api_flag(call, "check", &request->check);
  bool invariant = false;
  api_flag(call, "invariant", &invariant);
  request->extra_columns = invariant && c->problem.model && c->problem.model->conservative;
  if (invariant && !request->extra_columns)
    api_ignore(call, "invariant", "only model=lotka-volterra has one");
  c->output = (api_output){.width = 800, .height = 500};
  api_read_output(call, API_OFFER(API_CSV) | API_OFFER(API_TXT) | API_OFFER(API_SVG), &c->output);
  api_read_plot_style(call, &c->output, &c->plot);
  if (request->options.peaks && c->output.kind != API_JSON)
    api_ignore(call, "peaks", "only format=json lists events");
  return api_accept(call);
}

static bool compute_invariant(api_call *call, trajectory_call *c) {
  const double *p = c->problem.parameters;
  c->invariant = pp_alloc(call->context, c->run.rows, sizeof *c->invariant);
  for (size_t row = 0; c->invariant && row < c->run.rows; row++) {
    const double x = c->run.series[0][row];
    const double y = c->run.series[1][row];
    c->invariant[row] =
        p[PP_DELTA] * x - p[PP_GAMMA] * log(x) + p[PP_BETA] * y - p[PP_ALPHA] * log(y);
  }
  return c->invariant;
}

static void write_events(pp_json *json, cJSON *root, const trajectory_call *c) {
  static const char *const KINDS[] = {[PP_EXTINCTION] = "extinction",
                                      [PP_STOP] = "stop",
                                      [PP_MAXIMUM] = "maximum",
                                      [PP_MINIMUM] = "minimum",
                                      [PP_JUMP] = "jump"};
  const pp_options *options = &c->request.options;
  if (!options->peaks && !options->stop_count && options->extinction == 0 &&
      !c->problem.model->jumps && !c->problem.model->declared)
    return;
  cJSON *events = pp_json_array(json, root, "events");
  for (size_t k = 0; k < c->run.event_count && json->context->halt == PP_RUNNING; k++) {
    const pp_event *event = &c->run.events[k];
    cJSON *entry = pp_json_object(json, events, NULL);
    pp_json_string(json, entry, "kind", KINDS[event->kind]);
    pp_json_string(json, entry, "species", c->problem.model->species[event->species].name);
    pp_json_number(json, entry, "t", event->t);
    api_json_state(json, entry, "state", c->problem.model, event->state);
  }
}

static void write_json(api_call *call, const trajectory_call *c) {
  const pp_model *model = c->problem.model;
  const pp_trajectory *run = &c->run;
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  api_json_run(&json, root, &c->problem, c->request.options.method);
  pp_json_string(&json, root, "status", call->reply->run_status);
  api_json_warnings(call, &json, root);
  pp_json_number(&json, root, "error_estimate", run->check == PP_CHECKED ? run->error : NAN);
  cJSON *stats = pp_json_object(&json, root, "stats");
  pp_json_number(&json, stats, "steps", (double)run->outcome.steps);
  pp_json_number(&json, stats, "rejected", (double)run->outcome.rejected);
  pp_json_number(&json, stats, "evaluations", (double)run->outcome.evaluations);
  write_events(&json, root, c);
  pp_json_numbers(&json, root, "t", run->t, run->rows);
  cJSON *series = pp_json_object(&json, root, "series");
  for (size_t i = 0; i < pp_proper_species(model); i++)
    pp_json_numbers(&json, series, model->species[i].name, run->series[i], run->rows);
  cJSON *outputs = c->outputs.count ? pp_json_object(&json, root, "outputs") : NULL;
  for (size_t k = 0; k < c->outputs.count; k++)
    pp_json_numbers(&json, outputs, c->outputs.names[k], run->outputs[k], run->rows);
  if (c->invariant) pp_json_numbers(&json, root, "invariant", c->invariant, run->rows);
  api_json_finish(call, &json);
}

static void write_table(api_call *call, const trajectory_call *c) {
  const pp_model *model = c->problem.model;
  pp_column columns[PP_MAX_SPECIES + PP_MAX_OUTPUTS + 2] = {{.name = "t", .values = c->run.t}};
  size_t count = 1;
  for (size_t i = 0; i < pp_proper_species(model); i++)
    columns[count++] = (pp_column){.name = model->species[i].name, .values = c->run.series[i]};
  for (size_t k = 0; k < c->outputs.count; k++)
    columns[count++] = (pp_column){.name = c->outputs.names[k], .values = c->run.outputs[k]};
  if (c->invariant) columns[count++] = (pp_column){.name = "invariant", .values = c->invariant};
  pp_body_table(&call->reply->body, c->output.kind == API_CSV ? PP_TABLE_CSV : PP_TABLE_TXT,
                columns, count, c->run.rows);
}

static void advise_on_limit(api_call *call, const trajectory_call *c) {
  const pp_method *method = c->request.options.method;
  const bool is_map = c->problem.model->kind == PP_MAP;
  if (call->context->halt == PP_HALT_NUMBERS) {
    call->limit_advice =
        api_format(call, "That is %zu rows of this model. Use %s, or thin the rows with every.",
                   call->context->number_limit / (c->problem.model->species_count + 1 +
                                                  c->outputs.count + c->request.extra_columns),
                   is_map ? "an earlier t1" : "fewer steps");
    return;
  }
  call->reached = c->run.outcome.t;
  if (is_map)
    call->limit_advice = "Use fewer generations.";
  else if (!method->adaptive)
    call->limit_advice = "Use fewer steps, or method=auto.";
  else if (method->bounds_global_error)
    call->limit_advice = "Try a shorter interval or a larger rtol.";
  else
    call->limit_advice =
        "Try a shorter interval, or method=auto, which also handles stiff problems.";
}

/* An output that is undefined or infinite at a row has no value there. */
static void finish_outputs(api_call *call, const trajectory_call *c) {
  pp_buffer undefined = {.context = call->context};
  size_t first = c->run.rows;
  for (size_t k = 0; k < c->outputs.count; k++) {
    double *values = c->run.outputs[k];
    bool any = false;
    for (size_t row = 0; row < c->run.rows; row++) {
      if (isfinite(values[row])) continue;
      values[row] = NAN;
      any = true;
      if (row < first) first = row;
    }
    if (any) pp_append_item(&undefined, ", ", "%s", c->outputs.names[k]);
    api_round(&c->output, values, c->run.rows);
  }
  if (undefined.length)
    api_warn(
        call, "undefined_output", c->run.t[first],
        "Some rows have no value for %s, first at t = %s: the formula is undefined or infinite "
        "there.",
        undefined.data, pp_rounded(c->run.t[first], 7).text);
}

static void handle(api_call *call) {
  trajectory_call c;
  if (!read_request(call, &c)) return;
  const size_t n = c.problem.model->species_count;
  const size_t steps = c.request.options.steps;
  /* A grid with too many rows is left to pp_solve, whose error says how many would fit. */
  const bool too_many_rows = steps / c.request.every > call->context->number_limit;
  if (c.request.rows == PP_ROWS_GRID && !too_many_rows && !api_check_grid(call, &c.problem, steps))
    return;
  if (!pp_solve(call->context, &c.problem, &c.request, &c.run)) {
    advise_on_limit(call, &c);
    return;
  }
  api_diagnose(call, &c.problem, &c.request.options, &c.run);
  finish_outputs(call, &c);
  c.invariant = NULL;
  if (c.request.extra_columns && !compute_invariant(call, &c)) return;
  for (size_t i = 0; i < n; i++) api_round(&c.output, c.run.series[i], c.run.rows);
  api_round(&c.output, c.run.event_states, n * c.run.event_count);
  if (c.output.kind == API_JSON)
    write_json(call, &c);
  else if (c.output.kind == API_SVG)
    api_plot_trajectory(call, &c.output, c.plot, &c.problem, c.request.options.method, &c.outputs,
                        &c.run);
  else
    write_table(call, &c);
}

const api_route api_route_trajectory = {
    .path = "/v1/trajectory",
    .summary = "Populations over time, with a measured error",
    .get = true,
    .post = true,
    .any_model = true,
    .parameters = {API_RUN_PARAMETERS, API_ROW_PARAMETERS, API_OUTPUT_PARAMETERS,
                   API_MODEL_PARAMETERS},
    .handle = handle,
};
