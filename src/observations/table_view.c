#include "table_view.h"

#include "cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CONDITIONS = 16, LEVELS_LISTED = 20 };

/* A reply repeats a header up to three times, and escaping makes a byte up to six. */
const char *pp_column_name(const pp_table_view *view, size_t column) {
  const char *name = view->table.columns[column].name;
  if (!name || !*name) return pp_format(view->reader->context, "%zu", column + 1);
  return strnlen(name, PP_LONGEST_HEADER + 1) > PP_LONGEST_HEADER
             ? pp_excerpt(view->reader->context, name)
             : name;
}

size_t pp_row_number(const pp_table_view *view, size_t row) {
  return view->table.lines ? view->table.lines[row] : row + 1;
}

const char *pp_list_columns(const pp_table_view *view) {
  pp_buffer list = {.context = view->reader->context};
  for (size_t c = 0; c < view->table.column_count; c++)
    pp_append_item(&list, ", ", "'%s'", pp_excerpt(view->reader->context, pp_column_name(view, c)));
  return pp_buffer_text(&list);
}

bool pp_column_is(const pp_table_view *view, size_t column, const char *name, pp_match match) {
  return pp_header_is(view->table.columns[column].name, name, match);
}

size_t pp_find_named_column(const pp_table_view *view, const char *name) {
  for (pp_match match = PP_EXACT; match <= PP_AS_PREFIX; match++)
    for (size_t c = 0; c < view->table.column_count; c++)
      if (pp_column_is(view, c, name, match)) return c;
  for (size_t c = 0; *name && c < view->table.column_count; c++)
    if (pp_header_is(view->table.columns[c].unit, name, PP_AS_PREFIX)) return c;
  return PP_NO_COLUMN;
}

size_t pp_find_column(const pp_table_view *view, const char *text) {
  size_t column = pp_find_named_column(view, text);
  if (column != PP_NO_COLUMN) return column;
  char *end = NULL;
  column = strtoul(text, &end, 10) - 1;
  return !*end && column < view->table.column_count ? column : PP_NO_COLUMN;
}

size_t pp_parse_column(const pp_table_view *view, const char *parameter, const char *text) {
  const size_t column = pp_find_column(view, text);
  if (column == PP_NO_COLUMN)
    pp_reject(view->reader, parameter,
              "There is no column '%s'. Send a number from 1, or one of %s.",
              pp_excerpt(view->reader->context, text), pp_list_columns(view));
  size_t matches = 0;
  for (size_t c = 0; c < view->table.column_count; c++)
    matches += pp_column_is(view, c, text, PP_AS_PREFIX);
  if (matches > 1 && !pp_column_is(view, column, text, PP_EXACT))
    pp_warn(view->reader, "columns_guessed",
            "Several headers begin with '%s', and '%s' was taken. Send a whole one to be sure.",
            pp_excerpt(view->reader->context, text),
            pp_excerpt(view->reader->context, pp_column_name(view, column)));
  return column;
}

bool pp_header_has(const pp_table_view *view, size_t column, const char *const *words) {
  const char *header = view->table.columns[column].name;
  while (header && *words && !pp_has_word(header, *words)) words++;
  return header && *words;
}

const double *pp_column_values(pp_table_view *view, size_t column) {
  return pp_table_unpack(view->reader->context, &view->table, column)
             ? view->table.columns[column].values
             : NULL;
}

bool pp_find_levels(pp_table_view *view, size_t column, size_t most, pp_levels *levels) {
  enum { SLOTS = 2 * PP_MAX_LEVELS };
  pp_context *context = view->reader->context;
  uint16_t slots[SLOTS] = {0}; /* a hash table of levels, plus 1 so that 0 is empty */
  *levels = (pp_levels){pp_alloc(context, most, sizeof *levels->names), 0,
                        pp_alloc(context, view->row_count, sizeof *levels->of_row)};
  for (size_t k = 0; k < view->row_count && pp_spend(context, 1); k++) {
    if (!levels->names || !levels->of_row) return false;
    const char *cell = pp_table_cell(&view->table, view->rows[k], column);
    levels->of_row[k] = PP_NO_LEVEL;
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

const char *pp_list_levels(pp_table_reader *reader, const pp_levels *levels) {
  pp_buffer list = {.context = reader->context};
  for (size_t k = 0; k < levels->count && k < LEVELS_LISTED; k++)
    pp_append_item(&list, ", ", "'%s'", pp_excerpt(reader->context, levels->names[k]));
  if (levels->count > LEVELS_LISTED) pp_append_text(&list, ", ...");
  return levels->count ? pp_buffer_text(&list) : "nothing";
}

bool pp_check_unmerged(pp_table_view *view, const char *parameter, size_t column) {
  uint32_t last = 0;
  size_t blanks = 0;
  size_t first_blank = 0;
  for (size_t k = 0; k < view->row_count && pp_spend(view->reader->context, 1); k++) {
    const char *cell = pp_table_cell(&view->table, view->rows[k], column);
    const uint32_t hash = pp_hash_name(cell, strlen(cell));
    const bool begins_blank = k == 0 && !*cell;
    const bool repeats_value = k > 0 && *cell && hash == last;
    if (begins_blank || repeats_value) return true;
    if (*cell) {
      last = hash;
    } else {
      if (!blanks) first_blank = view->rows[k];
      blanks++;
    }
  }
  if (!blanks || 2 * blanks < view->row_count) return true;
  pp_reject(view->reader, parameter,
            "The column '%s' is blank in row %zu and %zu more, as when cells are merged. Repeat "
            "its value in every row.",
            pp_excerpt(view->reader->context, pp_column_name(view, column)),
            pp_row_number(view, first_blank), blanks - 1);
  return false;
}

/* The same text, or the same number: 1 is 1.0. Letter case counts unless nothing matches then. */
static bool keep_matching(pp_table_view *view, size_t column, const char *wanted) {
  const double *values = pp_column_values(view, column);
  if (!values || (*wanted && !pp_check_unmerged(view, "where", column))) return false;
  double number = NAN;
  if (!pp_cell_number(wanted, '.', &number)) number = NAN;
  size_t kept = 0;
  for (int any_case = 0; any_case < 2 && !kept; any_case++) {
    for (size_t k = 0; k < view->row_count && pp_spend(view->reader->context, 1); k++) {
      const size_t row = view->rows[k];
      const char *cell = pp_table_cell(&view->table, row, column);
      if (values[row] == number ||
          (any_case ? pp_same_name(cell, wanted) : strcmp(cell, wanted) == 0))
        view->rows[kept++] = row;
    }
  }
  view->used[column] = true;
  if (kept) {
    view->row_count = kept;
    return true;
  }
  pp_levels levels;
  pp_find_levels(view, column, LEVELS_LISTED + 1, &levels);
  pp_reject(view->reader, "where", "No row%s has '%s' in the column '%s'. It has %s.",
            view->row_count < view->table.rows ? " that is left" : "",
            pp_excerpt(view->reader->context, wanted),
            pp_excerpt(view->reader->context, pp_column_name(view, column)),
            pp_list_levels(view->reader, &levels));
  return false;
}

/* A header may have a colon in it, and so may a value. */
static bool apply_condition(pp_table_view *view, char *condition) {
  char *first = strchr(condition, ':');
  if (!first) {
    pp_reject(view->reader, "where",
              "where has '%s'. Send a column and a value, as in where=site:north.",
              pp_excerpt(view->reader->context, condition));
    return false;
  }
  char *colon = first;
  for (char *at = first; at && at < condition + PP_LONGEST_HEADER; at = strchr(at + 1, ':')) {
    *at = '\0';
    for (size_t c = 0; c < view->table.column_count; c++)
      if (pp_column_is(view, c, pp_skip_blanks(condition), PP_EXACT)) colon = at;
    *at = ':';
  }
  *colon = '\0';
  const size_t column = pp_parse_column(view, "where", pp_trim(condition));
  return column != PP_NO_COLUMN && keep_matching(view, column, pp_trim(colon + 1));
}

bool pp_keep_rows(pp_table_view *view, const char *where) {
  pp_context *context = view->reader->context;
  view->row_count = view->table.rows;
  view->rows = pp_alloc(context, view->row_count, sizeof *view->rows);
  if (!view->rows) return false;
  for (size_t row = 0; row < view->row_count; row++) view->rows[row] = row;
  char *rest = where ? pp_copy_text(context, where, strlen(where)) : NULL;
  for (size_t count = 0; rest; count++) {
    if (count == MOST_CONDITIONS) {
      pp_reject(view->reader, "where", "where has too many conditions. Send at most %d.",
                MOST_CONDITIONS);
      return false;
    }
    /* A comma belongs to the value unless a condition follows it. */
    char *condition = rest;
    rest = strchr(condition + strcspn(condition, ":"), ',');
    while (rest && rest[1 + strcspn(rest + 1, ",:")] != ':') rest = strchr(rest + 1, ',');
    if (rest) *rest++ = '\0';
    if (!apply_condition(view, condition)) return false;
  }
  return context->halt == PP_RUNNING;
}
