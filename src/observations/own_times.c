#include "own_times.h"

#include "column_roles.h"
#include "time_column.h"

#include <math.h>
#include <string.h>

static void assign_listed(pp_table_view *view, const char *given, pp_table_sources *s) {
  const size_t n = pp_proper_species(view->reader->model);
  pp_list list;
  if (!pp_split_choice(view->reader, "time", given, &list)) return;
  size_t observed = 0;
  for (size_t i = 0; i < n; i++) observed += s->species[i].counts != PP_NO_COLUMN;
  if (list.count != observed) {
    pp_reject(view->reader, "time",
              "time has %zu columns for %zu observed species. Send one, or one for each.",
              list.count, observed);
    return;
  }
  for (size_t i = 0, k = 0; i < n; i++)
    if (s->species[i].counts != PP_NO_COLUMN)
      s->species[i].time = pp_parse_column(view, "time", list.items[k++]);
  s->either_way = false;
}

typedef struct {
  /* The columns of times that have the same unit and origin as the main one, which is among them.
   */
  size_t columns[PP_MAX_COLUMNS];
  size_t count;
  bool notable[PP_MAX_COLUMNS]; /* it seems to hold other times, so a warning is due if it is unused
                                 */
} time_columns;

static bool are_twins(const pp_table_view *view, size_t a, size_t b) {
  const char *header = view->table.columns[a].name;
  return header && *header && pp_column_is(view, b, header, PP_EXACT);
}

static bool is_named_after(const pp_table_view *view, size_t c, const pp_table_sources *s,
                           size_t i) {
  const size_t counts = s->species[i].counts;
  const char *header = counts == PP_NO_COLUMN ? NULL : view->table.columns[counts].name;
  return pp_header_has(view, c,
                       (const char *[]){view->reader->model->species[i].name,
                                        header && *header ? header : NULL, NULL});
}

static bool names_a_species(const pp_table_view *view, size_t c, const pp_table_sources *s) {
  for (size_t i = 0; i < pp_proper_species(view->reader->model); i++)
    if (is_named_after(view, c, s, i)) return true;
  return false;
}

/* "predator age (days)" and "day_predator_fed" say something else of a species. */
static bool is_covariate(const pp_table_view *view, size_t c, const pp_table_sources *s) {
  for (size_t i = 0; i < pp_proper_species(view->reader->model); i++) {
    const size_t counts = s->species[i].counts;
    const char *own = counts == PP_NO_COLUMN ? NULL : view->table.columns[counts].name;
    if (is_named_after(view, c, s, i) &&
        pp_is_time_of(view->table.columns[c].name, view->reader->model->species[i].name,
                      own ? own : ""))
      return false;
  }
  return names_a_species(view, c, s);
}

static bool share_a_time_word(const pp_table_view *view, size_t a, size_t b) {
  for (const char *const *word = PP_TIME_NAMES; *word; word++) {
    const char *words[] = {*word, NULL};
    if (pp_header_has(view, a, words) && pp_header_has(view, b, words)) return true;
  }
  return false;
}

static bool units_agree(const pp_table_view *view, size_t a, size_t b) {
  const pp_time_unit first = pp_column_time_unit(view, a);
  const pp_time_unit second = pp_column_time_unit(view, b);
  return view->table.columns[a].dates == view->table.columns[b].dates &&
         (!first || !second || first == second);
}

static time_columns list_time_columns(pp_table_view *view, const pp_table_sources *s) {
  time_columns found = {0};
  for (size_t c = 0; c < view->table.column_count; c++) {
    if (c == s->time) found.columns[found.count++] = c;
    if (c == s->time || !pp_has_numbers(view, c)) continue;
    const char *header = view->table.columns[c].name;
    const bool twin = are_twins(view, s->time, c);
    if (!twin && (!pp_header_has(view, c, PP_TIME_NAMES) || pp_has_word(header, "per"))) continue;
    const bool named = names_a_species(view, c, s);
    const bool timelike = twin || pp_holds_times(view, c);
    if (!timelike) {
      found.notable[c] = named;
      continue;
    }
    const bool restated = pp_restates(view, s->time, c);
    found.notable[c] = (twin || named || !restated) && !pp_same_values(view, s->time, c);
    if (!restated && units_agree(view, s->time, c) && (twin || !is_covariate(view, c, s)) &&
        (twin || named || pp_names_time(header) || share_a_time_word(view, s->time, c)))
      found.columns[found.count++] = c;
  }
  return found;
}

/* Whether each column of times comes after its counts, as in prey,time,predator,time. */
static bool times_trail(const pp_table_view *view, const time_columns *found,
                        const pp_table_sources *s) {
  bool numbers_before = false;
  for (size_t c = 0; c < found->columns[0]; c++) {
    if (!view->table.columns[c].numbers) continue;
    for (size_t i = 0; i < pp_proper_species(view->reader->model); i++)
      if (s->species[i].counts == c || is_named_after(view, c, s, i)) return true;
    numbers_before = true;
  }
  for (size_t c = found->columns[found->count - 1] + 1; c < view->table.column_count; c++)
    if (view->table.columns[c].numbers) return false;
  return numbers_before;
}

/* For time,time,prey,predator: the second column of counts has the second column of times. */
static size_t times_by_rank(const pp_table_view *view, const time_columns *found,
                            const pp_table_sources *s, size_t counts) {
  size_t rank = 0;
  size_t observed = 0;
  for (size_t i = 0; i < pp_proper_species(view->reader->model); i++) {
    rank += s->species[i].counts < counts;
    observed += s->species[i].counts != PP_NO_COLUMN;
  }
  if (observed != found->count) rank = counts - found->columns[found->count - 1] - 1;
  return rank < found->count && are_twins(view, found->columns[0], found->columns[1])
             ? found->columns[rank]
             : s->time;
}

/* The column of times that is named after the species, or else the one that stands beside its
 * counts. */
static size_t own_times(const pp_table_view *view, const time_columns *found,
                        const pp_table_sources *s, size_t i) {
  const size_t *columns = found->columns;
  const size_t counts = s->species[i].counts;
  for (size_t k = 0; k < found->count; k++)
    if (is_named_after(view, columns[k], s, i)) return columns[k];
  if (columns[found->count - 1] - columns[0] == found->count - 1)
    return times_by_rank(view, found, s, counts);
  const bool trailing = times_trail(view, found, s);
  size_t k = 0;
  while (k + 1 < found->count && columns[k + !trailing] < counts) k++;
  return columns[k];
}

static void warn_of_unused(pp_table_view *view, const time_columns *found,
                           const pp_table_sources *s) {
  const size_t n = pp_proper_species(view->reader->model);
  for (size_t c = 0; c < view->table.column_count; c++) {
    bool unused = found->notable[c] || c == s->time;
    for (size_t i = 0; i < n; i++)
      unused &= s->species[i].counts == PP_NO_COLUMN || s->species[i].time != c;
    if (!unused) continue;
    const size_t other = c == s->time ? found->columns[c == found->columns[0]] : s->time;
    pp_warn(view->reader, "data_left_out",
            "Column %zu seems to hold times too, and was not used. To use it, give time a column "
            "for each observed species, as in time=%zu,%zu.",
            c + 1, (c < other ? c : other) + 1, (c < other ? other : c) + 1);
  }
}

void pp_assign_times(pp_table_view *view, const char *given, pp_table_sources *s) {
  const size_t n = pp_proper_species(view->reader->model);
  for (size_t i = 0; i < n; i++) s->species[i].time = s->time;
  const bool header = given && pp_find_named_column(view, given) != PP_NO_COLUMN;
  if (given && !header && strchr(given, ',')) {
    assign_listed(view, given, s);
    return;
  }
  const time_columns found = list_time_columns(view, s);
  size_t own[PP_MAX_SPECIES];
  bool first_kept = false;
  for (size_t i = 0; i < n; i++) {
    const bool observed = s->species[i].counts != PP_NO_COLUMN;
    own[i] = observed && found.count > 1 ? own_times(view, &found, s, i) : s->time;
    first_kept |= observed && own[i] == s->time;
  }
  for (size_t i = 0; i < n; i++) {
    if (own[i] == s->time ||
        (given && !(header && pp_column_is(view, own[i], given, PP_AS_PREFIX))))
      continue;
    /* In day,prey,predator,time, the last column must not take the place of the days for both. */
    if (!first_kept && !share_a_time_word(view, s->time, own[i]) &&
        !is_named_after(view, own[i], s, i))
      continue;
    s->species[i].time = own[i];
    s->time_guessed |= !are_twins(view, s->time, own[i]);
  }
  warn_of_unused(view, &found, s);
}
