/* One axis of a chart: its range, its round ticks, and the position of a value on it. */
#ifndef PREDPREY_AXIS_H
#define PREDPREY_AXIS_H

#include "number.h"

typedef struct {
  const char *label;
  double min, max; /* an empty range (min > max, or NaN) gets a default */
  bool log;
  bool exact; /* keep the range, rather than widen it to round ticks */
} pp_axis;

/* An axis with an empty range. */
pp_axis pp_axis_new(const char *label, bool log);
/* Widens the range to the values that can be shown: finite, and positive on a log axis. */
void pp_axis_include(pp_axis *axis, const double *values, size_t count);

enum { PP_MAX_TICKS = 48 };

typedef struct {
  size_t count;
  double values[PP_MAX_TICKS];
  pp_number_text labels[PP_MAX_TICKS];
  size_t longest_label;
} pp_ticks;

/* Chooses about `wanted` ticks, and settles the axis's range. */
void pp_axis_fit(pp_axis *axis, int wanted, pp_ticks *ticks);
/* 0 at min and 1 at max. NaN for a value that cannot be shown. */
double pp_axis_share(const pp_axis *axis, double value);

#endif
