/* Runs with the same fixed steps, side by side in vector lanes. */
#ifndef PREDPREY_LANES_H
#define PREDPREY_LANES_H

#include "tally.h"

/* The fixed-step methods, without events. */
bool pp_lanes_can_run(const pp_problem *problem, const pp_options *options);

/* Tallies the runs, except those that stop being finite, need Newton's method, or have other
 * coordinates than the first. False on a halt. */
bool pp_run_lanes(pp_context *context, const double *fixed, const pp_options *options,
                  const pp_tally_request *request, pp_run **runs, size_t count);

#endif
