#include "names.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

const char *const PP_TIME_NAMES[] = {"time",  "t",    "year",  "date",       "day",
                                     "month", "week", "years", "days",       "months",
                                     "weeks", "hour", "hours", "generation", NULL};

static const char *const TIME_UNITS[] = {
    [PP_SECONDS] = "s sec second", [PP_MINUTES] = "min minute",        [PP_HOURS] = "h hr hour",
    [PP_DAYS] = "d day",           [PP_WEEKS] = "w wk week",           [PP_MONTHS] = "mo month",
    [PP_YEARS] = "a y yr year",    [PP_GENERATIONS] = "gen generation"};
static const char AROUND_TIMES[] = "in elapsed number no ad ce utc iso";
static const char AROUND_COUNTS[] =
    "n no nr num number count total mean avg density abundance population pop size "
    "biomass ind indiv individual animal cell cfu pelt head unit x k e hundred thousand million "
    "per in of sq l ml ul µl μl cc liter litre mm cm m km mm² cm² m² km² cm³ m³ ha hectare acre "
    "ug µg μg mg g kg ton tonne plot trap sample leaf plant ×";
static const char OTHER_UNITS[] = "c f °c °f deg degc ppm percent yyyy dd hh text";

static bool is_letter(char c) { return (c & 0x80) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

bool pp_has_word(const char *text, const char *word) {
  const size_t length = strlen(word);
  for (const char *at = text; *at && at - text < PP_LONGEST_HEADER; at++)
    if ((at == text || !is_letter(at[-1])) && strncasecmp(at, word, length) == 0 &&
        !is_letter(at[length]) && !(pp_is_digit(word[length - 1]) && pp_is_digit(at[length])))
      return true;
  return false;
}

enum { LONGEST_UNIT = 63 };

/* Takes the next run of letters, without the s of a plural. False at the end of the text. */
static bool next_word(const char **at, const char *end, char *word) {
  while (*at < end && !is_letter(**at)) ++*at;
  size_t length = 0;
  while (*at < end && is_letter(**at)) word[length++] = *(*at)++;
  if (length > 2 && (word[length - 1] | 0x20) == 's') length--;
  word[length] = '\0';
  return length;
}

static pp_time_unit time_unit(const char *word) {
  for (size_t unit = PP_SECONDS; unit < PP_COUNT(TIME_UNITS); unit++)
    if (pp_has_word(TIME_UNITS[unit], word)) return (pp_time_unit)unit;
  return PP_NO_UNIT;
}

pp_time_unit pp_time_unit_in(const char *text) {
  if (!text) return PP_NO_UNIT;
  char word[LONGEST_UNIT + 1];
  pp_time_unit unit = PP_NO_UNIT;
  for (const char *end = text + strnlen(text, LONGEST_UNIT); !unit && next_word(&text, end, word);)
    unit = time_unit(word);
  return unit;
}

static bool has_only_units(const char *text, bool times, bool counts) {
  const char *end = text + strnlen(text, LONGEST_UNIT);
  if (*end) return false;
  for (char word[LONGEST_UNIT + 1]; next_word(&text, end, word);)
    if (!(times && (time_unit(word) || pp_has_word(AROUND_TIMES, word))) &&
        !(counts && pp_has_word(AROUND_COUNTS, word)) &&
        !(times && counts && pp_has_word(OTHER_UNITS, word)))
      return false;
  return true;
}

bool pp_is_unit(const char *text) { return has_only_units(text, true, true); }

bool pp_is_time_of(const char *header, const char *name, const char *other) {
  const char *end = header + strnlen(header, LONGEST_UNIT);
  for (char word[LONGEST_UNIT + 1]; next_word(&header, end, word);) {
    char plural[LONGEST_UNIT + 2];
    snprintf(plural, sizeof plural, "%ss", word);
    if (!has_only_units(word, true, false) && !pp_names_time(word) &&
        !pp_has_word(
            "of for sample sampling sampled census observation obs survey count measurement",
            word) &&
        !pp_has_word(name, word) && !pp_has_word(name, plural) && !pp_has_word(other, word) &&
        !pp_has_word(other, plural))
      return false;
  }
  return !*end;
}

bool pp_header_is(const char *header, const char *name, pp_match match) {
  const size_t length = strlen(name);
  if (!header || strncasecmp(header, name, length) != 0) return false;
  const char *rest = header + length;
  if (!*rest) return true;
  if (match == PP_EXACT || !strchr(" ([_/", *rest)) return false;
  if (match == PP_AS_PREFIX) return true;
  const char *const *time = PP_TIME_NAMES;
  while (*time && !pp_same_name(*time, name)) time++;
  return !strchr(rest, '%') && has_only_units(rest, *time, !*time);
}

bool pp_names_time(const char *header) {
  const char *const *name = PP_TIME_NAMES;
  while (*name && !pp_header_is(header, *name, PP_WITH_UNIT)) name++;
  return *name;
}
