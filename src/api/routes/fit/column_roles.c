#include "column_roles.h"

#include <math.h>
#include <string.h>

static const char *const TIMES[] = {"time",  "t",    "year",  "date",       "day",
                                    "month", "week", "years", "days",       "months",
                                    "weeks", "hour", "hours", "generation", NULL};

bool api_header_names_runs(const api_sheet *sheet, size_t column) {
  static const char *const WORDS[] = {"id",        "index",    "row",   "obs",       "run",
                                      "set",       "rep",      "trial", "replicate", "experiment",
                                      "treatment", "site",     "plot",  "group",     "figure",
                                      "unnamed",   "rownames", NULL};
  const char *header = sheet->table.columns[column].name;
  /* "Hares per plot" are counts. */
  return api_header_has(sheet, column, WORDS) && !strchr(header, '/') &&
         !api_has_word(header, "per");
}

bool api_header_names_spread(const api_sheet *sheet, size_t column) {
  static const char *const WORDS[] = {"sd",  "se",    "sem", "std",      "stdev",
                                      "err", "error", "ci",  "variance", NULL};
  return api_header_has(sheet, column, WORDS);
}

/* How the kept rows' numbers go from each to the next. */
typedef struct {
  size_t steps, level, falls, by_one;
  bool whole;
  double first, last;
} course;

static course course_of(api_sheet *sheet, size_t column) {
  const double *values = api_column_values(sheet, column);
  course c = {.whole = true, .first = NAN, .last = NAN};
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

/* Some rows may have been deleted. */
static bool counts_rows(course c) {
  return c.whole && c.steps >= 2 && !c.falls && !c.level && 4 * c.by_one >= 3 * c.steps;
}

bool api_is_monotonic(api_sheet *sheet, size_t column) {
  const course c = course_of(sheet, column);
  return !c.level && (!c.falls || c.falls == c.steps);
}

/* Constant, or whole numbers that only rise, and seldom. */
static bool numbers_runs(course c) {
  return c.level == c.steps || (c.whole && !c.falls && 3 * c.level >= 2 * c.steps);
}

static bool has_numbers(const api_sheet *sheet, size_t c) {
  const pp_table_column *column = &sheet->table.columns[c];
  return !sheet->used[c] && column->numbers && 4 * column->numbers >= column->words;
}

/* Such a column is not unpacked for a guess, so that memory follows the size of the text. */
static bool is_sparse(const api_sheet *sheet, size_t c) {
  return 8 * sheet->table.columns[c].numbers < sheet->table.rows;
}

/* Whether the column is headed like one of times, and runs like one. */
static bool holds_times(api_sheet *sheet, size_t c) {
  if (is_sparse(sheet, c) || !api_header_has(sheet, c, TIMES)) return false;
  const course run = course_of(sheet, c);
  return 8 * run.falls <= run.steps && run.level < run.steps;
}

static bool is_row_names(const api_sheet *sheet, size_t c) {
  const pp_table_column *columns = sheet->table.columns;
  return !c && columns[1].name && (!columns->name || !*columns->name) &&
         sheet->table.column_count > 1 + sheet->call->model->species_count;
}

size_t api_spare_columns(api_sheet *sheet, bool strict, size_t *spare) {
  size_t count = 0;
  for (size_t c = 0; c < sheet->table.column_count; c++) {
    if (!has_numbers(sheet, c) || is_row_names(sheet, c)) continue;
    if (strict && !is_sparse(sheet, c)) {
      const course run = course_of(sheet, c);
      if (counts_rows(run) || numbers_runs(run) || holds_times(sheet, c)) continue;
    }
    if (!strict || !(api_header_names_runs(sheet, c) || api_header_names_spread(sheet, c) ||
                     sheet->table.columns[c].dates))
      spare[count++] = c;
  }
  return count;
}

/* The year of a table of days is constant, and a T that wanders is a temperature. */
static bool is_false_clock(api_sheet *sheet, size_t c) {
  const course run = course_of(sheet, c);
  const char *header = sheet->table.columns[c].name;
  return (run.steps && run.level == run.steps) ||
         (header[0] == 'T' && strchr(" ([_", header[1]) && !holds_times(sheet, c));
}

size_t api_named_time(api_sheet *sheet, const char *given) {
  if (given && (!strchr(given, ',') || api_find_header(sheet, given) != API_NO_COLUMN))
    return api_parse_column(sheet, "time", given);
  api_list list;
  if (given)
    return api_split(sheet->call, "time", given, ',', &list)
               ? api_parse_column(sheet, "time", list.items[0])
               : API_NO_COLUMN;
  size_t fallback = API_NO_COLUMN;
  for (const char *const *name = TIMES; *name; name++)
    for (int unit = 0; unit < 2; unit++)
      for (size_t c = 0; c < sheet->table.column_count; c++) {
        if (sheet->used[c] || !api_header_is(sheet, c, *name, unit)) continue;
        if (is_sparse(sheet, c) || !is_false_clock(sheet, c)) return c;
        if (fallback == API_NO_COLUMN) fallback = c;
      }
  return fallback;
}

size_t api_guess_time(api_sheet *sheet) {
  size_t spare[PP_MAX_COLUMNS];
  const size_t count = api_spare_columns(sheet, false, spare);
  for (size_t k = 0; k < count; k++)
    if (sheet->table.columns[spare[k]].dates || holds_times(sheet, spare[k])) return spare[k];
  for (size_t k = 0; k + 1 < count && sheet->table.columns[spare[k]].name; k++) {
    if (is_sparse(sheet, spare[k])) return spare[k];
    const course run = course_of(sheet, spare[k]);
    if (api_header_names_runs(sheet, spare[k]) || run.level == run.steps) continue;
    const course next = course_of(sheet, spare[k + 1]);
    const bool surplus = count - k > 1 + sheet->call->model->species_count;
    if (!surplus || !counts_rows(run) || run.first > 1 || next.falls || next.level) return spare[k];
  }
  const bool named = count && sheet->table.columns[spare[0]].name;
  return !count ? API_NO_COLUMN : spare[named && count > 2 ? count - 2 : 0];
}

static void assign_listed(api_sheet *sheet, const char *given, api_sources *s) {
  const size_t n = sheet->call->model->species_count;
  api_list list;
  if (!api_split(sheet->call, "time", given, ',', &list)) return;
  size_t observed = 0;
  for (size_t i = 0; i < n; i++) observed += s->species[i].counts != API_NO_COLUMN;
  if (list.count != observed) {
    api_reject(sheet->call, "time",
               "time has %zu columns for %zu observed species. Send one, or one for each.",
               list.count, observed);
    return;
  }
  for (size_t i = 0, k = 0; i < n; i++)
    if (s->species[i].counts != API_NO_COLUMN)
      s->species[i].time = api_parse_column(sheet, "time", list.items[k++]);
  s->either_way = false;
}

/* Whether the second column gives the first one's times in another unit, or from another origin: it
 * is a straight line of them, and the two cover little of the same range. */
static bool restates(api_sheet *sheet, size_t first, size_t second) {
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
  return isfinite(rise) && 4 * shared < fmax(a[high], b[high]) - fmin(a[low], b[low]);
}

/* The columns of times on the same clock as the first, in the table's order, which includes it. */
static size_t list_clocks(api_sheet *sheet, size_t first, size_t *clocks) {
  size_t count = 0;
  const char *header = sheet->table.columns[first].name;
  for (size_t c = 0; c < sheet->table.column_count; c++) {
    bool alike = c == first;
    if (!alike && header && has_numbers(sheet, c)) {
      const bool twin = api_header_is(sheet, c, header, false);
      for (const char *const *word = TIMES; !twin && *word; word++)
        alike |=
            api_has_word(header, *word) && api_header_has(sheet, c, (const char *[]){*word, NULL});
      alike = (twin || (alike && holds_times(sheet, c))) &&
              sheet->table.columns[c].dates == sheet->table.columns[first].dates &&
              !restates(sheet, first, c);
    }
    if (alike) clocks[count++] = c;
  }
  return count;
}

/* The clock that is named after the species, or that stands beside its counts, or that has the same
 * rank among the clocks as the counts have among the columns after them. */
static size_t own_clock(const api_sheet *sheet, const size_t *clocks, size_t count, size_t i,
                        size_t counts) {
  const char *names[] = {sheet->call->model->species[i].name, api_column_name(sheet, counts), NULL};
  for (size_t k = 0; k < count; k++)
    if (api_header_has(sheet, clocks[k], names)) return clocks[k];
  if (clocks[count - 1] - clocks[0] == count - 1) {
    const bool twins = api_header_is(sheet, clocks[1], api_column_name(sheet, clocks[0]), false);
    const size_t rank = counts - clocks[count - 1] - 1;
    return twins && rank < count ? clocks[rank] : API_NO_COLUMN;
  }
  const bool trailing = clocks[count - 1] + 1 == sheet->table.column_count;
  size_t k = 0;
  while (k + 1 < count && clocks[k + !trailing] < counts) k++;
  return clocks[k];
}

void api_assign_times(api_sheet *sheet, const char *given, api_sources *s) {
  const size_t n = sheet->call->model->species_count;
  for (size_t i = 0; i < n; i++) s->species[i].time = s->time;
  const bool header = given && api_find_header(sheet, given) != API_NO_COLUMN;
  if (given && !header && strchr(given, ',')) {
    assign_listed(sheet, given, s);
    return;
  }
  size_t clocks[PP_MAX_COLUMNS];
  const size_t count = list_clocks(sheet, s->time, clocks);
  const char *name = api_column_name(sheet, s->time);
  for (size_t i = 0; count > 1 && i < n; i++) {
    api_source *source = &s->species[i];
    if (source->counts == API_NO_COLUMN) continue;
    const size_t own = own_clock(sheet, clocks, count, i, source->counts);
    if (own == API_NO_COLUMN || own == s->time) continue;
    const bool twin = api_header_is(sheet, own, name, false);
    if (!given || (header && api_header_is(sheet, own, given, true))) {
      source->time = own;
      s->time_guessed |= !twin;
    } else {
      api_warn(sheet->call, "data_left_out", NAN,
               "Column %zu seems to hold the times of %s, and was not used. To use it, give time a "
               "column for each species, as in time=%zu,%zu.",
               own + 1, sheet->call->model->species[i].name, s->time + 1, own + 1);
    }
  }
}
