/* Exact events at rates that change with time, by thinning (Lewis and Shedler). Candidate events
 * come at a rate that bounds the true one over a window of time, and each is kept with the ratio of
 * the two. */
#ifndef PREDPREY_THINNING_H
#define PREDPREY_THINNING_H

#include "ssa.h"

/* Moves the run on by some events or some time, to `stop` at most. The workspace must have the
 * rates at its state. False on a fault. */
bool pp_thin_events(pp_ssa *ssa, double stop);

#endif
