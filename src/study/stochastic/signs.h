/* The signs that formulas take while no population is negative. */
#ifndef PREDPREY_SIGNS_H
#define PREDPREY_SIGNS_H

#include <predprey/model.h>

#include "bounds.h"

/* A set of these. A formula that is always 0 has neither. */
enum { PP_POSITIVE = 1, PP_NEGATIVE = 2, PP_EITHER_SIGN = 3 };

/* The tape may grow between calls. */
typedef struct {
  const pp_problem *problem;
  const pp_tape *tape;
  pp_range *ranges;
  double *values;
  size_t known; /* the nodes that have their ranges */
} pp_signs;

/* Those that its bounds leave possible. */
unsigned pp_possible_signs(pp_signs *signs, pp_ref node);
/* A time at which it has this sign for about the starting populations, found by bounds so that a
 * short pulse is not missed. INFINITY if there seems to be none. */
double pp_time_of_sign(pp_signs *signs, pp_ref node, unsigned sign);
/* Where the bounds leave both, those that it is seen to take at many states and times. */
unsigned pp_signs_taken(pp_signs *signs, pp_ref node);

#endif
