#include "column_roles.h"

#include <math.h>
#include <string.h>

bool api_header_names_runs(const api_sheet *sheet, size_t column) {
  static const char *const WORDS[] = {"id",        "index",    "row",   "obs",       "run",
                                      "set",       "rep",      "trial", "replicate", "experiment",
                                      "treatment", "site",     "plot",  "group",     "figure",
                                      "unnamed",   "rownames", NULL};
  const char *header = sheet->table.columns[column].name;
  /* "Hares per plot" are counts. */
  return api_header_has(sheet, column, WORDS) && !strchr(header, '/') &&
         !pp_has_word(header, "per");
}

bool api_header_names_spread(const api_sheet *sheet, size_t column) {
  static const char *const WORDS[] = {"sd",  "se",    "sem", "std",      "stdev",
                                      "err", "error", "ci",  "variance", NULL};
  return api_header_has(sheet, column, WORDS);
}

api_course api_course_of(api_sheet *sheet, size_t column) {
  const double *values = api_column_values(sheet, column);
  api_course c = {.whole = true, .first = NAN, .last = NAN};
  pp_spend(sheet->call->context, (int64_t)sheet->row_count / 8);
  for (size_t k = 0; values && k < sheet->row_count; k++) {
    const double x = values[sheet->rows[k]];
    if (isnan(x)) continue;
    if (isnan(c.first)) c.first = x;
    c.steps += isnan(c.last) ? 0 : 1;
    c.level += x == c.last;
    c.falls += x < c.last;
    c.by_one += x == c.last + 1;
    c.whole &= x == floor(x);
    c.last = x;
  }
  return c;
}

bool api_counts_rows(api_course c) {
  return c.whole && c.steps >= 2 && !c.falls && !c.level && 4 * c.by_one >= 3 * c.steps;
}

bool api_is_monotonic(api_sheet *sheet, size_t column) {
  const api_course c = api_course_of(sheet, column);
  return !c.level && (!c.falls || c.falls == c.steps);
}

/* Constant, or whole numbers that only rise, and seldom. */
static bool numbers_runs(api_course c) {
  return c.level == c.steps || (c.whole && !c.falls && 3 * c.level >= 2 * c.steps);
}

bool api_has_numbers(const api_sheet *sheet, size_t column) {
  const pp_table_column *cells = &sheet->table.columns[column];
  return !sheet->used[column] && cells->numbers && 4 * cells->numbers >= cells->words;
}

bool api_is_sparse(const api_sheet *sheet, size_t column) {
  return 8 * sheet->table.columns[column].numbers < sheet->table.rows;
}

bool api_advances(api_course c) { return 8 * c.falls <= c.steps && c.level < c.steps; }

bool api_holds_times(api_sheet *sheet, size_t column) {
  return !api_is_sparse(sheet, column) && api_header_has(sheet, column, PP_TIME_NAMES) &&
         api_advances(api_course_of(sheet, column));
}

bool api_is_row_names(const api_sheet *sheet, size_t column) {
  const pp_table_column *columns = sheet->table.columns;
  return !column && columns[1].name &&
         (!columns->name || !*columns->name || pp_same_name(columns->name, "Unnamed: 0")) &&
         sheet->table.column_count > 1 + sheet->call->model->species_count;
}

size_t api_spare_columns(api_sheet *sheet, bool strict, size_t *spare) {
  size_t count = 0;
  for (size_t c = 0; c < sheet->table.column_count; c++) {
    if (!api_has_numbers(sheet, c) || api_is_row_names(sheet, c)) continue;
    if (strict && !api_is_sparse(sheet, c)) {
      const api_course run = api_course_of(sheet, c);
      if (api_counts_rows(run) || numbers_runs(run) || api_holds_times(sheet, c)) continue;
    }
    if (!strict || !(api_header_names_runs(sheet, c) || api_header_names_spread(sheet, c) ||
                     sheet->table.columns[c].dates))
      spare[count++] = c;
  }
  return count;
}
