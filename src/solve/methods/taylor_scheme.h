/* The lanes in which the Taylor scheme steps several runs at once.
 *
 * Each run's stepper points to one lane. When the scheme answers PP_STEP_WAITING, the run has been
 * loaded there. Once all runs wait, their owner advances the lanes, and asks again for the steps of
 * those that are ready. */
#ifndef PREDPREY_TAYLOR_SCHEME_H
#define PREDPREY_TAYLOR_SCHEME_H

#include "scheme.h"

typedef struct pp_series_lanes pp_series_lanes;

/* The most lanes that are worth having. */
size_t pp_most_series_lanes(void);

/* For runs of this family, which must outlive the lanes. NULL on a halt. */
pp_series_lanes *pp_series_lanes_new(pp_context *context, const pp_family *family, size_t count);
/* NULL is allowed. */
void pp_series_lanes_free(pp_series_lanes *lanes);
struct pp_series_lane *pp_series_lane_at(pp_series_lanes *lanes, size_t index);

/* Begins a batch of runs. All have the same order of series, which suits the least tolerance. */
void pp_series_lanes_begin(pp_series_lanes *lanes, double least_rtol);

/* Steps until some of the waiting runs have a step for their drivers. Returns their lanes, a bit
 * each, or 0 if no run waits. */
unsigned pp_series_lanes_advance(pp_series_lanes *lanes);

#endif
