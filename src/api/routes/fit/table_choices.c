#include "table_choices.h"

#include "table_body.h"

#include <math.h>

static const char *text_of(const api_parameter *given) { return given ? given->value : NULL; }

/* The species come first, since a typed one may have the name of a later parameter. */
static pp_table_choices read_choices(api_call *call) {
  pp_table_choices choices = {.time = text_of(api_take_list(call, "time", 0))};
  for (size_t i = 0; call->model && i < pp_proper_species(call->model); i++) {
    const char *name = call->model->species[i].name;
    choices.species[i] =
        text_of(call->model->typed ? api_take_exact(call, name) : api_take(call, name));
  }
  choices.label = text_of(api_take(call, "label"));
  choices.value = text_of(api_take(call, "value"));
  choices.where = text_of(api_take_list(call, "where", 0));
  choices.group = text_of(api_take(call, "group"));
  return choices;
}

static void on_fault(void *call, const char *subject, bool past_limit, const char *message) {
  api_fail(call, past_limit ? 422 : 400, subject, "%s", message);
}

static void on_warning(void *call, const char *code, const char *message) {
  api_warn(call, code, NAN, "%s", message);
}

bool api_read_observations(api_call *call, pp_loss loss, pp_table_reader *reader,
                           pp_table_observations *out) {
  const size_t faults = call->faults_found;
  const pp_table_choices choices = read_choices(call);
  *reader = (pp_table_reader){call->context, call->model, .listener = {call, on_fault, on_warning}};
  *out = (pp_table_observations){.view.reader = reader};
  const size_t before_table = call->faults_found;
  const bool found = api_read_table(call, &out->view.table) && pp_offer_columns(&out->view) &&
                     call->faults_found == before_table && call->model &&
                     pp_find_observations(&choices, loss, out);
  call->columns = reader->columns;
  call->labels = reader->labels;
  return found && call->faults_found == faults;
}
