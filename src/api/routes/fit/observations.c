#include "observations.h"

#include "column_roles.h"
#include "long_table.h"
#include "table_body.h"
#include "time_column.h"
#include "wide_table.h"

#include <math.h>
#include <string.h>

static const char *text_of(const api_parameter *given) { return given ? given->value : NULL; }

/* The species come first, since a typed one may have the name of a later parameter. */
static api_choices read_choices(api_call *call) {
  api_choices choices = {.time = text_of(api_take_list(call, "time", 0))};
  for (size_t i = 0; call->model && i < call->model->species_count; i++)
    choices.species[i] = text_of(
        (call->model->typed ? api_take_exact : api_take)(call, call->model->species[i].name));
  choices.label = text_of(api_take(call, "label"));
  choices.value = text_of(api_take(call, "value"));
  choices.where = text_of(api_take_list(call, "where", 0));
  choices.group = text_of(api_take(call, "group"));
  return choices;
}

static bool find_groups(api_sheet *sheet, const char *given, api_levels *groups) {
  const size_t column = api_parse_column(sheet, "group", given);
  if (column == API_NO_COLUMN || !api_check_unmerged(sheet, "group", column)) return false;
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
  *s = (api_sources){.label = API_NO_COLUMN};
  api_find_time(sheet, choices->time, s);
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) s->species[i].counts = API_NO_COLUMN;
  if (sheet->call->faults_found > faults) return;
  if (!api_find_long_sources(sheet, choices, api_weigh_wide(sheet, choices), s))
    api_find_wide_sources(sheet, choices, s);
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) observed |= s->species[i].counts != API_NO_COLUMN;
  if (!observed && sheet->call->faults_found == faults)
    api_reject(sheet->call, "body", "No species is observed. Name the column of at least one.");
}

/* Whether the column has several values within one group's rows of one species. */
static bool divides_a_run(api_observations *o, size_t column) {
  const api_sources *s = &o->sources;
  api_levels levels;
  if (!api_find_levels(&o->sheet, column, PP_MAX_GROUPS, &levels) ||
      3 * levels.count > o->sheet.row_count)
    return false;
  const api_source *species = s->species;
  while (species->counts == API_NO_COLUMN) species++;
  size_t seen[API_NO_LEVEL + 1] = {0}; /* by group, a level and 1 */
  for (size_t k = 0; k < o->sheet.row_count; k++) {
    if (levels.of_row[k] == API_NO_LEVEL ||
        (s->label != API_NO_COLUMN && s->labels.of_row[k] != species->level))
      continue;
    size_t *level = &seen[o->grouped ? o->groups.of_row[k] : 0];
    if (*level && *level != levels.of_row[k] + 1U) return true;
    *level = levels.of_row[k] + 1U;
  }
  return false;
}

/* Repeated times are sound as repeated counts of one run, but not if they are of several. */
static void warn_of_pooling(api_call *call, api_observations *o) {
  enum { MOST_EXAMINED = 8 /* columns, each of which takes a pass over the table */ };
  api_sheet *sheet = &o->sheet;
  pp_buffer names = {.context = call->context};
  for (size_t c = 0, examined = 0; c < sheet->table.column_count; c++) {
    if (sheet->used[c]) continue;
    bool divides = false;
    if (o->repeated[1]) {
      const char *first = api_format(call, "%s", pp_table_cell(&sheet->table, o->repeated[0], c));
      divides = strcmp(first, pp_table_cell(&sheet->table, o->repeated[1], c)) != 0;
    }
    if (divides ||
        (api_header_names_runs(sheet, c) && examined++ < MOST_EXAMINED && divides_a_run(o, c)))
      pp_append_item(&names, ", ", "'%s'", api_excerpt(call, api_column_name(sheet, c)));
  }
  if (names.length)
    api_warn(call, "pooled_rows", NAN,
             "Rows that differ in %s were fitted as one run. If they are separate runs, add group "
             "or where.",
             names.data);
  else if (o->repeated[1])
    api_warn(call, "pooled_rows", NAN,
             "Times repeat, as in rows %zu and %zu, and the rows were fitted as one run. If they "
             "are separate runs, number them in a column and name it with group.",
             api_row_number(sheet, o->repeated[0]), api_row_number(sheet, o->repeated[1]));
}

/* False on a halt. */
static bool offer_columns(api_sheet *sheet) {
  const size_t count = sheet->table.column_count;
  const char **names = pp_alloc(sheet->call->context, count, sizeof *names);
  if (!names) return false;
  for (size_t k = 0; k < count; k++) names[k] = api_column_name(sheet, k);
  sheet->call->columns = (api_menu){names, count};
  return true;
}

bool api_read_observations(api_call *call, pp_loss loss, api_observations *o) {
  const size_t faults = call->faults_found;
  const api_choices choices = read_choices(call);
  *o = (api_observations){.sheet.call = call, .grouped = choices.group};
  if (!api_read_table(call, &o->sheet.table) || !offer_columns(&o->sheet) || !call->model ||
      !api_keep_rows(&o->sheet, choices.where) ||
      (choices.group && !find_groups(&o->sheet, choices.group, &o->groups)))
    return false;
  find_sources(&o->sheet, &choices, &o->sources);
  if (call->faults_found == faults && call->context->halt == PP_RUNNING) api_gather_rows(o, loss);
  if (call->faults_found > faults || call->context->halt != PP_RUNNING) return false;
  warn_of_pooling(call, o);
  return call->context->halt == PP_RUNNING;
}
