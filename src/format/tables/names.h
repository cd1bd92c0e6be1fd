/* What the words of a header say. */
#ifndef PREDPREY_NAMES_H
#define PREDPREY_NAMES_H

#include "buffer.h"

enum { PP_LONGEST_HEADER = 1024 }; /* bytes that are searched for a word */

/* The headers of times, the likeliest first, and then NULL. */
extern const char *const PP_TIME_NAMES[];

/* How closely a header matches a name. Each kind includes those before it. */
typedef enum {
  PP_EXACT,
  PP_WITH_UNIT, /* "time (d)", "prey/ml" */
  PP_AS_PREFIX, /* "time_searching", "prey/predator" */
} pp_match;

bool pp_header_is(const char *header, const char *name, pp_match match);
/* Whether the word is in the text, in either case, with no letter next to it. */
bool pp_has_word(const char *text, const char *word);
/* Whether the header is one of PP_TIME_NAMES, with a unit or without. */
bool pp_names_time(const char *header);
/* Whether the text has no words but those of units. */
bool pp_is_unit(const char *text);

/* Whether a header has no words but those of times, of their units, and of these two texts. */
bool pp_is_time_of(const char *header, const char *name, const char *other);

typedef enum {
  PP_NO_UNIT,
  PP_SECONDS,
  PP_MINUTES,
  PP_HOURS,
  PP_DAYS,
  PP_WEEKS,
  PP_MONTHS,
  PP_YEARS,
  PP_GENERATIONS
} pp_time_unit;

/* The first that the text mentions. It may be NULL. */
pp_time_unit pp_time_unit_in(const char *text);

#endif
