#include "observations.h"

#include "column_roles.h"
#include "long_table.h"
#include "time_column.h"
#include "wide_table.h"

#include <math.h>
#include <string.h>

static bool find_groups(pp_table_view *view, const char *given, pp_levels *groups) {
  const size_t column = pp_parse_column(view, "group", given);
  if (column == PP_NO_COLUMN || !pp_check_unmerged(view, "group", column)) return false;
  view->used[column] = true;
  const size_t fitting = PP_MAX_STARTS / view->reader->model->species_count;
  const size_t most = fitting < PP_MAX_GROUPS ? fitting : PP_MAX_GROUPS;
  if (pp_find_levels(view, column, most, groups)) return true;
  pp_reject_size(view->reader, "group",
                 "There are more than %zu groups. Keep fewer with where, or send another column.",
                 most);
  return false;
}

static void find_sources(pp_table_view *view, const pp_table_choices *choices,
                         pp_table_sources *s) {
  const size_t faults = view->reader->faults_found;
  bool observed = false;
  *s = (pp_table_sources){.label = PP_NO_COLUMN};
  pp_find_time(view, choices->time, s);
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) s->species[i].counts = PP_NO_COLUMN;
  if (view->reader->faults_found > faults) return;
  if (!pp_find_long_sources(view, choices, pp_weigh_wide(view, choices), s))
    pp_find_wide_sources(view, choices, s);
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) observed |= s->species[i].counts != PP_NO_COLUMN;
  if (!observed && view->reader->faults_found == faults)
    pp_reject(view->reader, "body", "No species is observed. Name the column of at least one.");
}

/* Whether the column has several values within one group's rows of one species. */
static bool divides_a_run(pp_table_observations *o, size_t column) {
  const pp_table_sources *s = &o->sources;
  pp_levels levels;
  if (!pp_find_levels(&o->view, column, PP_MAX_GROUPS, &levels) ||
      3 * levels.count > o->view.row_count)
    return false;
  const pp_species_source *species = s->species;
  while (species->counts == PP_NO_COLUMN) species++;
  size_t seen[PP_NO_LEVEL + 1] = {0}; /* by group: the level that it has, plus 1 */
  for (size_t k = 0; k < o->view.row_count; k++) {
    if (levels.of_row[k] == PP_NO_LEVEL ||
        (s->label != PP_NO_COLUMN && s->labels.of_row[k] != species->level))
      continue;
    size_t *level = &seen[o->grouped ? o->groups.of_row[k] : 0];
    if (*level && *level != levels.of_row[k] + 1U) return true;
    *level = levels.of_row[k] + 1U;
  }
  return false;
}

/* Repeated times are sound as repeated counts of one run, but not if they are of several. */
static void warn_of_pooling(pp_table_reader *reader, pp_table_observations *o) {
  enum { MOST_EXAMINED = 8 /* columns, each of which takes a pass over the table */ };
  pp_table_view *view = &o->view;
  pp_buffer names = {.context = reader->context};
  for (size_t c = 0, examined = 0; c < view->table.column_count; c++) {
    if (view->used[c]) continue;
    bool divides = false;
    if (o->repeated[1]) {
      const char *first =
          pp_format(reader->context, "%s", pp_table_cell(&view->table, o->repeated[0], c));
      divides = strcmp(first, pp_table_cell(&view->table, o->repeated[1], c)) != 0;
    }
    if (!divides && pp_header_names_runs(view, c) && examined < MOST_EXAMINED) {
      examined++;
      divides = divides_a_run(o, c);
    }
    if (divides)
      pp_append_item(&names, ", ", "'%s'", pp_excerpt(reader->context, pp_column_name(view, c)));
  }
  if (names.length)
    pp_warn(reader, "pooled_rows",
            "Rows that differ in %s were fitted as one run. If they are separate runs, add group "
            "or where.",
            names.data);
  else if (o->repeated[1])
    pp_warn(reader, "pooled_rows",
            "Times repeat, as in rows %zu and %zu, and the rows were fitted as one run. If they "
            "are separate runs, number them in a column and name it with group.",
            pp_row_number(view, o->repeated[0]), pp_row_number(view, o->repeated[1]));
}

bool pp_offer_columns(pp_table_view *view) {
  const size_t count = view->table.column_count;
  const char **names = pp_alloc(view->reader->context, count, sizeof *names);
  if (!names) return false;
  for (size_t k = 0; k < count; k++) names[k] = pp_column_name(view, k);
  view->reader->columns = (pp_list){names, count};
  return true;
}

bool pp_find_observations(const pp_table_choices *choices, pp_loss loss, pp_table_observations *o) {
  pp_table_reader *reader = o->view.reader;
  const size_t faults = reader->faults_found;
  o->grouped = choices->group;
  if (!pp_keep_rows(&o->view, choices->where) ||
      (choices->group && !find_groups(&o->view, choices->group, &o->groups)))
    return false;
  find_sources(&o->view, choices, &o->sources);
  if (reader->faults_found == faults && reader->context->halt == PP_RUNNING)
    pp_gather_rows(o, loss);
  if (reader->faults_found > faults || reader->context->halt != PP_RUNNING) return false;
  warn_of_pooling(reader, o);
  return reader->context->halt == PP_RUNNING;
}
