#include "fit_warnings.h"
#include "run.h"
#include "table_body.h"
#include "table_choices.h"

#include <math.h>
#include <string.h>

static void read_held(api_call *call, api_fit *c) {
  const pp_model *model = call->model;
  pp_list fix = {0};
  api_read_list(call, "fix", &fix);
  for (size_t k = 0, index = 0; model && k < fix.count && api_worth_reading(call); k++) {
    if (!api_parse_quantity(call, "fix", fix.items[k], &index)) continue;
    c->request.rules[index].held = true;
    if (isnan(*pp_problem_quantity(&c->problem, index)))
      api_reject(call, "fix", "%s has no value to be held at. Add one to the request.",
                 api_excerpt(call, fix.items[k]));
  }
  for (size_t k = 0; model && k < model->parameter_count + model->species_count; k++) {
    const double value = *pp_problem_quantity(&c->problem, k);
    pp_fit_rule *rule = &c->request.rules[k];

    /* In typed equations, any parameter with a value is a first guess. An observed species' start
     * is not, since the table's first row is a better one. */
    rule->guessed =
        rule->held || (model->typed ? !isnan(value) && k < model->parameter_count
                                    : api_given(call, api_quantity_name(call, model, k)));
  }
}

/* Reads "alpha:0:2". */
static void read_bound(api_call *call, api_fit *c, const char *item) {
  char *name = pp_copy_text(call->context, item, strlen(item));
  if (!name) return;
  char *lower = strchr(name, ':');
  char *upper = lower ? strchr(lower + 1, ':') : NULL;
  if (!upper) {
    api_reject(call, "bounds",
               "bounds has '%s'. Send a name and two limits, either of which may be blank, as in "
               "bounds=alpha:0:2,K:10:.",
               api_excerpt(call, item));
    return;
  }
  *lower = '\0';
  *upper = '\0';
  name = pp_trim(name);
  lower = pp_trim(lower + 1);
  upper = pp_trim(upper + 1);
  size_t k = 0;
  double range[] = {-INFINITY, INFINITY};
  if (!api_parse_quantity(call, "bounds", name, &k) ||
      (*lower && !api_parse_number(call, "bounds", lower, &range[0])) ||
      (*upper && !api_parse_number(call, "bounds", upper, &range[1])))
    return;
  pp_fit_rule *rule = &c->request.rules[k];
  const double least = api_quantity(call->model, k)->minimum;
  const double value = *pp_problem_quantity(&c->problem, k);
  if (isfinite(rule->lower) || isfinite(rule->upper))
    api_reject(call, "bounds", "bounds has %s twice. Send both limits at once.", name);
  else if (!(fmax(range[0], least) < range[1]))
    api_reject(call, "bounds",
               "The bounds leave %s no room. Send an upper limit above %s, or hold it with fix.",
               name, pp_number(fmax(range[0], least)).text);
  else if (rule->guessed && (value < range[0] || value > range[1]))
    api_reject(call, "bounds", "%s is %s, which is outside its bounds. Change one or the other.",
               name, pp_number(value).text);
  rule->lower = range[0];
  rule->upper = range[1];
}

static void read_bounds(api_call *call, api_fit *c) {
  for (size_t k = 0; k < PP_MAX_FITTED; k++) {
    c->request.rules[k].lower = -INFINITY;
    c->request.rules[k].upper = INFINITY;
  }
  pp_list bounds = {0};
  api_read_list(call, "bounds", &bounds);
  for (size_t k = 0; call->model && k < bounds.count && api_worth_reading(call); k++)
    read_bound(call, c, bounds.items[k]);
}

/* A value at the model's own minimum, such as h=0, switches a term off. It is held there, unless it
 * is only the model's default and the request gives bounds for it. */
static void hold_switched_off(api_call *call, api_fit *c) {
  const pp_model *model = call->model;
  for (size_t k = 0; model && k < model->parameter_count + model->species_count; k++) {
    pp_fit_rule *rule = &c->request.rules[k];
    if (*pp_problem_quantity(&c->problem, k) == api_quantity(model, k)->minimum &&
        (rule->guessed || (isinf(rule->lower) && isinf(rule->upper))))
      rule->held = rule->guessed = true;
  }
}

static bool read_request(api_call *call, api_fit *c) {
  static const char *const LOSSES[] = {
      [PP_LOSS_LOG] = "log", [PP_LOSS_LINEAR] = "linear", [PP_LOSS_SQRT] = "sqrt", NULL};
  api_take_form_fields(call);
  api_read_problem(
      call, &(api_problem_rules){.set_by = "fix", .mentioned_by = "bounds", .may_be_missing = true},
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
  size_t loss = PP_LOSS_LOG;
  api_choice(call, "loss", LOSSES, &loss);
  c->request = (pp_fit_request){.loss = (pp_loss)loss};
  read_held(call, c);
  c->output = (api_output){.width = 800, .height = 500};
  api_read_output(call, API_OFFER(API_CSV) | API_OFFER(API_SVG), &c->output);
  const bool observed = api_read_observations(call, c->request.loss, &c->reader, &c->observed);
  /* A typed species may itself be named bounds. That parameter has then been read as its column. */
  read_bounds(call, c);
  hold_switched_off(call, c);
  c->request.data = c->observed.data;
  c->request.either_way = c->observed.sources.either_way;
  return api_accept(call) && observed;
}

static void swap_species(pp_table_observations *o) {
  double *series = o->data.series[0];
  const pp_species_source source = o->sources.species[0];
  o->data.series[0] = o->data.series[1];
  o->data.series[1] = series;
  o->sources.species[0] = o->sources.species[1];
  o->sources.species[1] = source;
}

static bool check_generations(api_call *call, const pp_observations *data) {
  for (size_t row = 0; call->model->kind == PP_MAP && row < data->rows; row++) {
    if (api_is_generation(data->t[row])) continue;
    api_reject(call, "time",
               "A map has values only at whole times, and the table has %s. Send times that count "
               "generations.",
               pp_number(data->t[row]).text);
    return false;
  }
  return true;
}

static bool fit(api_call *call, api_fit *c) {
  if (!check_generations(call, &c->request.data)) return false;
  call->limit_advice = "Send fewer rows, or hold some parameters with fix.";
  if (!pp_hold_undeterminable(call->context, &c->problem, &c->request)) return false;
  const size_t residuals = pp_fit_residuals(call->model, &c->request);
  const size_t unknowns = pp_fit_unknowns(call->model, &c->request);
  if (residuals <= unknowns) {
    api_reject(call, "body",
               "The table has too few rows: %zu values for %zu unknowns. Send more, or hold some "
               "with fix.",
               residuals, unknowns);
    return false;
  }
  if (!pp_fit(call->context, &c->problem, &c->request, &c->result)) return false;
  if (c->result.swapped) swap_species(&c->observed);
  if (isfinite(c->result.rss)) return true;
  api_fail(call, 422, NULL,
           "The model could not be solved over the data's times from any first guess. Send "
           "guesses, such as alpha=0.5.");
  return false;
}

static void handle(api_call *call) {
  api_fit c;
  if (!read_request(call, &c) || !fit(call, &c)) return;
  call->reply->run_status = "ok";
  api_warn_of_fit(call, &c);
  api_reply_with_fit(call, &c);
}

static const char *const OWN_PARAMETERS[] = {"time",  "loss",  "fix",   "decimal", "label",
                                             "value", "where", "group", "bounds",  NULL};

const api_route api_route_fit = {
    .path = "/v1/fit",
    .summary = "The parameters that best fit a table of counts",
    .post = true,
    .raw_body = true,
    .any_model = true,
    .parameters = {OWN_PARAMETERS, API_OUTPUT_PARAMETERS, API_MODEL_PARAMETERS},
    .handle = handle,
};
