#include "time_column.h"

#include "cell.h"
#include "column_roles.h"

#include <math.h>
#include <string.h>

bool api_restates(api_sheet *sheet, size_t first, size_t second) {
  const double *a = api_column_values(sheet, first);
  const double *b = api_column_values(sheet, second);
  if (!a || !b || !sheet->row_count) return false;
  size_t low = sheet->rows[0];
  size_t high = low;
  for (const size_t *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
    if (a[*row] < a[low] || isnan(a[low])) low = *row;
    if (a[*row] > a[high] || isnan(a[high])) high = *row;
  }
  const double rise = b[high] - b[low];
  for (const size_t *row = sheet->rows; row < sheet->rows + sheet->row_count; row++)
    if (fabs(b[*row] - b[low] - rise * (a[*row] - a[low]) / (a[high] - a[low])) > 0.01 * fabs(rise))
      return false;
  const double shared = fmin(a[high], b[high]) - fmax(a[low], b[low]);
  return isfinite(rise) && rise >= 0 && 4 * shared < fmax(a[high], b[high]) - fmin(a[low], b[low]);
}

bool api_same_values(api_sheet *sheet, size_t first, size_t second) {
  const double *a = api_column_values(sheet, first);
  const double *b = api_column_values(sheet, second);
  for (const size_t *row = sheet->rows; a && b && row < sheet->rows + sheet->row_count; row++)
    if (a[*row] != b[*row] && !isnan(b[*row])) return false;
  return true;
}

pp_time_unit api_time_unit(const api_sheet *sheet, size_t column) {
  const pp_time_unit unit = pp_time_unit_in(sheet->table.columns[column].name);
  return unit ? unit : pp_time_unit_in(sheet->table.columns[column].unit);
}

/* The year of a table of days is constant, and a T that wanders is a temperature. */
static bool is_false_clock(api_sheet *sheet, size_t c) {
  if (api_is_sparse(sheet, c)) return false;
  const api_course run = api_course_of(sheet, c);
  const char *header = sheet->table.columns[c].name;
  return (run.steps && run.level == run.steps) ||
         (header[0] == 'T' && strchr(" ([_", header[1]) && !api_advances(run));
}

/* The steps that stay level or go against the rest. */
static size_t disorder(api_course c) {
  const size_t rises = c.steps - c.level - c.falls;
  return c.level + (c.falls < rises ? c.falls : rises);
}

/* Any text gives way to numbers, and a t that wanders to days that do not. */
static bool gives_way(api_sheet *sheet, size_t c, size_t rival) {
  if (api_is_sparse(sheet, rival)) return false;
  if (!sheet->table.columns[c].numbers) return true;
  if (api_is_sparse(sheet, c) || !api_header_is(sheet, c, "t", PP_AS_PREFIX)) return false;
  const api_course run = api_course_of(sheet, c);
  return !api_advances(run) && disorder(api_course_of(sheet, rival)) < disorder(run);
}

/* Lists the columns headed as times, the likeliest first, and returns how many. */
static size_t list_headed(const api_sheet *sheet, pp_match loosest, size_t *columns) {
  bool listed[PP_MAX_COLUMNS] = {0};
  size_t count = 0;
  for (const char *const *name = PP_TIME_NAMES; *name; name++) {
    for (pp_match match = PP_EXACT; match <= loosest; match++) {
      for (size_t c = 0; c < sheet->table.column_count; c++) {
        if (listed[c] || sheet->used[c] || !api_header_is(sheet, c, *name, match)) continue;
        listed[c] = true;
        columns[count++] = c;
      }
    }
  }
  return count;
}

static size_t choose(api_sheet *sheet, const size_t *columns, size_t count) {
  size_t best = API_NO_COLUMN;
  for (size_t k = 0; k < count; k++)
    if (!is_false_clock(sheet, columns[k]) &&
        (best == API_NO_COLUMN || gives_way(sheet, best, columns[k])))
      best = columns[k];
  return best;
}

/* Whether another header could as well have been meant. A t may be anything, even if it is a
 * straight line of the days. */
static bool has_rival(api_sheet *sheet, size_t time, const size_t *columns, size_t count) {
  for (const size_t *c = columns; c < columns + count; c++) {
    if (sheet->used[*c] || api_header_is(sheet, *c, sheet->table.columns[time].name, PP_EXACT) ||
        is_false_clock(sheet, *c))
      continue;
    const pp_table_column *column = &sheet->table.columns[*c];
    if (!column->numbers && !column->words) continue;
    if (api_is_sparse(sheet, *c) || api_is_sparse(sheet, time)) return true;
    if (!api_same_values(sheet, time, *c) &&
        (api_header_is(sheet, time, "t", PP_EXACT) || !api_restates(sheet, time, *c)))
      return true;
  }
  return false;
}

/* The column's first cell that is not missing, or else an empty one. */
static const char *first_cell(api_sheet *sheet, size_t c) {
  for (size_t k = 0; k < sheet->row_count && pp_spend(sheet->call->context, 1); k++) {
    const char *cell = pp_table_cell(&sheet->table, sheet->rows[k], c);
    if (!pp_cell_is_missing(cell)) return cell;
  }
  return "";
}

/* The first column headed as times that has such as 09:30; or API_NO_COLUMN. */
static size_t find_clock(api_sheet *sheet) {
  size_t columns[PP_MAX_COLUMNS];
  const size_t count = list_headed(sheet, PP_AS_PREFIX, columns);
  double day = 0;
  for (const size_t *c = columns; c < columns + count; c++) {
    const char *header = sheet->table.columns[*c].name;
    const bool plain = pp_names_time(header) || pp_same_name(header, "time of day") ||
                       pp_same_name(header, "time_of_day") || pp_has_word(header, "hh:mm");
    if (plain && sheet->table.columns[*c].words && pp_cell_clock(first_cell(sheet, *c), &day))
      return *c;
  }
  return API_NO_COLUMN;
}

static bool holds_days(api_sheet *sheet, size_t c) {
  if (api_is_sparse(sheet, c)) return false;
  if (sheet->table.columns[c].dates) return !strchr(first_cell(sheet, c), ':');
  /* A spreadsheet may save a date as its count of days. */
  return (api_time_unit(sheet, c) == PP_DAYS || api_header_is(sheet, c, "date", PP_EXACT)) &&
         api_course_of(sheet, c).whole;
}

static void add_clock(api_sheet *sheet, size_t days, size_t clock) {
  api_call *call = sheet->call;
  pp_table_column *column = &sheet->table.columns[days];
  if (!api_column_values(sheet, days)) return;
  sheet->used[clock] = true;
  for (size_t k = 0; k < sheet->row_count && pp_spend(call->context, 1); k++) {
    double *t = &column->values[sheet->rows[k]];
    const char *cell = pp_table_cell(&sheet->table, sheet->rows[k], clock);
    double day = 0;
    if (isnan(*t)) continue;
    if (!pp_cell_clock(cell, &day)) {
      api_reject(call, "body",
                 "Row %zu, column %zu: '%s' is not a time of day like 09:30. Correct it, or send "
                 "time=%zu to use whole days.",
                 api_row_number(sheet, sheet->rows[k]), clock + 1, api_excerpt(call, cell),
                 days + 1);
      return;
    }
    *t += column->dates ? day / pp_days_in_year((int)*t) : day;
  }
  api_warn(call, "dates_converted", NAN, "The times of day in '%s' were added to '%s'.",
           api_excerpt(call, api_column_name(sheet, clock)),
           api_excerpt(call, api_column_name(sheet, days)));
}

static size_t parse_time(api_sheet *sheet, const char *given) {
  if (!strchr(given, ',') || api_find_header(sheet, given) != API_NO_COLUMN)
    return api_parse_column(sheet, "time", given);
  api_list list;
  return api_split(sheet->call, "time", given, ',', &list)
             ? api_parse_column(sheet, "time", list.items[0])
             : API_NO_COLUMN;
}

void api_find_time(api_sheet *sheet, const char *given, api_sources *s) {
  if (given) {
    s->time = parse_time(sheet, given);
    return;
  }
  size_t sure[PP_MAX_COLUMNS];
  size_t loose[PP_MAX_COLUMNS];
  const size_t sure_count = list_headed(sheet, PP_WITH_UNIT, sure);
  const size_t loose_count = list_headed(sheet, PP_AS_PREFIX, loose);
  s->time = choose(sheet, sure, sure_count);
  if (s->time == API_NO_COLUMN || !sheet->table.columns[s->time].numbers)
    s->time = choose(sheet, loose, loose_count);
  if (s->time == API_NO_COLUMN && loose_count) s->time = loose[0];
  if (s->time == API_NO_COLUMN) return;
  const size_t clock = find_clock(sheet);
  /* A table of one day has a constant date, and dates that cannot be read are told their fault. */
  for (size_t k = 0; k < sure_count && s->time == clock; k++)
    if (holds_days(sheet, sure[k]) ||
        (api_header_is(sheet, sure[k], "date", PP_EXACT) && sheet->table.columns[sure[k]].words))
      s->time = sure[k];
  const bool timed = clock != API_NO_COLUMN && holds_days(sheet, s->time);
  if (timed) sheet->used[clock] = true;
  s->time_guessed = !pp_names_time(sheet->table.columns[s->time].name) ||
                    has_rival(sheet, s->time, sure, sure_count);
  if (timed) add_clock(sheet, s->time, clock);
}

static size_t first_likely(api_sheet *sheet, const size_t *spare, size_t count) {
  for (size_t k = 0; k + 1 < count && sheet->table.columns[spare[k]].name; k++) {
    if (api_is_sparse(sheet, spare[k])) return spare[k];
    const api_course run = api_course_of(sheet, spare[k]);
    if (api_header_names_runs(sheet, spare[k]) || run.level == run.steps) continue;
    const api_course next = api_course_of(sheet, spare[k + 1]);
    const bool surplus = count - k > 1 + sheet->call->model->species_count;
    if (!surplus || !api_counts_rows(run) || run.first > 1 || next.falls || next.level)
      return spare[k];
  }
  const bool named = count && sheet->table.columns[spare[0]].name;
  return !count ? API_NO_COLUMN : spare[named && count > 2 ? count - 2 : 0];
}

/* Whether the other column is likelier than the unnamed first to hold the times. It takes two of
 * three signs: the first only numbers the rows, the other advances, and it comes before the counts.
 */
static bool beats_index(api_sheet *sheet, size_t other, bool surplus) {
  const api_course index = api_course_of(sheet, 0);
  if (other == API_NO_COLUMN || api_is_sparse(sheet, other) || !index.whole) return false;
  const api_course run = api_course_of(sheet, other);
  if (run.level == run.steps) return false;
  bool leads = surplus;
  for (size_t c = 1; c < other; c++)
    leads &= !sheet->used[c] || !sheet->table.columns[c].numbers || api_header_names_runs(sheet, c);
  const bool shuffled = !index.level && index.falls && index.falls < index.steps;
  const bool numbers_rows = shuffled || (api_counts_rows(index) && index.first <= 1);
  return numbers_rows + api_advances(run) + leads >= 2;
}

size_t api_guess_time(api_sheet *sheet, size_t wanted) {
  const bool indexed =
      api_is_row_names(sheet, 0) && api_has_numbers(sheet, 0) && !api_is_sparse(sheet, 0);
  if (indexed && sheet->table.columns[0].dates) return 0;
  size_t spare[PP_MAX_COLUMNS];
  const size_t count = api_spare_columns(sheet, false, spare);
  for (size_t k = 0; k < count; k++)
    if (sheet->table.columns[spare[k]].dates || api_holds_times(sheet, spare[k])) return spare[k];
  const size_t likely = first_likely(sheet, spare, count);
  return indexed && !beats_index(sheet, likely, count > wanted) ? 0 : likely;
}
