#include "own_times.h"

#include "column_roles.h"
#include "time_column.h"

#include <math.h>
#include <string.h>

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

typedef struct {
  size_t columns[PP_MAX_COLUMNS]; /* on the same clock as the first, which is among them */
  size_t count;
  bool notable[PP_MAX_COLUMNS]; /* it seems to hold other times, on that clock or not */
} clocks;

static bool are_twins(const api_sheet *sheet, size_t a, size_t b) {
  const char *header = sheet->table.columns[a].name;
  return header && *header && api_header_is(sheet, b, header, PP_EXACT);
}

static bool is_named_after(const api_sheet *sheet, size_t c, const api_sources *s, size_t i) {
  const size_t counts = s->species[i].counts;
  const char *header = counts == API_NO_COLUMN ? NULL : sheet->table.columns[counts].name;
  return api_header_has(sheet, c,
                        (const char *[]){sheet->call->model->species[i].name,
                                         header && *header ? header : NULL, NULL});
}

static bool names_a_species(const api_sheet *sheet, size_t c, const api_sources *s) {
  for (size_t i = 0; i < sheet->call->model->species_count; i++)
    if (is_named_after(sheet, c, s, i)) return true;
  return false;
}

/* "predator age (days)" and "day_predator_fed" say something else of a species. */
static bool is_covariate(const api_sheet *sheet, size_t c, const api_sources *s) {
  for (size_t i = 0; i < sheet->call->model->species_count; i++) {
    const size_t counts = s->species[i].counts;
    const char *own = counts == API_NO_COLUMN ? NULL : sheet->table.columns[counts].name;
    if (is_named_after(sheet, c, s, i) &&
        pp_is_time_of(sheet->table.columns[c].name, sheet->call->model->species[i].name,
                      own ? own : ""))
      return false;
  }
  return names_a_species(sheet, c, s);
}

static bool share_a_time_word(const api_sheet *sheet, size_t a, size_t b) {
  for (const char *const *word = PP_TIME_NAMES; *word; word++) {
    const char *words[] = {*word, NULL};
    if (api_header_has(sheet, a, words) && api_header_has(sheet, b, words)) return true;
  }
  return false;
}

static bool units_agree(const api_sheet *sheet, size_t a, size_t b) {
  const pp_time_unit first = api_time_unit(sheet, a);
  const pp_time_unit second = api_time_unit(sheet, b);
  return sheet->table.columns[a].dates == sheet->table.columns[b].dates &&
         (!first || !second || first == second);
}

static clocks list_clocks(api_sheet *sheet, const api_sources *s) {
  clocks found = {0};
  for (size_t c = 0; c < sheet->table.column_count; c++) {
    if (c == s->time) found.columns[found.count++] = c;
    if (c == s->time || !api_has_numbers(sheet, c)) continue;
    const char *header = sheet->table.columns[c].name;
    const bool twin = are_twins(sheet, s->time, c);
    if (!twin && (!api_header_has(sheet, c, PP_TIME_NAMES) || pp_has_word(header, "per"))) continue;
    const bool named = names_a_species(sheet, c, s);
    const bool timelike = twin || api_holds_times(sheet, c);
    if (!timelike) {
      found.notable[c] = named;
      continue;
    }
    const bool restated = api_restates(sheet, s->time, c);
    found.notable[c] = (twin || named || !restated) && !api_same_values(sheet, s->time, c);
    if (!restated && units_agree(sheet, s->time, c) && (twin || !is_covariate(sheet, c, s)) &&
        (twin || named || pp_names_time(header) || share_a_time_word(sheet, s->time, c)))
      found.columns[found.count++] = c;
  }
  return found;
}

/* Whether each clock comes after its counts, as in prey,time,predator,time. */
static bool clocks_trail(const api_sheet *sheet, const clocks *found, const api_sources *s) {
  bool numbers_before = false;
  for (size_t c = 0; c < found->columns[0]; c++) {
    if (!sheet->table.columns[c].numbers) continue;
    for (size_t i = 0; i < sheet->call->model->species_count; i++)
      if (s->species[i].counts == c || is_named_after(sheet, c, s, i)) return true;
    numbers_before = true;
  }
  for (size_t c = found->columns[found->count - 1] + 1; c < sheet->table.column_count; c++)
    if (sheet->table.columns[c].numbers) return false;
  return numbers_before;
}

/* Of clocks side by side with one header, that which has the rank that the counts have. */
static size_t clock_by_rank(const api_sheet *sheet, const clocks *found, const api_sources *s,
                            size_t counts) {
  size_t rank = 0;
  size_t observed = 0;
  for (size_t i = 0; i < sheet->call->model->species_count; i++) {
    rank += s->species[i].counts < counts;
    observed += s->species[i].counts != API_NO_COLUMN;
  }
  if (observed != found->count) rank = counts - found->columns[found->count - 1] - 1;
  return rank < found->count && are_twins(sheet, found->columns[0], found->columns[1])
             ? found->columns[rank]
             : s->time;
}

/* The clock that is named after the species, or else the one that stands beside its counts. */
static size_t own_clock(const api_sheet *sheet, const clocks *found, const api_sources *s,
                        size_t i) {
  const size_t *columns = found->columns;
  const size_t counts = s->species[i].counts;
  for (size_t k = 0; k < found->count; k++)
    if (is_named_after(sheet, columns[k], s, i)) return columns[k];
  if (columns[found->count - 1] - columns[0] == found->count - 1)
    return clock_by_rank(sheet, found, s, counts);
  const bool trailing = clocks_trail(sheet, found, s);
  size_t k = 0;
  while (k + 1 < found->count && columns[k + !trailing] < counts) k++;
  return columns[k];
}

static void warn_of_unused(api_sheet *sheet, const clocks *found, const api_sources *s) {
  const size_t n = sheet->call->model->species_count;
  for (size_t c = 0; c < sheet->table.column_count; c++) {
    bool unused = found->notable[c] || c == s->time;
    for (size_t i = 0; i < n; i++)
      unused &= s->species[i].counts == API_NO_COLUMN || s->species[i].time != c;
    if (!unused) continue;
    const size_t other = c == s->time ? found->columns[c == found->columns[0]] : s->time;
    api_warn(sheet->call, "data_left_out", NAN,
             "Column %zu seems to hold times too, and was not used. To use it, give time a column "
             "for each observed species, as in time=%zu,%zu.",
             c + 1, (c < other ? c : other) + 1, (c < other ? other : c) + 1);
  }
}

void api_assign_times(api_sheet *sheet, const char *given, api_sources *s) {
  const size_t n = sheet->call->model->species_count;
  for (size_t i = 0; i < n; i++) s->species[i].time = s->time;
  const bool header = given && api_find_header(sheet, given) != API_NO_COLUMN;
  if (given && !header && strchr(given, ',')) {
    assign_listed(sheet, given, s);
    return;
  }
  const clocks found = list_clocks(sheet, s);
  size_t own[PP_MAX_SPECIES];
  bool first_kept = false;
  for (size_t i = 0; i < n; i++) {
    const bool observed = s->species[i].counts != API_NO_COLUMN;
    own[i] = observed && found.count > 1 ? own_clock(sheet, &found, s, i) : s->time;
    first_kept |= observed && own[i] == s->time;
  }
  for (size_t i = 0; i < n; i++) {
    if (own[i] == s->time ||
        (given && !(header && api_header_is(sheet, own[i], given, PP_AS_PREFIX))))
      continue;
    /* In day,prey,predator,time the days are no species' own. */
    if (!first_kept && !share_a_time_word(sheet, s->time, own[i]) &&
        !is_named_after(sheet, own[i], s, i))
      continue;
    s->species[i].time = own[i];
    s->time_guessed |= !are_twins(sheet, s->time, own[i]);
  }
  warn_of_unused(sheet, &found, s);
}
