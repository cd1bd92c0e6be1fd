/* The warnings for how a run ended, on every route that makes runs. */
#ifndef PREDPREY_ENDINGS_H
#define PREDPREY_ENDINGS_H

#include "call.h"

#include <predprey/solve.h>

typedef struct {
  pp_ending ending;
  double t;
  int digits;         /* to which t is known */
  const char *fault;  /* with PP_UNDEFINED: what the equations met */
  const char *advice; /* a sentence to add, or NULL */
} api_ending;

/* Warns unless the run ended well, or was stopped as asked. */
void api_warn_of_ending(api_call *call, const api_ending *end);

/* The same for many runs. `counts` has how many had each ending; PP_HALTED stands for a run's share
 * of the work limit. */
void api_warn_of_endings(api_call *call, const size_t *counts, size_t runs);

/* The same for a run that was followed only to see where it goes. */
void api_warn_of_lost_run(api_call *call, const api_ending *end);

#endif
