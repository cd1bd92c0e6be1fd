#include "text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t pp_utf8_decode(const char *text, uint32_t *code) {
  static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (const unsigned char *)text;
  *code = bytes[0];
  if (bytes[0] < 0x80) return 1;
  if (bytes[0] < 0xc0 || bytes[0] > 0xf4) return 0;
  const size_t length = 2U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
  uint32_t value = bytes[0] & (0x7fU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xc0) != 0x80) return 0;
    value = value << 6 | (bytes[i] & 0x3fU);
  }
  if (value < SMALLEST[length] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000)) return 0;
  *code = value;
  return length;
}

void pp_utf8_repair(char *text) {
  uint32_t code = 0;
  while (*text) {
    const size_t length = pp_utf8_decode(text, &code);
    if (!length) *text++ = '?';
    text += length;
  }
}

size_t pp_blank_length(const char *text) {
  if ((unsigned char)*text < 0x80) return *text == ' ' || (*text >= '\t' && *text <= '\r');
  uint32_t code = 0;
  const size_t length = pp_utf8_decode(text, &code);
  const bool blank =
      code == 0xa0 || (code >= 0x2002 && code <= 0x200b) || code == 0x202f || code == 0xfeff;
  return blank ? length : 0;
}

size_t pp_minus_length(const char *text) {
  uint32_t code = 0;
  const size_t length = pp_utf8_decode(text, &code);
  return code == '-' || code == 0x2212 || code == 0x2013 ? length : 0;
}

const char *pp_skip_blanks(const char *text) {
  for (size_t length = 0; (length = pp_blank_length(text));) text += length;
  return text;
}

char *pp_trim(char *text) {
  enum { LONGEST_BLANK = 3 };
  text += pp_skip_blanks(text) - text;
  char *end = text + strlen(text);
  for (size_t back = 1; back <= LONGEST_BLANK && back <= (size_t)(end - text); back++) {
    if (pp_blank_length(end - back) != back) continue;
    end -= back;
    back = 0;
  }
  *end = '\0';
  return text;
}

/* Reads "e-12" and returns its length, or 0. Absurd exponents saturate. */
static size_t scan_exponent(const char *text, long *exponent) {
  if (*text != 'e' && *text != 'E') return 0;
  const size_t minus = pp_minus_length(text + 1);
  const char *at = text + 1 + minus + (text[1] == '+' || text[1] == ' ');
  if (!pp_is_digit(*at)) return 0;
  long size = 0;
  for (; pp_is_digit(*at); at++)
    if (size < 100000000) size = size * 10 + (*at - '0');
  *exponent += minus ? -size : size;
  return (size_t)(at - text);
}

/* The value of the digits times a power of ten. `digits` has room for the exponent. */
static double scale_digits(char *digits, size_t count, size_t room, long exponent) {
  static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  /* Both factors are then exact, so one operation rounds correctly. */
  if (count <= 15 && (size_t)labs(exponent) < PP_COUNT(POWERS)) {
    double whole = 0;
    for (size_t k = 0; k < count; k++) whole = whole * 10 + (digits[k] - '0');
    return exponent < 0 ? whole / POWERS[-exponent] : whole * POWERS[exponent];
  }
  /* With no decimal point in the text, strtod reads the same in every locale. */
  snprintf(digits + count, room - count, "e%ld", exponent);
  const double value = strtod(digits, NULL);
  return value == 0 ? NAN : value;
}

size_t pp_scan_decimal(const char *text, double *value) {
  /* 768 digits decide the rounding of any double; later ones only matter by not being zero. */
  enum { KEPT = 780 };
  char digits[KEPT + 32];
  size_t count = 0;
  long exponent = 0;
  bool any = false;
  bool after_point = false;
  const char *at = text;
  for (; pp_is_digit(*at) || (*at == '.' && !after_point); at++) {
    if (*at == '.') {
      after_point = true;
      continue;
    }
    any = true;
    exponent -= after_point;
    if (count == KEPT) {
      exponent++;
      if (*at != '0') digits[KEPT - 1] = '1';
    } else if (count || *at != '0') {
      digits[count++] = *at;
    }
  }
  if (!any) return 0;
  at += scan_exponent(at, &exponent);
  *value = count ? scale_digits(digits, count, sizeof digits, exponent) : 0;
  return (size_t)(at - text);
}

static int folded(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }

bool pp_same_name(const char *a, const char *b) {
  for (; *a && folded(*a) == folded(*b); a++) b++;
  return !*a && !*b;
}

uint32_t pp_hash_name(const char *name, size_t length) {
  uint32_t hash = 2166136261U; /* FNV-1a */
  for (size_t k = 0; k < length; k++) hash = (hash ^ (unsigned char)folded(name[k])) * 16777619U;
  return hash ^ hash >> 16;
}

bool pp_scan_flag(const char *text, bool *value) {
  static const char *const WORDS[] = {"false", "true", "0", "1", "no", "yes", "off", "on"};
  for (size_t k = 0; k < PP_COUNT(WORDS); k++) {
    if (!pp_same_name(text, WORDS[k])) continue;
    *value = k % 2;
    return true;
  }
  return false;
}

/* Edits between the first bytes of two names, or `enough` if their lengths alone differ by that.
 * Swapping two neighbours is one edit. */
static size_t edit_distance(const char *a, const char *b, size_t enough) {
  enum { COMPARED = 32 };
  const size_t rows = strnlen(a, COMPARED);
  const size_t columns = strnlen(b, COMPARED);
  if ((rows > columns ? rows - columns : columns - rows) >= enough) return enough;
  size_t cost[COMPARED + 1][COMPARED + 1];
  for (size_t i = 0; i <= rows; i++) cost[i][0] = i;
  for (size_t j = 0; j <= columns; j++) cost[0][j] = j;
  for (size_t i = 1; i <= rows; i++) {
    for (size_t j = 1; j <= columns; j++) {
      size_t best = cost[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1]));
      if (cost[i - 1][j] < best) best = cost[i - 1][j] + 1;
      if (cost[i][j - 1] < best) best = cost[i][j - 1] + 1;
      if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
          folded(a[i - 2]) == folded(b[j - 1]) && cost[i - 2][j - 2] < best)
        best = cost[i - 2][j - 2] + 1;
      cost[i][j] = best;
    }
  }
  return cost[rows][columns];
}

void pp_nearest_offer(pp_nearest *nearest, const char *candidate) {
  /* An abbreviation ("midpoint", "rosenzweig") is as near as one slip of the finger. */
  const size_t room = strlen(candidate);
  const size_t length = strnlen(nearest->typed, room + 1);
  const bool part = length >= 4 && length <= room && strstr(candidate, nearest->typed);
  size_t distance =
      edit_distance(nearest->typed, candidate, nearest->best ? nearest->distance : SIZE_MAX);
  if (part && distance) distance = 1;
  if (nearest->best && distance >= nearest->distance) return;
  nearest->best = candidate;
  nearest->distance = distance;
}

bool pp_nearest_is_near(const pp_nearest *nearest) {
  return nearest->best && nearest->distance <= (strlen(nearest->best) + 1) / 3;
}
