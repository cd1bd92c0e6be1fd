/* The statistics that a sweep can return for each species of each run. */
#ifndef PREDPREY_STATISTICS_H
#define PREDPREY_STATISTICS_H

#include <predprey/sweep.h>

#include "tally.h"

/* Adds what the statistic needs to what the runs will tally. */
void pp_request_statistic(pp_statistic which, pp_tally_request *request);

/* The statistic of species i, for a run that has values and was tallied from the time `from`. NaN
 * if it stopped before that. */
double pp_statistic_value(pp_statistic which, const pp_run *run, size_t i, double from);

#endif
