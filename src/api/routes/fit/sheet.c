#include "sheet.h"

#include "cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CONDITIONS = 16, LEVELS_LISTED = 20 };

/* A reply repeats a header up to three times, and escaping makes a byte up to six. */
const char *api_column_name(const api_sheet *sheet, size_t column) {
  const char *name = sheet->table.columns[column].name;
  if (!name || !*name) return api_format(sheet->call, "%zu", column + 1);
  return strnlen(name, PP_LONGEST_HEADER + 1) > PP_LONGEST_HEADER ? api_excerpt(sheet->call, name)
                                                                  : name;
}

size_t api_row_number(const api_sheet *sheet, size_t row) {
  return sheet->table.lines ? sheet->table.lines[row] : row + 1;
}

const char *api_list_columns(const api_sheet *sheet) {
  pp_buffer list = {.context = sheet->call->context};
  for (size_t c = 0; c < sheet->table.column_count; c++)
    pp_append_item(&list, ", ", "'%s'", api_excerpt(sheet->call, api_column_name(sheet, c)));
  return pp_buffer_text(&list);
}

bool api_header_is(const api_sheet *sheet, size_t column, const char *name, pp_match match) {
  return pp_header_is(sheet->table.columns[column].name, name, match);
}

size_t api_find_header(const api_sheet *sheet, const char *name) {
  for (pp_match match = PP_EXACT; match <= PP_AS_PREFIX; match++)
    for (size_t c = 0; c < sheet->table.column_count; c++)
      if (api_header_is(sheet, c, name, match)) return c;
  for (size_t c = 0; *name && c < sheet->table.column_count; c++)
    if (pp_header_is(sheet->table.columns[c].unit, name, PP_AS_PREFIX)) return c;
  return API_NO_COLUMN;
}

size_t api_find_column(const api_sheet *sheet, const char *text) {
  size_t column = api_find_header(sheet, text);
  if (column != API_NO_COLUMN) return column;
  char *end = NULL;
  column = strtoul(text, &end, 10) - 1;
  return !*end && column < sheet->table.column_count ? column : API_NO_COLUMN;
}

size_t api_parse_column(const api_sheet *sheet, const char *parameter, const char *text) {
  const size_t column = api_find_column(sheet, text);
  if (column == API_NO_COLUMN)
    api_reject(sheet->call, parameter,
               "There is no column '%s'. Send a number from 1, or one of %s.",
               api_excerpt(sheet->call, text), api_list_columns(sheet));
  size_t matches = 0;
  for (size_t c = 0; c < sheet->table.column_count; c++)
    matches += api_header_is(sheet, c, text, PP_AS_PREFIX);
  if (matches > 1 && !api_header_is(sheet, column, text, PP_EXACT))
    api_warn(sheet->call, "columns_guessed", NAN,
             "Several headers begin with '%s', and '%s' was taken. Send a whole one to be sure.",
             api_excerpt(sheet->call, text),
             api_excerpt(sheet->call, api_column_name(sheet, column)));
  return column;
}

bool api_header_has(const api_sheet *sheet, size_t column, const char *const *words) {
  const char *header = sheet->table.columns[column].name;
  while (header && *words && !pp_has_word(header, *words)) words++;
  return header && *words;
}

const double *api_column_values(api_sheet *sheet, size_t column) {
  return pp_table_unpack(sheet->call->context, &sheet->table, column)
             ? sheet->table.columns[column].values
             : NULL;
}

bool api_find_levels(api_sheet *sheet, size_t column, size_t most, api_levels *levels) {
  enum { SLOTS = 2 * API_MAX_LEVELS };
  pp_context *context = sheet->call->context;
  uint16_t slots[SLOTS] = {0}; /* a level and 1 */
  *levels = (api_levels){pp_alloc(context, most, sizeof *levels->names), 0,
                         pp_alloc(context, sheet->row_count, sizeof *levels->of_row)};
  for (size_t k = 0; k < sheet->row_count && pp_spend(context, 1); k++) {
    if (!levels->names || !levels->of_row) return false;
    const char *cell = pp_table_cell(&sheet->table, sheet->rows[k], column);
    levels->of_row[k] = API_NO_LEVEL;
    if (!*cell) continue;
    const size_t length = strlen(cell);
    size_t slot = pp_hash_name(cell, length) % SLOTS;
    while (slots[slot] && strcmp(levels->names[slots[slot] - 1], cell) != 0 && pp_spend(context, 1))
      slot = (slot + 1) % SLOTS;
    if (!slots[slot]) {
      if (levels->count == most) return false;
      if (!(levels->names[levels->count] = pp_copy_text(context, cell, length))) return false;
      slots[slot] = (uint16_t)++levels->count;
    }
    levels->of_row[k] = (uint16_t)(slots[slot] - 1);
  }
  return context->halt == PP_RUNNING;
}

const char *api_list_levels(api_call *call, const api_levels *levels) {
  pp_buffer list = {.context = call->context};
  for (size_t k = 0; k < levels->count && k < LEVELS_LISTED; k++)
    pp_append_item(&list, ", ", "'%s'", api_excerpt(call, levels->names[k]));
  if (levels->count > LEVELS_LISTED) pp_append_text(&list, ", ...");
  return levels->count ? pp_buffer_text(&list) : "nothing";
}

bool api_check_unmerged(api_sheet *sheet, const char *parameter, size_t column) {
  uint32_t last = 0;
  size_t blanks = 0;
  size_t first_blank = 0;
  for (size_t k = 0; k < sheet->row_count && pp_spend(sheet->call->context, 1); k++) {
    const char *cell = pp_table_cell(&sheet->table, sheet->rows[k], column);
    const uint32_t hash = pp_hash_name(cell, strlen(cell));
    if (*cell ? k && hash == last : !k) return true;
    if (*cell)
      last = hash;
    else if (!blanks++)
      first_blank = sheet->rows[k];
  }
  if (!blanks || 2 * blanks < sheet->row_count) return true;
  api_reject(sheet->call, parameter,
             "The column '%s' is blank in row %zu and %zu more, as when cells are merged. Repeat "
             "its value in every row.",
             api_excerpt(sheet->call, api_column_name(sheet, column)),
             api_row_number(sheet, first_blank), blanks - 1);
  return false;
}

/* The same text, or the same number: 1 is 1.0. Letter case counts unless nothing matches then. */
static bool keep_matching(api_sheet *sheet, size_t column, const char *wanted) {
  const double *values = api_column_values(sheet, column);
  if (!values || (*wanted && !api_check_unmerged(sheet, "where", column))) return false;
  double number = NAN;
  if (!pp_cell_number(wanted, '.', &number)) number = NAN;
  size_t kept = 0;
  for (int any_case = 0; any_case < 2 && !kept; any_case++) {
    for (size_t k = 0; k < sheet->row_count && pp_spend(sheet->call->context, 1); k++) {
      const size_t row = sheet->rows[k];
      const char *cell = pp_table_cell(&sheet->table, row, column);
      if (values[row] == number ||
          (any_case ? pp_same_name(cell, wanted) : strcmp(cell, wanted) == 0))
        sheet->rows[kept++] = row;
    }
  }
  sheet->used[column] = true;
  if (kept) {
    sheet->row_count = kept;
    return true;
  }
  api_levels levels;
  api_find_levels(sheet, column, LEVELS_LISTED + 1, &levels);
  api_reject(sheet->call, "where", "No row%s has '%s' in the column '%s'. It has %s.",
             sheet->row_count < sheet->table.rows ? " that is left" : "",
             api_excerpt(sheet->call, wanted),
             api_excerpt(sheet->call, api_column_name(sheet, column)),
             api_list_levels(sheet->call, &levels));
  return false;
}

/* A header may have a colon in it, and so may a value. */
static bool apply_condition(api_sheet *sheet, char *condition) {
  char *first = strchr(condition, ':');
  if (!first) {
    api_reject(sheet->call, "where",
               "where has '%s'. Send a column and a value, as in where=site:north.",
               api_excerpt(sheet->call, condition));
    return false;
  }
  char *colon = first;
  for (char *at = first; at && at < condition + PP_LONGEST_HEADER; at = strchr(at + 1, ':')) {
    *at = '\0';
    for (size_t c = 0; c < sheet->table.column_count; c++)
      if (api_header_is(sheet, c, pp_skip_blanks(condition), PP_EXACT)) colon = at;
    *at = ':';
  }
  *colon = '\0';
  const size_t column = api_parse_column(sheet, "where", pp_trim(condition));
  return column != API_NO_COLUMN && keep_matching(sheet, column, pp_trim(colon + 1));
}

bool api_keep_rows(api_sheet *sheet, const char *where) {
  pp_context *context = sheet->call->context;
  sheet->row_count = sheet->table.rows;
  sheet->rows = pp_alloc(context, sheet->row_count, sizeof *sheet->rows);
  if (!sheet->rows) return false;
  for (size_t row = 0; row < sheet->row_count; row++) sheet->rows[row] = row;
  char *rest = where ? pp_copy_text(context, where, strlen(where)) : NULL;
  for (size_t count = 0; rest; count++) {
    if (count == MOST_CONDITIONS) {
      api_reject(sheet->call, "where", "where has too many conditions. Send at most %d.",
                 MOST_CONDITIONS);
      return false;
    }
    /* A comma belongs to the value unless a condition follows it. */
    char *condition = rest;
    rest = strchr(condition + strcspn(condition, ":"), ',');
    while (rest && rest[1 + strcspn(rest + 1, ",:")] != ':') rest = strchr(rest + 1, ',');
    if (rest) *rest++ = '\0';
    if (!apply_condition(sheet, condition)) return false;
  }
  return context->halt == PP_RUNNING;
}
