#include "cell.h"

#include <math.h>
#include <string.h>

bool pp_cell_is_missing(const char *cell) {
  static const char *const WORDS[] = {"",     "NA", "N/A",    "#N/A",   "NaN", "null",
                                      "None", "-",  "\u2013", "\u2014", ".",   "?"};
  for (size_t k = 0; k < PP_COUNT(WORDS); k++)
    if (pp_same_name(cell, WORDS[k])) return true;
  return false;
}

static size_t digits_at(const char *text) { return strspn(text, "0123456789"); }

bool pp_cell_number(const char *cell, char decimal, double *value) {
  const size_t minus = pp_minus_length(cell);
  const char *at = cell + minus + (*cell == '+');
  char plain[PP_LONGEST_NUMBER + 1];
  size_t length = 0;
  if (strnlen(at, sizeof plain) == sizeof plain) return false;
  bool may_group = *at != '0' && digits_at(at) >= 1 && digits_at(at) <= 3;
  while (*at) {
    size_t separator = pp_blank_length(at);
    if (*at == '\'' || (*at == (decimal == '.' ? ',' : '.'))) separator = 1;
    if (separator && (!may_group || digits_at(at + separator) != 3)) return false;
    at += separator;
    may_group = may_group && pp_is_digit(*at);
    plain[length++] = (char)(*at == decimal ? '.' : *at);
    at++;
  }
  plain[length] = '\0';
  double size = 0;
  if (!length || pp_scan_decimal(plain, &size) != length) return false;
  *value = minus ? -size : size;
  return isfinite(*value);
}

/* Reads a separator and two digits, if they are next. */
static int field(const char **at, const char *separators, int fallback) {
  if (!**at || !strchr(separators, **at) || digits_at(*at + 1) != 2) return fallback;
  *at += 3;
  return ((*at)[-2] - '0') * 10 + (*at)[-1] - '0';
}

int pp_days_in_year(int year) {
  return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

bool pp_cell_date(const char *cell, double *year) {
  static const int DAYS_BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
  if (digits_at(cell) != 4) return false;
  int whole = 0;
  for (int k = 0; k < 4; k++) whole = whole * 10 + *cell++ - '0';
  const int leap = pp_days_in_year(whole) - 365;
  const int month = field(&cell, "-/", 0);
  const int day = field(&cell, "-/", 1);
  const int hour = field(&cell, "T ", 0);
  const int minute = field(&cell, ":", 0);
  const int second = field(&cell, ":", 0);
  double fraction = 0;
  if (*cell == '.' && cell[-3] == ':' && pp_is_digit(cell[1]))
    for (double unit = 1; pp_is_digit(*++cell);) fraction += (*cell - '0') * (unit /= 10);
  const double zone = *cell == '-' ? 60 : -60;
  double seconds = 3600.0 * hour + 60.0 * minute + second;
  seconds += fraction + zone * 60 * field(&cell, "+-", 0);
  seconds += zone * field(&cell, ":", 0);
  if (cell[*cell == 'Z'] || month < 1 || month > 12 || day < 1 ||
      day > DAYS_BEFORE[month] - DAYS_BEFORE[month - 1] + (month == 2 && leap) || hour > 24 ||
      minute > 59 || second > 60)
    return false;
  *year = whole +
          (DAYS_BEFORE[month - 1] + (month > 2 && leap) + day - 1 + seconds / 86400) / (365 + leap);
  return true;
}

bool pp_cell_clock(const char *cell, double *day) {
  const size_t digits = digits_at(cell);
  if (digits < 1 || digits > 2) return false;
  int hour = 0;
  while (pp_is_digit(*cell)) hour = hour * 10 + *cell++ - '0';
  const int minute = field(&cell, ":", -1);
  const int second = field(&cell, ":", 0);
  cell = pp_skip_blanks(cell);
  const bool afternoon = pp_same_name(cell, "PM");
  if (*cell && (hour > 12 || !(afternoon || pp_same_name(cell, "AM")))) return false;
  if (*cell) hour = hour % 12 + (afternoon ? 12 : 0);
  *day = (3600.0 * hour + 60.0 * minute + second) / 86400;
  return minute >= 0 && minute < 60 && second < 60 && *day <= 1;
}
