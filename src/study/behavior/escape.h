/* Proves by bounds that a run grows without bound, where it cannot be followed far enough to see
 * that: the steps of x' = x - cos(x) shrink as x grows. */
#ifndef PREDPREY_ESCAPE_H
#define PREDPREY_ESCAPE_H

#include <predprey/analysis.h>

/* If the run from `state` is sure to be unbounded, says so in `behavior`. `scale` has a size above
 * 0 for each variable. False on a halt. */
bool pp_prove_escape(pp_context *context, const pp_problem *problem, const bool *population,
                     const double *state, const double *scale, pp_behavior *behavior);

#endif
