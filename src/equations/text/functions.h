/* The functions and the logic of typed equations, in terms of the tape's operations. */
#ifndef PREDPREY_FUNCTIONS_H
#define PREDPREY_FUNCTIONS_H

#include "parser.h"

typedef struct {
  const char *name;
  size_t least, most; /* arguments */
  bool reserved;      /* nothing else may have its name */
  bool quoted;        /* its nodes do not show what was called, so the call is kept as text */
  pp_operation operation;
  pp_ref (*build)(pp_tape *tape, const pp_ref *arguments); /* if it is not that operation alone */
} pp_function;

/* NULL if there is none. */
const pp_function *pp_find_function(const pp_token *name);
/* What to write in place of a function that other tools have, as a phrase. NULL if the name is none
 * of those. */
const char *pp_foreign_function(pp_context *context, const pp_token *name);
const char *pp_nearest_function(const pp_token *name);

/* All of these return NO_NODE if an operand is. */

/* A function of more than three arguments takes them two at a time. */
pp_ref pp_call(pp_tape *tape, const pp_function *function, const pp_ref *arguments);
/* Straight lines through the points, and flat outside them. Undefined unless the xs ascend. */
pp_ref pp_interpolate(pp_tape *tape, pp_ref x, const pp_ref *xs, const pp_ref *ys, size_t count);

/* Each gives 1 or 0. `and` and `or` need their second operand only where it decides. */
pp_ref pp_compare(pp_tape *tape, int token_kind, pp_ref a, pp_ref b);
pp_ref pp_truth(pp_tape *tape, pp_ref a);
pp_ref pp_not(pp_tape *tape, pp_ref a);
pp_ref pp_and(pp_tape *tape, pp_ref a, pp_ref b);
pp_ref pp_or(pp_tape *tape, pp_ref a, pp_ref b);

#endif
