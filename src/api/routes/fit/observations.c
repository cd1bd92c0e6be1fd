#include "observations.h"

#include "column_roles.h"
#include "long_table.h"
#include "table_body.h"
#include "wide_table.h"

static const char *text_of(const api_parameter *given) { return given ? given->value : NULL; }

/* The species come first, since a typed one may have the name of a later parameter. */
static api_choices read_choices(api_call *call) {
  api_choices choices = {.time = text_of(api_take(call, "time"))};
  for (size_t i = 0; call->model && i < call->model->species_count; i++)
    choices.species[i] = text_of(
        (call->model->typed ? api_take_exact : api_take)(call, call->model->species[i].name));
  choices.label = text_of(api_take(call, "label"));
  choices.value = text_of(api_take(call, "value"));
  choices.where = text_of(api_take(call, "where"));
  choices.group = text_of(api_take(call, "group"));
  return choices;
}

static bool find_groups(api_sheet *sheet, const char *given, api_levels *groups) {
  const size_t column = api_parse_column(sheet, "group", given);
  if (column == API_NO_COLUMN) return false;
  sheet->used[column] = true;
  const size_t fitting = PP_MAX_STARTS / sheet->call->model->species_count;
  const size_t most = fitting < PP_MAX_GROUPS ? fitting : PP_MAX_GROUPS;
  if (api_find_levels(sheet, column, most, groups)) return true;
  api_fail(sheet->call, 422, "group",
           "There are more than %zu groups. Keep fewer with where, or send another column.", most);
  return false;
}

static void find_sources(api_sheet *sheet, const api_choices *choices, api_sources *s) {
  const size_t faults = sheet->call->faults_found;
  bool observed = false;
  *s = (api_sources){.time = api_named_time(sheet, choices->time), .label = API_NO_COLUMN};
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) s->species[i].counts = API_NO_COLUMN;
  const bool may_be_long = choices->label || choices->value || !api_looks_wide(sheet, choices);
  if (sheet->call->faults_found > faults) return;
  if (!may_be_long || !api_find_long_sources(sheet, choices, s))
    api_find_wide_sources(sheet, choices, s);
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) observed |= s->species[i].counts != API_NO_COLUMN;
  if (!observed && sheet->call->faults_found == faults)
    api_reject(sheet->call, "body", "No species is observed. Name the column of at least one.");
}

bool api_read_observations(api_call *call, pp_loss loss, api_observations *o) {
  const size_t faults = call->faults_found;
  const api_choices choices = read_choices(call);
  *o = (api_observations){.sheet.call = call, .grouped = choices.group};
  if (!api_read_table(call, &o->sheet.table) || !call->model ||
      !api_keep_rows(&o->sheet, choices.where) ||
      (choices.group && !find_groups(&o->sheet, choices.group, &o->groups)))
    return false;
  find_sources(&o->sheet, &choices, &o->sources);
  if (call->faults_found == faults && call->context->halt == PP_RUNNING) api_gather_rows(o, loss);
  return call->faults_found == faults && call->context->halt == PP_RUNNING;
}
