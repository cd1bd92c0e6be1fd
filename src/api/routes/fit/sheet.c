#include "sheet.h"

#include "cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A reply repeats a header up to three times, and escaping makes a byte up to six. */
enum { LONGEST_HEADER = 1024, MOST_CONDITIONS = 16, LEVELS_LISTED = 20 };

const char *api_column_name(const api_sheet *sheet, size_t column) {
  const char *name = sheet->table.columns[column].name;
  if (!name || !*name) return api_format(sheet->call, "%zu", column + 1);
  return strnlen(name, LONGEST_HEADER + 1) > LONGEST_HEADER ? api_excerpt(sheet->call, name) : name;
}

const char *api_list_columns(const api_sheet *sheet) {
  pp_buffer list = {.context = sheet->call->context};
  for (size_t c = 0; c < sheet->table.column_count; c++)
    pp_appendf(&list, "%s'%s'", c ? ", " : "", api_excerpt(sheet->call, api_column_name(sheet, c)));
  return pp_buffer_text(&list);
}

bool api_header_is(const api_sheet *sheet, size_t column, const char *name, bool unit) {
  const char *header = sheet->table.columns[column].name;
  const size_t length = strlen(name);
  return header && strncasecmp(header, name, length) == 0 &&
         strchr(unit ? " ([_/" : "", header[length]);
}

size_t api_find_header(const api_sheet *sheet, const char *name) {
  for (int unit = 0; unit < 2; unit++)
    for (size_t c = 0; c < sheet->table.column_count; c++)
      if (api_header_is(sheet, c, name, unit)) return c;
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
  return column;
}

static bool is_letter(char c) { return (c & 0x80) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

bool api_has_word(const char *text, const char *word) {
  const size_t length = strlen(word);
  for (const char *at = text; *at && at < text + LONGEST_HEADER; at++)
    if ((at == text || !is_letter(at[-1])) && strncasecmp(at, word, length) == 0 &&
        !is_letter(at[length]) && !(pp_is_digit(word[length - 1]) && pp_is_digit(at[length])))
      return true;
  return false;
}

bool api_header_has(const api_sheet *sheet, size_t column, const char *const *words) {
  const char *header = sheet->table.columns[column].name;
  while (header && *words && !api_has_word(header, *words)) words++;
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
    pp_appendf(&list, "%s'%s'", k ? ", " : "", api_excerpt(call, levels->names[k]));
  if (levels->count > LEVELS_LISTED) pp_append_text(&list, ", ...");
  return levels->count ? pp_buffer_text(&list) : "nothing";
}

/* The same text, or the same number: 1 is 1.0. Letter case counts unless nothing matches then. */
static bool keep_matching(api_sheet *sheet, size_t column, const char *wanted) {
  const double *values = api_column_values(sheet, column);
  double number = NAN;
  if (!pp_cell_number(wanted, '.', &number)) number = NAN;
  size_t kept = 0;
  for (int any_case = 0; values && any_case < 2 && !kept; any_case++) {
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
  for (char *at = first; at && at < condition + LONGEST_HEADER; at = strchr(at + 1, ':')) {
    *at = '\0';
    for (size_t c = 0; c < sheet->table.column_count; c++)
      if (api_header_is(sheet, c, pp_skip_blanks(condition), false)) colon = at;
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
