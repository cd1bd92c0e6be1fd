/* Reading the small things that people type: UTF-8, decimal numbers, near misses of names.
 * Nothing here depends on the locale. All text is NUL-terminated. */
#ifndef PREDPREY_TEXT_H
#define PREDPREY_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PP_PRINTF(format_index, first) __attribute__((format(printf, format_index, first)))
#define PP_COUNT(array) (sizeof(array) / sizeof *(array))

/* The length of the UTF-8 sequence at `text`, and its code point; 0 if it is not a valid one. */
size_t pp_utf8_decode(const char *text, uint32_t *code);
/* Replaces, in place, each byte that is not part of valid UTF-8 with '?'. */
void pp_utf8_repair(char *text);

static inline bool pp_is_digit(char c) { return c >= '0' && c <= '9'; }
/* The length of the blank at `text`: white space, or a no-break or thin space. Else 0. */
size_t pp_blank_length(const char *text);
/* The length of the hyphen, minus sign or en dash at `text`. Else 0. */
size_t pp_minus_length(const char *text);
const char *pp_skip_blanks(const char *text);
/* Cuts the blanks from both ends, in place, and returns the new start. */
char *pp_trim(char *text);

/* Reads an unsigned decimal (12, .5, 1.5e-3, and "1e 3", whose plus became a space in a URL) and
 * returns its length, or 0 if there is none. A number too large for a double gives infinity, and
 * one that is not zero but too small gives NaN. */
size_t pp_scan_decimal(const char *text, double *value);
/* What to say of either. */
#define PP_OUT_OF_RANGE "is outside the range of a double. Send 0, or a size from 1e-308 to 1e308"

/* Reads true or false, 1 or 0, yes or no, on or off. False if the text is none of them. */
bool pp_scan_flag(const char *text, bool *value);

/* Equality that ignores the case of ASCII letters. */
bool pp_same_name(const char *a, const char *b);
/* Equal for names that are the same in that sense. */
uint32_t pp_hash_name(const char *name, size_t length);

/* Finds the name that a mistyped one was meant to be: offer each candidate, then read `best`. */
typedef struct {
  const char *typed;
  const char *best;
  size_t distance;
} pp_nearest;

void pp_nearest_offer(pp_nearest *nearest, const char *candidate);
/* Whether `best` is worth suggesting: about a third of its letters or fewer differ. */
bool pp_nearest_is_near(const pp_nearest *nearest);

#endif
