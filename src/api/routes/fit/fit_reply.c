#include "fit_reply.h"

#include <predprey/trajectory.h>

#include <math.h>
#include <string.h>

enum { CURVE_STEPS = 500 };

/* One group's fitted run. */
typedef struct {
  pp_problem problem;
  pp_trajectory rows;
} curve;

const char *api_source_name(const pp_table_observations *o, size_t i) {
  const pp_species_source *source = &o->sources.species[i];
  return o->sources.label == PP_NO_COLUMN ? pp_column_name(&o->view, source->counts)
                                          : o->sources.labels.names[source->level];
}

/* NULL on a halt. */
static size_t generations_a_row(const pp_problem *problem) {
  return (size_t)ceil((problem->t1 - problem->t0) / (double)CURVE_STEPS);
}

static curve *solve_curves(api_call *call, api_fit *f) {
  pp_trajectory_request request = {
      .options = {.method = &pp_auto, .rtol = pp_auto.rtol, .steps = CURVE_STEPS},
      .every = 1,
      .check = true};
  const pp_observations *data = &f->observed.data;
  curve *curves = pp_alloc(call->context, data->groups, sizeof *curves);
  for (size_t g = 0; curves && g < data->groups; g++) {
    curves[g].problem = pp_fitted_problem(call->model, data, &f->result.estimate, g);
    if (call->model->kind == PP_MAP) {
      request.options.steps = (size_t)(curves[g].problem.t1 - curves[g].problem.t0);
      request.every = generations_a_row(&curves[g].problem);
    }
    if (!pp_solve(call->context, &curves[g].problem, &request, &curves[g].rows)) return NULL;
  }
  return curves;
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
  if (model->kind == PP_MAP)
    pp_appendf(&url, "/v1/trajectory?model=%s&every=%zu", model->name, generations_a_row(problem));
  else
    pp_appendf(&url, "/v1/trajectory?model=%s&steps=%d", model->name, CURVE_STEPS);
  if (model->typed) append_pair(&url, "equations", model->equations);
  for (size_t k = 0; k < model->parameter_count + pp_proper_species(model); k++)
    append_pair(&url, api_quantity_name(call, model, k),
                pp_number(*pp_problem_quantity(problem, k)).text);
  append_pair(&url, "t0", pp_number(problem->t0).text);
  append_pair(&url, "t1", pp_number(problem->t1).text);
  return pp_buffer_text(&url);
}

static void write_series(pp_json *json, cJSON *parent, const pp_model *model, const double *t,
                         double *const *series, size_t first, size_t end) {
  pp_json_numbers(json, parent, "t", t + first, end - first);
  cJSON *object = pp_json_object(json, parent, "series");
  for (size_t i = 0; i < pp_proper_species(model); i++)
    if (series[i])
      pp_json_numbers(json, object, model->species[i].name, series[i] + first, end - first);
}

/* The members "trajectory", "t", "series" and "data". */
static void write_run(api_call *call, pp_json *json, cJSON *parent, curve *c,
                      const pp_observations *data, size_t first, size_t end) {
  pp_json_string(json, parent, "trajectory", trajectory_url(call, &c->problem));
  write_series(json, parent, call->model, c->rows.t, c->rows.series, 0, c->rows.rows);
  write_series(json, pp_json_object(json, parent, "data"), call->model, data->t, data->series,
               first, end);
}

/* Of the quantities from `first` on, with the starts of this group. */
static void write_errors(api_call *call, pp_json *json, cJSON *parent, const api_fit *f,
                         size_t first, size_t group) {
  const pp_model *model = call->model;
  cJSON *errors = pp_json_object(json, parent, "standard_errors");
  for (size_t k = first; k < model->parameter_count + pp_proper_species(model); k++)
    if (!f->request.rules[k].held || f->request.rules[k].unseen)
      pp_json_number(json, errors, api_quantity_name(call, model, k),
                     f->result.errors.values[pp_estimate_place(model, k, group)]);
}

static void write_columns(api_call *call, pp_json *json, cJSON *root,
                          const pp_table_observations *o) {
  const pp_model *model = call->model;
  const pp_table_sources *s = &o->sources;
  bool own_times = false;
  cJSON *object = pp_json_object(json, root, "columns");
  pp_json_string(json, object, "time", pp_column_name(&o->view, s->time));
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    if (!o->data.series[i]) continue;
    pp_json_string(json, object, model->species[i].name, api_source_name(o, i));
    own_times |= s->species[i].time != s->time;
  }
  object = own_times ? pp_json_object(json, root, "time_columns") : NULL;
  for (size_t i = 0; own_times && i < pp_proper_species(model); i++)
    if (o->data.series[i])
      pp_json_number(json, object, model->species[i].name, (double)s->species[i].time + 1);
  if (s->label != PP_NO_COLUMN) {
    object = pp_json_object(json, root, "long_table");
    pp_json_string(json, object, "label", pp_column_name(&o->view, s->label));
    pp_json_string(json, object, "value", pp_column_name(&o->view, s->value));
  }
  api_json_menus(call, json, root);
}

static void write_json(api_call *call, const api_fit *f, curve *curves) {
  const pp_model *model = call->model;
  const pp_observations *data = &f->observed.data;
  const double count = (double)pp_fit_residuals(model, &f->request);
  for (const curve *c = curves; c < curves + data->groups; c++)
    for (size_t i = 0; i < pp_proper_species(model); i++)
      api_round(&f->output, c->rows.series[i], c->rows.rows);
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  pp_json_string(&json, root, "model", model->name);
  api_json_problem(&json, root, &curves->problem);
  write_errors(call, &json, root, f, 0, 0);
  pp_json_number(&json, root, "rss", f->result.rss);
  pp_json_number(&json, root, "aic",
                 count * log(f->result.rss / count) +
                     2 * (double)pp_fit_unknowns(model, &f->request));
  pp_json_number(&json, root, "r_squared", f->result.explained);
  write_columns(call, &json, root, &f->observed);
  pp_json_number(&json, root, "rows_used", (double)data->rows);
  api_json_warnings(call, &json, root);
  write_run(call, &json, root, curves, data, 0, data->rows);
  cJSON *groups = f->observed.grouped ? pp_json_array(&json, root, "groups") : NULL;
  for (size_t g = 0; groups && g < data->groups; g++) {
    cJSON *group = pp_json_object(&json, groups, NULL);
    pp_json_string(&json, group, "name", f->observed.group_names[g]);
    api_json_state(&json, group, "initial", model, curves[g].problem.start);
    write_errors(call, &json, group, f, model->parameter_count, g);
    write_run(call, &json, group, &curves[g], data, data->first[g], data->first[g + 1]);
  }
  api_json_finish(call, &json);
}

static void append_cell(pp_buffer *text, double value) {
  pp_append_text(text, ",");
  if (isfinite(value)) pp_append_text(text, pp_number(value).text);
}

/* The residuals are under the loss, so that their squares add up to rss. */
static void write_csv(api_call *call, api_fit *f) {
  const pp_model *model = call->model;
  const pp_observations *data = &f->observed.data;
  if (!pp_expect_numbers(call->context, (double)(data->rows * (1 + 3 * pp_proper_species(model)))))
    return;
  const double *fitted = pp_fitted_values(call->context, model, data, &f->result.estimate);
  pp_buffer text = {.context = call->context};
  pp_append_text(&text, f->observed.grouped ? "group,t" : "t");
  for (const pp_quantity *s = model->species; s < model->species + pp_proper_species(model); s++)
    pp_appendf(&text, ",%s,%s_fit,%s_residual", s->name, s->name, s->name);
  for (size_t g = 0; fitted && g < data->groups; g++) {
    pp_buffer lead = {.context = call->context};
    pp_append_text(&lead, "\n");
    if (f->observed.grouped) {
      pp_append_csv_text(&lead, f->observed.group_names[g]);
      pp_append_text(&lead, ",");
    }
    for (size_t row = data->first[g]; row < data->first[g + 1] && pp_spend(call->context, 4);
         row++) {
      pp_append_text(&text, pp_buffer_text(&lead));
      pp_append_text(&text, pp_number(data->t[row]).text);
      for (size_t i = 0; i < pp_proper_species(model); i++) {
        const double seen = data->series[i] ? data->series[i][row] : NAN;
        const double got = fitted[i * data->rows + row];
        double computed[] = {
            got, isnan(seen + got) ? NAN : -pp_loss_difference(f->request.loss, got, seen)};
        api_round(&f->output, computed, 2);
        append_cell(&text, seen);
        append_cell(&text, computed[0]);
        append_cell(&text, computed[1] + 0.0);
      }
    }
  }
  pp_append_text(&text, "\n");
  pp_body_text(&call->reply->body, text.data, text.length);
}

static void plot(api_call *call, const api_fit *f, const curve *curves) {
  const pp_model *model = call->model;
  const pp_observations *data = &f->observed.data;
  const curve *end = curves + data->groups;
  double span[] = {INFINITY, -INFINITY};
  for (const curve *c = curves; c < end; c++) {
    span[0] = fmin(span[0], c->problem.t0);
    span[1] = fmax(span[1], c->problem.t1);
  }
  pp_legend_entry legend[PP_MAX_SPECIES];
  pp_chart chart = {.title = api_format(call, "%s, fitted", model->title),
                    .subtitle = api_describe_parameters(call, &curves->problem),
                    .x = {"time", span[0], span[1], .exact = true},
                    .y = {.label = "population"},
                    .legend = legend,
                    .legend_count = pp_proper_species(model)};
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    legend[i] = (pp_legend_entry){model->species[i].name, pp_species_style(i)};
    legend[i].style.marker = (pp_marker[]){PP_CIRCLE, PP_OPEN_SQUARE, PP_DIAMOND}[i % 3];
    for (const curve *c = curves; c < end; c++)
      pp_axis_include(&chart.y, c->rows.series[i], c->rows.rows);
    if (data->series[i]) pp_axis_include(&chart.y, data->series[i], data->rows);
  }
  api_chart_begin(call, &f->output, &chart);
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    for (size_t row = 0, seen = 0; data->series[i] && row < data->rows; row++)
      if (!isnan(data->series[i][row]) && seen++ % (data->rows / 1000 + 1) == 0)
        pp_chart_marker(&chart, pp_chart_x(&chart, data->t[row]),
                        pp_chart_y(&chart, data->series[i][row]), &legend[i].style);
    for (const curve *c = curves; c < end; c++)
      pp_chart_series(&chart, c->rows.t, c->rows.series[i], c->rows.rows, &legend[i].style);
  }
  api_chart_finish(call, &chart);
}

void api_reply_with_fit(api_call *call, api_fit *fit) {
  if (fit->output.kind == API_CSV) {
    write_csv(call, fit);
    return;
  }
  curve *curves = solve_curves(call, fit);
  if (curves && fit->output.kind == API_SVG)
    plot(call, fit, curves);
  else if (curves)
    write_json(call, fit, curves);
}
