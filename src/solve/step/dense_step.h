/* Evaluates the polynomial of a step, and finds its roots, turns and integral. Most of these
 * functions are declared in solve.h. */
#ifndef PREDPREY_DENSE_STEP_H
#define PREDPREY_DENSE_STEP_H

#include <predprey/solve.h>

/* The coordinate of species i at shares of theta. */
void pp_step_sample_shares(const pp_dense_step *step, size_t i, const double *shares, size_t count,
                           double theta, double *coordinates);

/* Where any polynomial turns in (0, end), ascending; `end` is at most 1. */
size_t pp_polynomial_turns(const double *c, size_t degree, double end, double *thetas);

#endif
