#include "output.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const struct {
  const char *name;
  const char *media_type;
  const char *content_type;
} FORMATS[] = {
    [API_JSON] = {"json", "application/json", "application/json"},
    [API_CSV] = {"csv", "text/csv", "text/csv; charset=utf-8"},
    [API_TXT] = {"txt", "text/plain", "text/plain; charset=utf-8"},
    [API_SVG] = {"svg", "image/svg+xml", "image/svg+xml"},
};

const char *const API_OUTPUT_PARAMETERS[] = {"format", "digits", "width", "height", NULL};

double api_accepts(const api_call *call, const char *type) {
  const size_t length = strlen(type);
  for (const char *at = call->request->accept; at && *at; at += strcspn(at, ",")) {
    at += strspn(at, ", \t");
    if (strncasecmp(at, type, length) != 0 || !strchr(",; \t", at[length])) continue;
    double quality = 1;
    while (*(at += strcspn(at, ";,")) == ';') {
      at = pp_skip_blanks(at + 1);
      if (strncasecmp(at, "q=", 2) == 0) pp_scan_decimal(at + 2, &quality);
    }
    return quality;
  }
  return 0;
}

/* Browsers and libraries list many types out of habit, and then always the wildcard too. */
static api_format_kind negotiate(const api_call *call, unsigned offered) {
  api_format_kind best = API_JSON;
  if (!call->request->accept || api_accepts(call, "*/*") > 0) return best;
  double best_quality = api_accepts(call, FORMATS[API_JSON].media_type);
  for (api_format_kind kind = API_CSV; kind < PP_COUNT(FORMATS); kind++) {
    const double quality = fmax(api_accepts(call, FORMATS[kind].media_type),
                                api_accepts(call, kind == API_SVG ? "image/*" : "text/*") * 0.999);
    if (!(offered & API_OFFER(kind)) || !(quality > best_quality)) continue;
    best = kind;
    best_quality = quality;
  }
  return best;
}

static void read_size(api_call *call, const api_output *output, const char *name, int *size) {
  size_t pixels = 0;
  if (!api_count(call, name, 200, 4000, &pixels)) return;
  *size = (int)pixels;
  if (output->kind != API_SVG) api_ignore(call, name, "it applies only to format=svg");
}

void api_read_output(api_call *call, unsigned offered, api_output *output) {
  const char *names[PP_COUNT(FORMATS) + 1] = {0};
  api_format_kind kinds[PP_COUNT(FORMATS)];
  size_t count = 0;
  for (api_format_kind kind = API_JSON; kind < PP_COUNT(FORMATS); kind++) {
    if (kind != API_JSON && !(offered & API_OFFER(kind))) continue;
    kinds[count] = kind;
    names[count++] = FORMATS[kind].name;
  }
  size_t index = 0;
  output->kind =
      api_choice(call, "format", names, &index) ? kinds[index] : negotiate(call, offered);
  call->reply->content_type = FORMATS[output->kind].content_type;
  if (output->kind != API_JSON)
    call->reply->disposition =
        api_format(call, "inline; filename=\"%s.%s\"", strrchr(call->route->path, '/') + 1,
                   FORMATS[output->kind].name);
  size_t digits = 17;
  api_count(call, "digits", 1, 17, &digits);
  output->digits = (int)digits;
  read_size(call, output, "width", &output->width);
  read_size(call, output, "height", &output->height);
}

void api_round(const api_output *output, double *values, size_t count) {
  for (size_t k = 0; output->digits < 17 && k < count; k++)
    values[k] = pp_round_digits(values[k], output->digits);
}

cJSON *api_json_start(api_call *call, pp_json *json) {
  call->reply->content_type = FORMATS[API_JSON].content_type;
  return pp_json_start(json, call->context);
}

void api_json_finish(api_call *call, pp_json *json) { pp_json_finish(json, &call->reply->body); }

void api_json_state(pp_json *json, cJSON *parent, const char *key, const pp_model *model,
                    const double *state) {
  cJSON *object = pp_json_object(json, parent, key);
  for (size_t i = 0; i < pp_proper_species(model); i++)
    pp_json_number(json, object, model->species[i].name, state[i]);
}

void api_json_problem(pp_json *json, cJSON *parent, const pp_problem *problem) {
  const pp_model *model = problem->model;
  const size_t n = pp_proper_species(model);
  cJSON *parameters = pp_json_object(json, parent, "parameters");
  if (model->name == pp_generalized_family.name) {
    pp_json_numbers(json, parameters, "r", problem->parameters, n);
    cJSON *matrix = pp_json_array(json, parameters, "A");
    for (size_t i = 1; i <= n; i++)
      pp_json_numbers(json, matrix, NULL, problem->parameters + i * n, n);
  } else {
    for (size_t k = 0; k < model->parameter_count; k++)
      pp_json_number(json, parameters, model->parameters[k].name, problem->parameters[k]);
  }
  api_json_state(json, parent, "initial", model, problem->start);
}

void api_json_run(pp_json *json, cJSON *parent, const pp_problem *problem,
                  const pp_method *method) {
  pp_json_string(json, parent, "model", problem->model->name);
  pp_json_string(json, parent, "method", method->name);
  api_json_problem(json, parent, problem);
  cJSON *interval = pp_json_array(json, parent, "interval");
  pp_json_number(json, interval, NULL, problem->t0);
  pp_json_number(json, interval, NULL, problem->t1);
}

void api_json_warnings(const api_call *call, pp_json *json, cJSON *parent) {
  cJSON *warnings = pp_json_array(json, parent, "warnings");
  for (size_t k = 0; k < call->warning_count; k++) {
    const api_warning *warning = &call->warnings[k];
    cJSON *entry = pp_json_object(json, warnings, NULL);
    pp_json_string(json, entry, "code", warning->code);
    if (!isnan(warning->t)) pp_json_number(json, entry, "t", warning->t);
    pp_json_string(json, entry, "message", warning->message);
  }
}

const char *api_describe_parameters(api_call *call, const pp_problem *problem) {
  enum { MOST_SHOWN = 12 };
  const pp_model *model = problem->model;
  pp_buffer text = {.context = call->context};
  for (size_t k = 0; k < model->parameter_count && k < MOST_SHOWN; k++)
    if (!isnan(problem->parameters[k]))
      pp_append_item(&text, ", ", "%s = %s", model->parameters[k].name,
                     pp_rounded(problem->parameters[k], 6).text);
  if (model->parameter_count > MOST_SHOWN) pp_append_text(&text, ", ...");
  return pp_buffer_text(&text);
}

void api_chart_frame(api_call *call, const api_output *output, pp_chart *chart) {
  const char **notes = pp_alloc(call->context, call->warning_count, sizeof *notes);
  chart->note_count = notes ? call->warning_count : 0;
  for (size_t k = 0; k < chart->note_count; k++)
    notes[k] =
        api_format(call, "Warning (%s): %s", call->warnings[k].code, call->warnings[k].message);
  chart->width = output->width;
  chart->height = output->height;
  chart->notes = notes;
}

void api_chart_begin(api_call *call, const api_output *output, pp_chart *chart) {
  api_chart_frame(call, output, chart);
  pp_chart_begin(chart, call->context);
}

void api_chart_finish(api_call *call, pp_chart *chart) {
  pp_chart_end(chart);
  pp_body_text(&call->reply->body, chart->svg.data, chart->svg.length);
}
