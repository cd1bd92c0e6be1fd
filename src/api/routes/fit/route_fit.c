#include "observations.h"
#include "output.h"

#include <predprey/trajectory.h>

#include <math.h>
#include <string.h>

enum { CURVE_STEPS = 500 };

typedef struct {
  pp_problem problem;
  pp_fit_request request;
  api_observations observed;
  api_output output;
  pp_fit_result result;
  pp_trajectory curve;
} fit_call;

static void read_held(api_call *call, fit_call *c) {
  const pp_model *model = call->model;
  api_list fix = {0};
  api_read_list(call, "fix", &fix);
  for (size_t k = 0, index = 0; model && k < fix.count && api_worth_reading(call); k++) {
    if (!api_parse_quantity(call, "fix", fix.items[k], &index)) continue;
    c->request.held[index] = true;
    if (isnan(*pp_problem_quantity(&c->problem, index)))
      api_reject(call, "fix", "%s has no value to be held at. Add one to the request.",
                 api_excerpt(call, fix.items[k]));
  }
  for (size_t k = 0; model && k < model->parameter_count + model->species_count; k++) {
    const double value = *pp_problem_quantity(&c->problem, k);
    /* A logarithm cannot leave its bound. */
    c->request.held[k] |= value == api_quantity(model, k)->minimum;
    c->request.guessed[k] =
        c->request.held[k] || (model->typed ? !isnan(value) && k < model->parameter_count
                                            : api_given(call, api_quantity_name(call, model, k)));
  }
}

static bool read_request(api_call *call, fit_call *c) {
  static const char *const LOSSES[] = {"log", "linear", NULL};
  api_take_form_fields(call);
  api_read_problem(call, &(api_problem_rules){.set_by = "fix", .may_be_missing = true},
                   &c->problem);
  const pp_model *model = call->model;
  if (model && (model->name == pp_generalized_family.name ||
                model->parameter_count + model->species_count > PP_MAX_FITTED)) {
    api_fail(call, 422, "model",
             "A fit takes a model with fixed species, or typed equations, with at most %d "
             "parameters and starts.",
             PP_MAX_FITTED);
    return false;
  }
  size_t linear = 0;
  api_choice(call, "loss", LOSSES, &linear);
  c->request = (pp_fit_request){.log_loss = !linear};
  read_held(call, c);
  c->output = (api_output){.width = 800, .height = 500};
  api_read_output(call, API_OFFER(API_SVG), &c->output);
  const bool observed = api_read_observations(call, !linear, &c->observed);
  c->request.data = c->observed.data;
  return api_accept(call) && observed;
}

static void swap_species(fit_call *c) {
  double *series = c->request.data.series[0];
  const size_t column = c->observed.column[1];
  c->request.data.series[0] = c->request.data.series[1];
  c->request.data.series[1] = series;
  c->observed.column[1] = c->observed.column[2];
  c->observed.column[2] = column;
}

/* Leaves the columns the way round that fits better. */
static bool search(api_call *call, fit_call *c) {
  if (!pp_fit_search(call->context, &c->problem, &c->request, &c->result)) return false;
  if (!c->observed.guessed || c->problem.model->species_count != 2) return true;
  pp_fit_result other;
  swap_species(c);
  if (!pp_fit_search(call->context, &c->problem, &c->request, &other)) return false;
  if (other.rss < c->result.rss)
    c->result = other;
  else
    swap_species(c);
  return true;
}

static bool fit(api_call *call, fit_call *c) {
  call->limit_advice = "Send fewer rows, or hold some parameters with fix.";
  if (!search(call, c)) return false;
  if (c->result.residuals <= c->result.fitted) {
    api_reject(call, "body",
               "The table has too few rows: %zu values for %zu unknowns. Send more, or hold some "
               "with fix.",
               c->result.residuals, c->result.fitted);
    return false;
  }
  c->request.thorough =
      c->result.explained < PP_CONVINCING || c->problem.model != &pp_lotka_volterra;
  if (c->request.thorough && !search(call, c)) return false;
  if (isfinite(c->result.rss) && !pp_fit_polish(call->context, &c->request, &c->result))
    return false;
  if (!isfinite(c->result.rss)) {
    api_fail(call, 422, NULL,
             "The model could not be solved over the data's times from any first guess. Send "
             "guesses, such as alpha=0.5.");
    return false;
  }
  const pp_trajectory_request curve = {
      .options = {.method = &pp_auto, .rtol = pp_auto.rtol, .steps = CURVE_STEPS},
      .every = 1,
      .check = true};
  return pp_solve(call->context, &c->result.problem, &curve, &c->curve);
}

static void warn(api_call *call, fit_call *c) {
  const pp_model *model = c->problem.model;
  call->reply->run_status = "ok";
  pp_buffer names = {.context = call->context};
  for (size_t i = 0; c->observed.guessed && i < model->species_count; i++)
    pp_appendf(&names, "%s%s=%s", i ? "&" : "", model->species[i].name,
               api_column_name(call, &c->observed.table, c->observed.column[1 + i]));
  if (names.length)
    api_warn(call, "columns_guessed", NAN, "The columns were guessed as %s. Name them to be sure.",
             names.data);
  names.length = 0;
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++) {
    const double value = *pp_problem_quantity(&c->result.problem, k);
    if (c->result.standard_errors[k] > fabs(value) && (k < model->parameter_count || !model->typed))
      pp_appendf(&names, "%s%s", names.length ? ", " : "", api_quantity_name(call, model, k));
  }
  if (names.length)
    api_warn(call, "undetermined_parameter", NAN,
             "The data do not determine %s: the standard error exceeds the value. Hold some with "
             "fix, or use a simpler model.",
             names.data);
  if (!c->result.converged)
    api_warn(
        call, "not_converged", NAN,
        "The fit was still improving when it stopped. Send its values as first guesses to go on.");
  if (c->result.explained < 0.5)
    api_warn(
        call, "poor_fit", NAN,
        "The model explains only %s%% of the variance. Check the columns, or try another model.",
        pp_rounded(100 * fmax(c->result.explained, 0), 2).text);
}

static void append_pair(pp_buffer *url, const char *name, const char *value) {
  for (int part = 0; part < 2; part++) {
    pp_append_text(url, part ? "=" : "&");
    for (const char *at = part ? value : name; *at; at++) {
      const bool plain =
          pp_is_digit(*at) || ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z') || strchr("-._", *at);
      pp_appendf(url, plain ? "%c" : "%%%02X", (unsigned char)*at);
    }
  }
}

static const char *trajectory_url(api_call *call, pp_problem *problem) {
  const pp_model *model = problem->model;
  pp_buffer url = {.context = call->context};
  pp_appendf(&url, "/v1/trajectory?model=%s&steps=%d", model->name, CURVE_STEPS);
  if (model->typed) append_pair(&url, "equations", model->equations);
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++)
    append_pair(&url, api_quantity_name(call, model, k),
                pp_number(*pp_problem_quantity(problem, k)).text);
  append_pair(&url, "t0", pp_number(problem->t0).text);
  append_pair(&url, "t1", pp_number(problem->t1).text);
  return pp_buffer_text(&url);
}

static void write_series(pp_json *json, cJSON *parent, const pp_model *model, const double *t,
                         double *const *series, size_t rows) {
  pp_json_numbers(json, parent, "t", t, rows);
  cJSON *object = pp_json_object(json, parent, "series");
  for (size_t i = 0; i < model->species_count; i++)
    if (series[i]) pp_json_numbers(json, object, model->species[i].name, series[i], rows);
}

static void write_json(api_call *call, fit_call *c) {
  const pp_model *model = c->problem.model;
  const pp_table *table = &c->observed.table;
  const pp_observations *data = &c->request.data;
  const double count = (double)c->result.residuals;
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  pp_json_string(&json, root, "model", model->name);
  api_json_problem(&json, root, &c->result.problem);
  cJSON *errors = pp_json_object(&json, root, "standard_errors");
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++)
    if (!c->request.held[k])
      pp_json_number(&json, errors, api_quantity_name(call, model, k),
                     c->result.standard_errors[k]);
  pp_json_number(&json, root, "rss", c->result.rss);
  pp_json_number(&json, root, "aic",
                 count * log(c->result.rss / count) + 2 * (double)c->result.fitted);
  pp_json_number(&json, root, "r_squared", c->result.explained);
  cJSON *columns = pp_json_object(&json, root, "columns");
  for (size_t role = 0; role <= model->species_count; role++)
    if (c->observed.column[role] != API_NO_COLUMN)
      pp_json_string(&json, columns, role ? model->species[role - 1].name : "time",
                     api_column_name(call, table, c->observed.column[role]));
  columns = pp_json_array(&json, root, "available_columns");
  for (size_t k = 0; k < table->column_count; k++)
    pp_json_string(&json, columns, NULL, api_column_name(call, table, k));
  pp_json_number(&json, root, "rows_used", (double)data->rows);
  api_json_warnings(call, &json, root);
  pp_json_string(&json, root, "trajectory", trajectory_url(call, &c->result.problem));
  for (size_t i = 0; i < model->species_count; i++)
    api_round(&c->output, c->curve.series[i], c->curve.rows);
  write_series(&json, root, model, c->curve.t, c->curve.series, c->curve.rows);
  write_series(&json, pp_json_object(&json, root, "data"), model, data->t, data->series,
               data->rows);
  api_json_finish(call, &json);
}

static void plot(api_call *call, const fit_call *c) {
  const pp_model *model = c->problem.model;
  const pp_observations *data = &c->request.data;
  pp_legend_entry legend[PP_MAX_SPECIES];
  pp_chart chart = {.title = api_format(call, "%s, fitted", model->title),
                    .subtitle = api_describe_parameters(call, &c->result.problem),
                    .x = {"time", data->t[0], data->t[data->rows - 1], .exact = true},
                    .y = {.label = "population"},
                    .legend = legend,
                    .legend_count = model->species_count};
  for (size_t i = 0; i < model->species_count; i++) {
    legend[i] = (pp_legend_entry){model->species[i].name, pp_species_style(i)};
    legend[i].style.marker = (pp_marker[]){PP_CIRCLE, PP_OPEN_SQUARE, PP_DIAMOND}[i % 3];
    pp_axis_include(&chart.y, c->curve.series[i], c->curve.rows);
    if (data->series[i]) pp_axis_include(&chart.y, data->series[i], data->rows);
  }
  api_chart_begin(call, &c->output, &chart);
  for (size_t i = 0; i < model->species_count; i++) {
    for (size_t row = 0; data->series[i] && row < data->rows; row += data->rows / 1000 + 1)
      pp_chart_marker(&chart, pp_chart_x(&chart, data->t[row]),
                      pp_chart_y(&chart, data->series[i][row]), &legend[i].style);
    pp_chart_series(&chart, c->curve.t, c->curve.series[i], c->curve.rows, &legend[i].style);
  }
  api_chart_finish(call, &chart);
}

static void handle(api_call *call) {
  fit_call c;
  if (!read_request(call, &c) || !fit(call, &c)) return;
  warn(call, &c);
  if (c.output.kind == API_SVG)
    plot(call, &c);
  else
    write_json(call, &c);
}

static const char *const OWN_PARAMETERS[] = {"time", "loss", "fix", "decimal", NULL};

const api_route api_route_fit = {
    .path = "/v1/fit",
    .summary = "The parameters that best fit a table of counts",
    .post = true,
    .raw_body = true,
    .any_model = true,
    .parameters = {OWN_PARAMETERS, API_OUTPUT_PARAMETERS, API_MODEL_PARAMETERS},
    .handle = handle,
};
