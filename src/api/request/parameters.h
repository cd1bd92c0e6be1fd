/* Reads a call's parameters by name, ignoring letter case. A reader returns true, and sets its
 * result, only if the parameter is given and valid; so the result can hold the default beforehand.
 * Each parameter is read once. */
#ifndef PREDPREY_PARAMETERS_H
#define PREDPREY_PARAMETERS_H

#include "call.h"

/* Whether there is a value, read or not. */
bool api_given(const api_call *call, const char *name);

/* NULL when it is absent or blank. */
const api_parameter *api_take(api_call *call, const char *name);
const api_parameter *api_take_exact(api_call *call, const char *name);

bool api_is_number(const char *text);
/* Reads `text` as a number, or records a fault for `name`. */
bool api_parse_number(api_call *call, const char *name, const char *text, double *value);
/* The same for a whole number. With API_NO_MOST, absurd sizes saturate and meet a limit later. */
bool api_parse_count(api_call *call, const char *name, const char *text, size_t least, size_t most,
                     size_t *value);
#define API_NO_MOST ((size_t)1 << 60)

bool api_number(api_call *call, const char *name, double *value);
bool api_number_within(api_call *call, const char *name, double least, double most, double *value);
bool api_count(api_call *call, const char *name, size_t least, size_t most, size_t *value);
bool api_flag(api_call *call, const char *name, bool *value);

/* Finds `text` among the choices, which end in NULL, or records a fault for `name`. */
bool api_parse_choice(api_call *call, const char *name, const char *text,
                      const char *const *choices, size_t *index);
bool api_choice(api_call *call, const char *name, const char *const *choices, size_t *index);

typedef struct {
  double *values;
  size_t count;
} api_numbers;

/* Square brackets around the whole text are dropped, as when a list is pasted from MATLAB. */
bool api_split(api_call *call, const char *name, const char *text, char separator, pp_list *list);
bool api_parse_numbers(api_call *call, const char *name, const char *text, api_numbers *numbers);
/* A list may also come as its name repeated, with one item each time, which is how many clients
 * send an array. One value that is only repeated counts once, unless it comes `expected` times. */
const api_parameter *api_take_list(api_call *call, const char *name, size_t expected);
/* These expect no particular length. */
bool api_read_list(api_call *call, const char *name, pp_list *list);
bool api_read_numbers(api_call *call, const char *name, api_numbers *numbers);

/* Warns if the parameter is given. `reason` completes "x is ignored: ...". */
void api_ignore(api_call *call, const char *name, const char *reason);

/* Rejects the names that nothing has read, and returns whether the call can go on. The work limit
 * applies from here. */
bool api_accept(api_call *call);

#endif
