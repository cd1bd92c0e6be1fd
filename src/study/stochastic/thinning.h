/* Exact events at rates that change with time (Lewis and Shedler): candidates come at a rate that
 * bounds the true one, and each is kept with the ratio of the two. */
#ifndef PREDPREY_CANDIDATES_H
#define PREDPREY_CANDIDATES_H

#include "ssa.h"

/* Moves the run on by some events or some time, to `stop` at most. The walker must have the rates
 * at its state. False on a flaw. */
bool pp_sift_candidates(pp_walker *walker, double stop);

#endif
