/* Tau-leaping: many events at once, for the reactions that change only abundant species. The others
 * stay exact, by thinning: a leap ends at their next candidate, which is kept or not by the rates
 * there. */
#ifndef PREDPREY_TAU_LEAP_H
#define PREDPREY_TAU_LEAP_H

#include "ssa.h"

/* Moves the run on, to `stop` at most. The workspace must have the rates at its state. False, with
 * the run where it was, if no leap that is accurate would also be quicker than its events. */
bool pp_leap(pp_ssa *ssa, double stop);

#endif
