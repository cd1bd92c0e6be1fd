/* Finds the events inside each step: the stops and extinctions that cut it, and the peaks along it.
 */
#ifndef PREDPREY_EVENTS_H
#define PREDPREY_EVENTS_H

#include "stepper.h"

typedef struct {
  pp_event_kind kind; /* PP_EXTINCTION or PP_STOP */
  size_t species;
  double level;
  double theta;
} pp_crossing;

/* The earliest crossing in the step, if it has one. */
bool pp_find_crossing(const pp_dense_step *step, const pp_options *options, pp_crossing *crossing);
/* A condition that already holds at z, as it can at the start or after an extinction. */
bool pp_find_condition_met(const pp_system *system, const double *z, const pp_options *options,
                           pp_crossing *crossing);

/* Follows a value to its next extreme. A turn counts only once the value has moved back by more
 * than the noise, so that a settled run has no peaks. */
typedef struct {
  int direction; /* 1 rising, -1 falling, 0 not yet known */
  double best;
} pp_trend;

/* Returns whether the value became `best`. If the direction changed too, the old one was a peak. */
static inline bool pp_trend_follow(pp_trend *trend, double value, double noise) {
  const double change = value - trend->best;
  if (!(change * trend->direction > 0) && !(fabs(change) > noise)) return false;
  *trend = (pp_trend){change > 0 ? 1 : -1, value};
  return true;
}

/* The most extreme point of one species since its last peak. */
typedef struct {
  pp_trend trend;
  double t;
  pp_vector state;
  double largest; /* magnitude of z, over the whole run */
} pp_peak_candidate;

typedef struct {
  double noise; /* relative */
  pp_peak_candidate best[PP_MAX_SPECIES];
} pp_peak_finder;

void pp_peaks_start(pp_peak_finder *finder, const double *z, size_t n, double noise);
/* After a jump, which is no peak. */
void pp_peaks_restart(pp_peak_finder *finder, size_t i, double z);
/* False if the observer ends the run. */
bool pp_peaks_follow(pp_peak_finder *finder, const pp_dense_step *step,
                     const pp_observer *observer);

#endif
