#include "column_roles.h"

#include <math.h>
#include <string.h>

bool pp_header_names_runs(const pp_table_view *view, size_t column) {
  static const char *const WORDS[] = {"id",        "index",    "row",   "obs",       "run",
                                      "set",       "rep",      "trial", "replicate", "experiment",
                                      "treatment", "site",     "plot",  "group",     "figure",
                                      "unnamed",   "rownames", NULL};
  const char *header = view->table.columns[column].name;
  /* "Hares per plot" are counts. */
  return pp_header_has(view, column, WORDS) && !strchr(header, '/') && !pp_has_word(header, "per");
}

bool pp_header_names_spread(const pp_table_view *view, size_t column) {
  static const char *const WORDS[] = {"sd",  "se",    "sem", "std",      "stdev",
                                      "err", "error", "ci",  "variance", NULL};
  return pp_header_has(view, column, WORDS);
}

pp_column_trend pp_trend_of_column(pp_table_view *view, size_t column) {
  const double *values = pp_column_values(view, column);
  pp_column_trend c = {.whole = true, .first = NAN, .last = NAN};
  pp_spend(view->reader->context, (int64_t)view->row_count / 8);
  for (size_t k = 0; values && k < view->row_count; k++) {
    const double x = values[view->rows[k]];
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

bool pp_counts_rows(pp_column_trend c) {
  return c.whole && c.steps >= 2 && !c.falls && !c.level && 4 * c.by_one >= 3 * c.steps;
}

bool pp_is_monotonic(pp_table_view *view, size_t column) {
  const pp_column_trend c = pp_trend_of_column(view, column);
  return !c.level && (!c.falls || c.falls == c.steps);
}

/* Constant, or whole numbers that only rise, and seldom. */
static bool numbers_runs(pp_column_trend c) {
  return c.level == c.steps || (c.whole && !c.falls && 3 * c.level >= 2 * c.steps);
}

bool pp_has_numbers(const pp_table_view *view, size_t column) {
  const pp_table_column *cells = &view->table.columns[column];
  return !view->used[column] && cells->numbers && 4 * cells->numbers >= cells->words;
}

bool pp_is_sparse(const pp_table_view *view, size_t column) {
  return 8 * view->table.columns[column].numbers < view->table.rows;
}

bool pp_advances(pp_column_trend c) { return 8 * c.falls <= c.steps && c.level < c.steps; }

bool pp_holds_times(pp_table_view *view, size_t column) {
  return !pp_is_sparse(view, column) && pp_header_has(view, column, PP_TIME_NAMES) &&
         pp_advances(pp_trend_of_column(view, column));
}

bool pp_is_row_names(const pp_table_view *view, size_t column) {
  const pp_table_column *columns = view->table.columns;
  return !column && columns[1].name &&
         (!columns->name || !*columns->name || pp_same_name(columns->name, "Unnamed: 0")) &&
         view->table.column_count > 1 + pp_proper_species(view->reader->model);
}

size_t pp_spare_columns(pp_table_view *view, bool strict, size_t *spare) {
  size_t count = 0;
  for (size_t c = 0; c < view->table.column_count; c++) {
    if (!pp_has_numbers(view, c) || pp_is_row_names(view, c)) continue;
    if (strict && !pp_is_sparse(view, c)) {
      const pp_column_trend run = pp_trend_of_column(view, c);
      if (pp_counts_rows(run) || numbers_runs(run) || pp_holds_times(view, c)) continue;
    }
    if (!strict || !(pp_header_names_runs(view, c) || pp_header_names_spread(view, c) ||
                     view->table.columns[c].dates))
      spare[count++] = c;
  }
  return count;
}
