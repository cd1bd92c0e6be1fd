#include "time_column.h"

#include "cell.h"
#include "column_roles.h"

#include <math.h>
#include <string.h>

bool pp_restates(pp_table_view *view, size_t first, size_t second) {
  const double *a = pp_column_values(view, first);
  const double *b = pp_column_values(view, second);
  if (!a || !b || !view->row_count) return false;
  size_t low = view->rows[0];
  size_t high = low;
  for (const size_t *row = view->rows; row < view->rows + view->row_count; row++) {
    if (a[*row] < a[low] || isnan(a[low])) low = *row;
    if (a[*row] > a[high] || isnan(a[high])) high = *row;
  }
  const double rise = b[high] - b[low];
  for (const size_t *row = view->rows; row < view->rows + view->row_count; row++)
    if (fabs(b[*row] - b[low] - rise * (a[*row] - a[low]) / (a[high] - a[low])) > 0.01 * fabs(rise))
      return false;
  const double shared = fmin(a[high], b[high]) - fmax(a[low], b[low]);
  return isfinite(rise) && rise >= 0 && 4 * shared < fmax(a[high], b[high]) - fmin(a[low], b[low]);
}

bool pp_same_values(pp_table_view *view, size_t first, size_t second) {
  const double *a = pp_column_values(view, first);
  const double *b = pp_column_values(view, second);
  for (const size_t *row = view->rows; a && b && row < view->rows + view->row_count; row++)
    if (a[*row] != b[*row] && !isnan(b[*row])) return false;
  return true;
}

pp_time_unit pp_column_time_unit(const pp_table_view *view, size_t column) {
  const pp_time_unit unit = pp_time_unit_in(view->table.columns[column].name);
  return unit ? unit : pp_time_unit_in(view->table.columns[column].unit);
}

/* Whether a column holds no times though its header suggests it. The year of a table of days is
 * constant, and a T that goes up and down is a temperature. */
static bool is_not_times(pp_table_view *view, size_t c) {
  if (pp_is_sparse(view, c)) return false;
  const pp_column_trend run = pp_trend_of_column(view, c);
  const char *header = view->table.columns[c].name;
  return (run.steps && run.level == run.steps) ||
         (header[0] == 'T' && strchr(" ([_", header[1]) && !pp_advances(run));
}

/* The steps that stay level or go against the rest. */
static size_t disorder(pp_column_trend c) {
  const size_t rises = c.steps - c.level - c.falls;
  return c.level + (c.falls < rises ? c.falls : rises);
}

/* Whether the rival is the likelier to hold the times. It is if column c has only text, or is a t
 * that goes up and down more than the rival does. */
static bool gives_way(pp_table_view *view, size_t c, size_t rival) {
  if (pp_is_sparse(view, rival)) return false;
  if (!view->table.columns[c].numbers) return true;
  if (pp_is_sparse(view, c) || !pp_column_is(view, c, "t", PP_AS_PREFIX)) return false;
  const pp_column_trend run = pp_trend_of_column(view, c);
  return !pp_advances(run) && disorder(pp_trend_of_column(view, rival)) < disorder(run);
}

/* Lists the columns headed as times, the likeliest first, and returns how many. */
static size_t list_headed(const pp_table_view *view, pp_match loosest, size_t *columns) {
  bool listed[PP_MAX_COLUMNS] = {0};
  size_t count = 0;
  for (const char *const *name = PP_TIME_NAMES; *name; name++) {
    for (pp_match match = PP_EXACT; match <= loosest; match++) {
      for (size_t c = 0; c < view->table.column_count; c++) {
        if (listed[c] || view->used[c] || !pp_column_is(view, c, *name, match)) continue;
        listed[c] = true;
        columns[count++] = c;
      }
    }
  }
  return count;
}

static size_t choose(pp_table_view *view, const size_t *columns, size_t count) {
  size_t best = PP_NO_COLUMN;
  for (size_t k = 0; k < count; k++)
    if (!is_not_times(view, columns[k]) &&
        (best == PP_NO_COLUMN || gives_way(view, best, columns[k])))
      best = columns[k];
  return best;
}

/* Whether another column could as well be the times, so that the choice is a guess. One that only
 * restates the chosen times does not count, unless those are headed t, which could mean anything.
 */
static bool has_rival(pp_table_view *view, size_t time, const size_t *columns, size_t count) {
  for (const size_t *c = columns; c < columns + count; c++) {
    if (view->used[*c] || pp_column_is(view, *c, view->table.columns[time].name, PP_EXACT) ||
        is_not_times(view, *c))
      continue;
    const pp_table_column *column = &view->table.columns[*c];
    if (!column->numbers && !column->words) continue;
    if (pp_is_sparse(view, *c) || pp_is_sparse(view, time)) return true;
    if (!pp_same_values(view, time, *c) &&
        (pp_column_is(view, time, "t", PP_EXACT) || !pp_restates(view, time, *c)))
      return true;
  }
  return false;
}

/* The column's first cell that is not missing, or else an empty one. */
static const char *first_cell(pp_table_view *view, size_t c) {
  for (size_t k = 0; k < view->row_count && pp_spend(view->reader->context, 1); k++) {
    const char *cell = pp_table_cell(&view->table, view->rows[k], c);
    if (!pp_cell_is_missing(cell)) return cell;
  }
  return "";
}

/* The first column headed as times that has such as 09:30; or PP_NO_COLUMN. */
static size_t find_clock(pp_table_view *view) {
  size_t columns[PP_MAX_COLUMNS];
  const size_t count = list_headed(view, PP_AS_PREFIX, columns);
  double day = 0;
  for (const size_t *c = columns; c < columns + count; c++) {
    const char *header = view->table.columns[*c].name;
    const bool plain = pp_names_time(header) || pp_same_name(header, "time of day") ||
                       pp_same_name(header, "time_of_day") || pp_has_word(header, "hh:mm");
    if (plain && view->table.columns[*c].words && pp_cell_clock(first_cell(view, *c), &day))
      return *c;
  }
  return PP_NO_COLUMN;
}

static bool holds_days(pp_table_view *view, size_t c) {
  if (pp_is_sparse(view, c)) return false;
  if (view->table.columns[c].dates) return !strchr(first_cell(view, c), ':');
  /* A spreadsheet may save a date as its count of days. */
  return (pp_column_time_unit(view, c) == PP_DAYS || pp_column_is(view, c, "date", PP_EXACT)) &&
         pp_trend_of_column(view, c).whole;
}

static void add_clock(pp_table_view *view, size_t days, size_t clock) {
  pp_table_reader *reader = view->reader;
  pp_table_column *column = &view->table.columns[days];
  if (!pp_column_values(view, days)) return;
  view->used[clock] = true;
  for (size_t k = 0; k < view->row_count && pp_spend(reader->context, 1); k++) {
    double *t = &column->values[view->rows[k]];
    const char *cell = pp_table_cell(&view->table, view->rows[k], clock);
    double day = 0;
    if (isnan(*t)) continue;
    if (!pp_cell_clock(cell, &day)) {
      pp_reject(reader, "body",
                "Row %zu, column %zu: '%s' is not a time of day like 09:30. Correct it, or send "
                "time=%zu to use whole days.",
                pp_row_number(view, view->rows[k]), clock + 1, pp_excerpt(reader->context, cell),
                days + 1);
      return;
    }
    *t += column->dates ? day / pp_days_in_year((int)*t) : day;
  }
  pp_warn(reader, "dates_converted", "The times of day in '%s' were added to '%s'.",
          pp_excerpt(reader->context, pp_column_name(view, clock)),
          pp_excerpt(reader->context, pp_column_name(view, days)));
}

static size_t parse_time(pp_table_view *view, const char *given) {
  if (!strchr(given, ',') || pp_find_named_column(view, given) != PP_NO_COLUMN)
    return pp_parse_column(view, "time", given);
  pp_list list;
  return pp_split_choice(view->reader, "time", given, &list)
             ? pp_parse_column(view, "time", list.items[0])
             : PP_NO_COLUMN;
}

void pp_find_time(pp_table_view *view, const char *given, pp_table_sources *s) {
  if (given) {
    s->time = parse_time(view, given);
    return;
  }
  size_t sure[PP_MAX_COLUMNS];
  size_t loose[PP_MAX_COLUMNS];
  const size_t sure_count = list_headed(view, PP_WITH_UNIT, sure);
  const size_t loose_count = list_headed(view, PP_AS_PREFIX, loose);
  s->time = choose(view, sure, sure_count);
  if (s->time == PP_NO_COLUMN || !view->table.columns[s->time].numbers)
    s->time = choose(view, loose, loose_count);
  if (s->time == PP_NO_COLUMN && loose_count) s->time = loose[0];
  if (s->time == PP_NO_COLUMN) return;
  const size_t clock = find_clock(view);
  /* If the times of day were chosen, a column of days or dates takes their place. It may be
   * constant, in a table of one day. If its dates cannot be read, choosing it leads to the right
   * message. */
  for (size_t k = 0; k < sure_count && s->time == clock; k++)
    if (holds_days(view, sure[k]) ||
        (pp_column_is(view, sure[k], "date", PP_EXACT) && view->table.columns[sure[k]].words))
      s->time = sure[k];
  const bool timed = clock != PP_NO_COLUMN && holds_days(view, s->time);
  if (timed) view->used[clock] = true;
  s->time_guessed = !pp_names_time(view->table.columns[s->time].name) ||
                    has_rival(view, s->time, sure, sure_count);
  if (timed) add_clock(view, s->time, clock);
}

/* The first spare column that is not constant, and does not just number the runs or the rows. */
static size_t first_likely(pp_table_view *view, const size_t *spare, size_t count) {
  for (size_t k = 0; k + 1 < count && view->table.columns[spare[k]].name; k++) {
    if (pp_is_sparse(view, spare[k])) return spare[k];
    const pp_column_trend run = pp_trend_of_column(view, spare[k]);
    if (pp_header_names_runs(view, spare[k]) || run.level == run.steps) continue;
    const pp_column_trend next = pp_trend_of_column(view, spare[k + 1]);
    const bool surplus = count - k > 1 + pp_proper_species(view->reader->model);
    if (!surplus || !pp_counts_rows(run) || run.first > 1 || next.falls || next.level)
      return spare[k];
  }
  if (!count) return PP_NO_COLUMN;
  const bool named = view->table.columns[spare[0]].name;
  return spare[named && count > 2 ? count - 2 : 0];
}

/* Whether the other column is likelier than the unnamed first to hold the times. It takes two of
 * three signs: the first only numbers the rows, the other advances, and it comes before the counts.
 */
static bool beats_index(pp_table_view *view, size_t other, bool surplus) {
  const pp_column_trend index = pp_trend_of_column(view, 0);
  if (other == PP_NO_COLUMN || pp_is_sparse(view, other) || !index.whole) return false;
  const pp_column_trend run = pp_trend_of_column(view, other);
  if (run.level == run.steps) return false;
  bool leads = surplus;
  for (size_t c = 1; c < other; c++)
    leads &= !view->used[c] || !view->table.columns[c].numbers || pp_header_names_runs(view, c);
  const bool shuffled = !index.level && index.falls && index.falls < index.steps;
  const bool numbers_rows = shuffled || (pp_counts_rows(index) && index.first <= 1);
  return numbers_rows + pp_advances(run) + leads >= 2;
}

size_t pp_guess_time(pp_table_view *view, size_t wanted) {
  const bool indexed =
      pp_is_row_names(view, 0) && pp_has_numbers(view, 0) && !pp_is_sparse(view, 0);
  if (indexed && view->table.columns[0].dates) return 0;
  size_t spare[PP_MAX_COLUMNS];
  const size_t count = pp_spare_columns(view, false, spare);
  for (size_t k = 0; k < count; k++)
    if (view->table.columns[spare[k]].dates || pp_holds_times(view, spare[k])) return spare[k];
  const size_t likely = first_likely(view, spare, count);
  return indexed && !beats_index(view, likely, count > wanted) ? 0 : likely;
}
