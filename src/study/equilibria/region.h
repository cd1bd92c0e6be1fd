/* Guesses the region in which equilibria are wanted: from 0 up for a population, whose negative
 * equilibria mean nothing, and everywhere for any other variable. */
#ifndef PREDPREY_REGION_H
#define PREDPREY_REGION_H

#include <predprey/analysis.h>

/* From 0 for populations, and otherwise unbounded, but for the sides of `given` that are not NaN.
 * `given` may be NULL. False on a halt. */
bool pp_choose_region(pp_context *context, const pp_problem *problem, const pp_state_box *given,
                      pp_state_box *region);

#endif
