#include "axis.h"

#include "underflow.h"
#include "vector.h"

#include <float.h>
#include <math.h>

/* The ticks of a narrower one would lose digits to underflow. */
#define NARROWEST_AXIS 1e-305

pp_axis pp_axis_new(const char *label, bool log) {
  return (pp_axis){.label = label, .min = INFINITY, .max = -INFINITY, .log = log};
}

void pp_axis_include(pp_axis *axis, const double *values, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (!isfinite(values[i]) || (axis->log && values[i] <= 0)) continue;
    axis->min = pp_min(axis->min, values[i]);
    axis->max = pp_max(axis->max, values[i]);
  }
}

/* The smallest of 1, 2 or 5 times a power of ten that is at least `rough`. */
static double round_step(double rough) {
  const double power = pow(10, floor(log10(rough)));
  const double ratio = rough / power / (1 + 1e-9);
  if (ratio > 2) return power * (ratio > 5 ? 10 : 5);
  return power * (ratio > 1 ? 2 : 1);
}

static void add_tick(pp_ticks *ticks, const pp_axis *axis, double value) {
  value = pp_round_digits(value, 14) + 0.0; /* and -0 becomes 0 */
  const double share = pp_axis_share(axis, value);
  if (!(share > -1e-6 && share < 1 + 1e-6) || ticks->count == PP_MAX_TICKS) return;
  ticks->values[ticks->count] = value;
  ticks->labels[ticks->count] = pp_rounded(value, 14);
  const size_t length = strlen(ticks->labels[ticks->count++].text);
  if (length > ticks->longest_label) ticks->longest_label = length;
}

static void fit_linear(pp_axis *axis, int wanted, pp_ticks *ticks) {
  const double step = round_step(axis->max / wanted - axis->min / wanted);
  const double first = floor(axis->min / step + 1e-9);
  const double last = ceil(axis->max / step - 1e-9);
  if (!axis->exact && !axis->log) {
    axis->min = pp_max(first * step, -DBL_MAX);
    axis->max = pp_min(last * step, DBL_MAX);
  }
  for (int k = 0; k <= (int)(last - first); k++) add_tick(ticks, axis, (first + k) * step);
}

static void fit_log(pp_axis *axis, int wanted, pp_ticks *ticks) {
  const double decades = log10(axis->max) - log10(axis->min);
  const int step = (int)round_step(pp_max(decades / wanted, 1));
  const int first = step * (int)floor(log10(axis->min) / step);
  const int last = step * (int)ceil(log10(axis->max) / step);
  if (!axis->exact) {
    axis->min = pp_max(pow(10, first), pp_min(axis->min, DBL_MIN));
    axis->max = pp_min(pow(10, last), DBL_MAX);
  }
  for (int power = first; power <= last; power += step) {
    add_tick(ticks, axis, pow(10, power));
    if (3 * (axis->exact ? decades : last - first) > wanted + 2) continue;
    add_tick(ticks, axis, 2 * pow(10, power));
    add_tick(ticks, axis, 5 * pow(10, power));
  }
}

void pp_axis_fit(pp_axis *axis, int wanted, pp_ticks *ticks) {
  ticks->count = ticks->longest_label = 0;
  wanted = (int)pp_min(pp_max(wanted, 2), 16);
  if (!(axis->min <= axis->max)) {
    axis->min = axis->log ? 0.1 : 0;
    axis->max = 1;
  }
  /* A range too narrow to label is shown as the constant that it nearly is. */
  const double size = pp_max(fabs(axis->min), fabs(axis->max));
  if (!(axis->max - axis->min > pp_max(size * 1e-11, axis->log ? 0 : NARROWEST_AXIS))) {
    const double margin = size == 0 ? 1 : pp_max(size / 10, NARROWEST_AXIS);
    if (axis->min != 0) axis->min = pp_max(axis->min - margin, axis->log ? DBL_TRUE_MIN : -DBL_MAX);
    axis->max = pp_min(axis->max + margin, DBL_MAX);
  }
  if (axis->log && (axis->max > 5 * axis->min || axis->max < PP_LEAST_WIDTH))
    fit_log(axis, wanted, ticks);
  else
    fit_linear(axis, wanted, ticks);
}

double pp_axis_share(const pp_axis *axis, double value) {
  if (!isfinite(value) || (axis->log && value <= 0)) return NAN;
  if (axis->log) return (log(value) - log(axis->min)) / (log(axis->max) - log(axis->min));
  return (value / 2 - axis->min / 2) / (axis->max / 2 - axis->min / 2); /* halves cannot overflow */
}
