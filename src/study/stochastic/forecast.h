/* What the rest of a run will cost, found by leaping through a copy of it. */
#ifndef PREDPREY_FORECAST_H
#define PREDPREY_FORECAST_H

#include "ssa.h"

typedef struct {
  double work;
  bool leaps; /* it has so many events that `auto` would leap */
} pp_forecast;

/* From the workspace's run on, under the request's method. The run stays as it is. A long one is
 * extrapolated from its latest pace, with more care if that comes to more than is affordable. */
pp_forecast pp_look_ahead(const pp_ssa *ssa, double affordable);

#endif
