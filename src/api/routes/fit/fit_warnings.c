#include "fit_warnings.h"

#include "nesting.h"

#include <math.h>

static void add_guess(api_call *call, pp_buffer *list, const char *name, const char *value) {
  pp_appendf(list, "%s%s=%s", list->length ? "&" : "", name, api_excerpt(call, value));
}

static void warn_of_guesses(api_call *call, const pp_table_observations *o) {
  const pp_model *model = call->model;
  const pp_table_sources *s = &o->sources;
  pp_buffer list = {.context = call->context};
  pp_buffer times = {.context = call->context};
  bool own_times = false;
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    if (!o->data.series[i]) continue;
    own_times |= s->species[i].time != s->time;
    pp_append_item(&times, ",", "%zu", s->species[i].time + 1);
  }
  if (s->time_guessed)
    add_guess(call, &list, "time",
              own_times ? pp_buffer_text(&times) : pp_column_name(&o->view, s->time));
  if (s->label_guessed) add_guess(call, &list, "label", pp_column_name(&o->view, s->label));
  if (s->value_guessed) add_guess(call, &list, "value", pp_column_name(&o->view, s->value));
  for (size_t i = 0; i < pp_proper_species(model); i++)
    if (s->species[i].guessed)
      add_guess(call, &list, model->species[i].name, api_source_name(o, i));
  if (list.length)
    api_warn(call, "columns_guessed", NAN, "The columns were guessed as %s. Name them to be sure.",
             list.data);
}

static void warn_of_limits(api_call *call, const pp_fit_result *result) {
  const pp_model *model = call->model;
  pp_buffer went = {.context = call->context};
  pp_buffer terms = {.context = call->context};
  for (size_t k = 0; k < model->parameter_count; k++) {
    if (!result->vanished[k]) continue;
    const pp_limit *limit = pp_limit_of(model, k);
    pp_append_item(&went, " and ", "%s went to %s", limit->name,
                   isinf(limit->value) ? "infinity" : pp_number(limit->value).text);
    pp_append_item(&terms, " or ", "%s", limit->without);
  }
  if (!went.length) return;
  const char *become = result->simpler_model ? api_format(call, ", and it has become model=%s",
                                                          result->simpler_model->name)
                                             : "";
  api_warn(call, "simpler_model", NAN, "%s: the model fits best without %s%s.", went.data,
           pp_buffer_text(&terms), become);
}

static bool start_is_given(api_call *call, size_t k) {
  return !isnan(api_quantity(call->model, k)->value) ||
         api_given(call, api_quantity_name(call, call->model, k));
}

static void warn_of_values(api_call *call, const api_fit *f) {
  const pp_model *model = call->model;
  pp_buffer bound = {.context = call->context};
  pp_buffer loose = {.context = call->context};
  pp_buffer unseen = {.context = call->context};
  for (size_t k = 0; k < model->parameter_count + pp_proper_species(model); k++) {
    const pp_fit_rule *rule = &f->request.rules[k];
    const bool parameter = k < model->parameter_count;
    bool on_bound = false;
    bool undetermined = false;
    for (size_t g = 0; !rule->held && g < f->request.data.groups; g++) {
      const size_t place = pp_estimate_place(model, k, g);
      const double value = f->result.estimate.values[place];
      on_bound |= value == rule->lower || value == rule->upper;
      undetermined |= f->result.errors.values[place] > fabs(value) && (parameter || !model->typed);
    }
    const char *name = api_quantity_name(call, model, k);
    if (rule->unseen && (parameter || !start_is_given(call, k)))
      pp_append_item(&unseen, ", ", "%s", name);
    if (on_bound) pp_append_item(&bound, ", ", "%s", name);
    if (undetermined) pp_append_item(&loose, ", ", "%s", name);
  }
  if (bound.length)
    api_warn(call, "at_bound", NAN,
             "The fit ended on a bound of %s, so the bound and not the data set the value. It has "
             "no standard error.",
             bound.data);
  if (unseen.length)
    api_warn(
        call, "not_fitted", NAN,
        "No observed species depends on %s, so that was not fitted. It stays as given, or is 1 "
        "where no value was given.",
        unseen.data);
  if (loose.length)
    api_warn(call, "undetermined_parameter", NAN,
             "The data do not determine %s: the standard error exceeds the value. Hold some with "
             "fix, or use a simpler model.",
             loose.data);
}

void api_warn_of_fit(api_call *call, const api_fit *f) {
  warn_of_guesses(call, &f->observed);
  warn_of_limits(call, &f->result);
  warn_of_values(call, f);
  if (!f->result.converged)
    api_warn(
        call, "not_converged", NAN,
        "The fit was still improving when it stopped. Send its values as first guesses to go on.");
  if (f->result.falls_short)
    api_warn(call, "local_optimum", NAN,
             "Short runs that all but join fit clearly better than this one, so a better fit may "
             "exist, as in chaos. Fit a shorter stretch, or send first guesses.");
  if (f->result.explained < 0.5)
    api_warn(
        call, "poor_fit", NAN,
        "The model explains only %s%% of the variance. Check the columns, or try another model.",
        pp_rounded(100 * fmax(f->result.explained, 0), 2).text);
  if (f->result.patterned)
    api_warn(call, "patterned_residuals", NAN,
             "The residuals run in waves, so the model misses something or this is not its best "
             "fit, and the standard errors are too small. See them with format=csv.");
}
