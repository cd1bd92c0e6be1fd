#include "wide_table.h"

#include "column_roles.h"
#include "own_times.h"
#include "time_column.h"

#include <string.h>

static bool is_numeric(const pp_table_view *view, size_t c) {
  return view->table.columns[c].numbers >= view->table.columns[c].words;
}

/* "prey/predator" counts neither. */
static bool is_ratio(const pp_table_view *view, size_t c) {
  const pp_model *model = view->reader->model;
  const char *header = view->table.columns[c].name;
  const char *slash = memchr(header, '/', strnlen(header, PP_LONGEST_HEADER));
  for (size_t i = 0; slash && i < pp_proper_species(model); i++)
    if (pp_header_is(pp_skip_blanks(slash + 1), model->species[i].name, PP_AS_PREFIX))
      return !pp_is_unit(slash + 1);
  return false;
}

/* The first column of numbers whose header is the name, or has a unit after it, or begins with it,
 * or else the only one that has it as a word. Only a lone match of the first two kinds is sure. */
static size_t match_header(const pp_table_view *view, const char *name, bool *sure) {
  enum { AS_WORD = PP_AS_PREFIX + 1 };
  for (int kind = PP_EXACT; kind <= AS_WORD; kind++) {
    size_t found = PP_NO_COLUMN;
    size_t count = 0;
    for (size_t c = view->table.column_count; c-- > 0;) {
      const bool matches = kind == AS_WORD
                               ? name[1] && pp_header_has(view, c, (const char *[]){name, NULL})
                               : pp_column_is(view, c, name, (pp_match)kind);
      if (!matches || !is_numeric(view, c)) continue;
      if (kind != PP_EXACT &&
          (view->used[c] || pp_header_has(view, c, (const char *[]){"time", NULL}) ||
           pp_header_names_spread(view, c) || is_ratio(view, c)))
        continue;
      found = c;
      count++;
    }
    *sure = count == 1 && kind <= PP_WITH_UNIT;
    if (count == 1 || (count && kind != AS_WORD)) return found;
  }
  return PP_NO_COLUMN;
}

pp_layout_evidence pp_weigh_wide(const pp_table_view *view, const pp_table_choices *choices) {
  const pp_model *model = view->reader->model;
  size_t found = 0;
  size_t certain = 0;
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    bool sure = false;
    const char *given = choices->species[i];
    const size_t c =
        given ? pp_find_column(view, given) : match_header(view, model->species[i].name, &sure);
    if (c == PP_NO_COLUMN) continue;
    if (given &&
        (pp_column_is(view, c, given, PP_WITH_UNIT) || !pp_column_is(view, c, given, PP_AS_PREFIX)))
      return PP_BY_CHOICE;
    found++;
    certain += sure;
  }
  if (certain == pp_proper_species(model)) return PP_BY_CHOICE;
  if (certain) return PP_BY_NAME;
  return found ? PP_BY_HEADER : PP_NO_EVIDENCE;
}

/* Marks a column as chosen, and reports it if it was already. Returns it. */
static size_t use(pp_table_view *view, bool *chosen, size_t column) {
  if (column == PP_NO_COLUMN) return column;
  if (chosen[column])
    pp_reject(view->reader, "body",
              "Column %zu is chosen twice. Give time and each species their own.", column + 1);
  chosen[column] = view->used[column] = true;
  return column;
}

static void ask_for_names(pp_table_view *view, size_t species, size_t example) {
  const char *name = view->reader->model->species[species].name;
  pp_reject(view->reader, "body",
            "The table has the columns %s. Name the column of each species, as in %s=%zu, or send "
            "%s=none if it was not observed. For a row for each species and time, send label and "
            "value.",
            pp_list_columns(view), name, example + 1, name);
}

/* Species that are still open take the columns that are left, if there are just enough. */
static void fill_open(pp_table_view *view, pp_table_sources *s, const size_t *open,
                      size_t open_count, bool any_known) {
  size_t spare[PP_MAX_COLUMNS];
  /* With no header and no name to go by, the columns' order is all that there is. */
  const bool strict = any_known || view->table.columns[1].name;
  size_t count = pp_spare_columns(view, strict, spare);
  if (!count && !any_known) count = pp_spare_columns(view, false, spare);
  if (!count && any_known) {
    /* A column with the species' name and no numbers at all is chosen, so that its cells get an
     * error. */
    for (size_t k = 0; k < open_count; k++) {
      const size_t text = pp_find_named_column(view, view->reader->model->species[open[k]].name);
      if (text != PP_NO_COLUMN && !view->used[text] && !view->table.columns[text].numbers)
        s->species[open[k]].counts = text;
    }
    return;
  }
  if (count != open_count) {
    ask_for_names(view, open[0], count ? spare[0] : 1);
    return;
  }
  for (size_t k = 0; k < count; k++) {
    s->species[open[k]] = (pp_species_source){.counts = spare[k], .guessed = true};
    view->used[spare[k]] = true;
  }
  s->either_way = count == 2 && pp_proper_species(view->reader->model) == 2;
}

/* The column of a species, by its header. One with more text than numbers is taken too, so that its
 * cells get an error. One with no numbers is not: it may only say which species this is. */
static size_t find_named(pp_table_view *view, const char *name, bool *guessed) {
  bool sure = false;
  const size_t column = match_header(view, name, &sure);
  *guessed = column != PP_NO_COLUMN && !sure;
  if (column != PP_NO_COLUMN) return column;
  const size_t text = pp_find_named_column(view, name);
  return text != PP_NO_COLUMN && !view->used[text] && view->table.columns[text].numbers &&
                 !is_numeric(view, text)
             ? text
             : PP_NO_COLUMN;
}

void pp_find_wide_sources(pp_table_view *view, const pp_table_choices *choices,
                          pp_table_sources *s) {
  pp_table_reader *reader = view->reader;
  const pp_model *model = reader->model;
  const size_t faults = reader->faults_found;
  bool chosen[PP_MAX_COLUMNS] = {0};
  size_t open[PP_MAX_SPECIES];
  size_t open_count = 0;
  bool any_known = false;
  use(view, chosen, s->time);
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    const char *given = choices->species[i];
    if (!given || (pp_chose_none(choices, i) && pp_find_named_column(view, given) == PP_NO_COLUMN))
      continue;
    s->species[i].counts = use(view, chosen, pp_parse_column(view, model->species[i].name, given));
  }
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    pp_species_source *source = &s->species[i];
    if (!choices->species[i]) {
      source->counts =
          use(view, chosen, find_named(view, model->species[i].name, &source->guessed));
      if (source->counts == PP_NO_COLUMN) open[open_count++] = i;
    }
    any_known |= source->counts != PP_NO_COLUMN;
  }
  if (reader->faults_found > faults) return;
  if (s->time == PP_NO_COLUMN) {
    s->time_guessed = true;
    s->time = use(view, chosen, pp_guess_time(view, open_count));
  }
  if (s->time == PP_NO_COLUMN)
    pp_reject(reader, "time", "No column is left for the times. The table has %s.",
              pp_list_columns(view));
  else if (open_count)
    fill_open(view, s, open, open_count, any_known);
  if (reader->faults_found == faults) pp_assign_times(view, choices->time, s);
}
