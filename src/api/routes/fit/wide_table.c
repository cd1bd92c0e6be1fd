#include "wide_table.h"

#include "column_roles.h"
#include "own_times.h"
#include "time_column.h"

#include <string.h>

static bool is_numeric(const api_sheet *sheet, size_t c) {
  return sheet->table.columns[c].numbers >= sheet->table.columns[c].words;
}

/* "prey/predator" counts neither. */
static bool is_ratio(const api_sheet *sheet, size_t c) {
  const pp_model *model = sheet->call->model;
  const char *header = sheet->table.columns[c].name;
  const char *slash = memchr(header, '/', strnlen(header, PP_LONGEST_HEADER));
  for (size_t i = 0; slash && i < model->species_count; i++)
    if (pp_header_is(pp_skip_blanks(slash + 1), model->species[i].name, PP_AS_PREFIX))
      return !pp_is_unit(slash + 1);
  return false;
}

/* The first column of numbers whose header is the name, or has a unit after it, or begins with it,
 * or else the only one that has it as a word. Only a lone match of the first two kinds is sure. */
static size_t match_header(const api_sheet *sheet, const char *name, bool *sure) {
  enum { AS_WORD = PP_AS_PREFIX + 1 };
  for (int kind = PP_EXACT; kind <= AS_WORD; kind++) {
    size_t found = API_NO_COLUMN;
    size_t count = 0;
    for (size_t c = sheet->table.column_count; c-- > 0;) {
      const bool matches = kind == AS_WORD
                               ? name[1] && api_header_has(sheet, c, (const char *[]){name, NULL})
                               : api_header_is(sheet, c, name, (pp_match)kind);
      if (!matches || !is_numeric(sheet, c)) continue;
      if (kind != PP_EXACT &&
          (sheet->used[c] || api_header_has(sheet, c, (const char *[]){"time", NULL}) ||
           api_header_names_spread(sheet, c) || is_ratio(sheet, c)))
        continue;
      found = c;
      count++;
    }
    *sure = count == 1 && kind <= PP_WITH_UNIT;
    if (count == 1 || (count && kind != AS_WORD)) return found;
  }
  return API_NO_COLUMN;
}

api_evidence api_weigh_wide(const api_sheet *sheet, const api_choices *choices) {
  const pp_model *model = sheet->call->model;
  size_t found = 0;
  size_t certain = 0;
  for (size_t i = 0; i < model->species_count; i++) {
    bool sure = false;
    const char *given = choices->species[i];
    const size_t c =
        given ? api_find_column(sheet, given) : match_header(sheet, model->species[i].name, &sure);
    if (c == API_NO_COLUMN) continue;
    if (given && (api_header_is(sheet, c, given, PP_WITH_UNIT) ||
                  !api_header_is(sheet, c, given, PP_AS_PREFIX)))
      return API_CERTAIN;
    found++;
    certain += sure;
  }
  if (certain == model->species_count) return API_CERTAIN;
  return certain ? API_BY_NAME : found ? API_BY_HEADER : API_NO_EVIDENCE;
}

static void use(api_sheet *sheet, bool *chosen, size_t column) {
  if (column == API_NO_COLUMN) return;
  if (chosen[column])
    api_reject(sheet->call, "body",
               "Column %zu is chosen twice. Give time and each species their own.", column + 1);
  chosen[column] = sheet->used[column] = true;
}

static void ask_for_names(api_sheet *sheet, size_t species, size_t example) {
  const char *name = sheet->call->model->species[species].name;
  api_reject(sheet->call, "body",
             "The table has the columns %s. Name the column of each species, as in %s=%zu, or send "
             "%s=none if it was not observed. For a row for each species and time, send label and "
             "value.",
             api_list_columns(sheet), name, example + 1, name);
}

/* Species that are still open take the columns that are left, if there are just enough. */
static void fill_open(api_sheet *sheet, api_sources *s, const size_t *open, size_t open_count,
                      bool any_known) {
  size_t spare[PP_MAX_COLUMNS];
  /* With no header and no name to go by, the columns' order is all that there is. */
  const bool strict = any_known || sheet->table.columns[1].name;
  size_t count = api_spare_columns(sheet, strict, spare);
  if (!count && !any_known) count = api_spare_columns(sheet, false, spare);
  if (!count && any_known) {
    /* A column that has the species' name and no numbers at all is then told its fault. */
    for (size_t k = 0; k < open_count; k++) {
      const size_t text = api_find_header(sheet, sheet->call->model->species[open[k]].name);
      if (text != API_NO_COLUMN && !sheet->used[text] && !sheet->table.columns[text].numbers)
        s->species[open[k]].counts = text;
    }
    return;
  }
  if (count != open_count) {
    ask_for_names(sheet, open[0], count ? spare[0] : 1);
    return;
  }
  for (size_t k = 0; k < count; k++) {
    s->species[open[k]] = (api_source){.counts = spare[k], .guessed = true};
    sheet->used[spare[k]] = true;
  }
  s->either_way = count == 2 && sheet->call->model->species_count == 2;
}

/* A column of that name that is all text may only say which species this is. */
static size_t find_named(api_sheet *sheet, const char *name, bool *guessed) {
  bool sure = false;
  const size_t column = match_header(sheet, name, &sure);
  *guessed = column != API_NO_COLUMN && !sure;
  if (column != API_NO_COLUMN) return column;
  const size_t text = api_find_header(sheet, name);
  return text != API_NO_COLUMN && !sheet->used[text] && sheet->table.columns[text].numbers &&
                 !is_numeric(sheet, text)
             ? text
             : API_NO_COLUMN;
}

void api_find_wide_sources(api_sheet *sheet, const api_choices *choices, api_sources *s) {
  api_call *call = sheet->call;
  const pp_model *model = call->model;
  const size_t faults = call->faults_found;
  bool chosen[PP_MAX_COLUMNS] = {0};
  size_t open[PP_MAX_SPECIES];
  size_t open_count = 0;
  bool any_known = false;
  use(sheet, chosen, s->time);
  for (size_t i = 0; i < model->species_count; i++) {
    const char *given = choices->species[i];
    if (!given || (api_chose_none(choices, i) && api_find_header(sheet, given) == API_NO_COLUMN))
      continue;
    use(sheet, chosen,
        s->species[i].counts = api_parse_column(sheet, model->species[i].name, given));
  }
  for (size_t i = 0; i < model->species_count; i++) {
    api_source *source = &s->species[i];
    if (!choices->species[i]) {
      use(sheet, chosen,
          source->counts = find_named(sheet, model->species[i].name, &source->guessed));
      if (source->counts == API_NO_COLUMN) open[open_count++] = i;
    }
    any_known |= source->counts != API_NO_COLUMN;
  }
  if (call->faults_found > faults) return;
  if (s->time == API_NO_COLUMN) {
    s->time_guessed = true;
    use(sheet, chosen, s->time = api_guess_time(sheet, open_count));
  }
  if (s->time == API_NO_COLUMN)
    api_reject(call, "time", "No column is left for the times. The table has %s.",
               api_list_columns(sheet));
  else if (open_count)
    fill_open(sheet, s, open, open_count, any_known);
  if (call->faults_found == faults) api_assign_times(sheet, choices->time, s);
}
