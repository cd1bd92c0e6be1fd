/* Measures how narrow the peak or trough is that a probe lies in.
 *
 * A formula has a spike at a distance d if its value at the probe is beyond both its values at d
 * either side, and hardly further beyond those at 2 d. At a smooth peak the second excess is four
 * times the first, and at a kink twice; an edge or a slope has none. */
#ifndef PREDPREY_SPIKES_H
#define PREDPREY_SPIKES_H

#include "probes.h"

typedef struct {
  pp_context *context;
  const pp_kinetics *kinetics;
  const pp_probes *probes;
  pp_program nearby; /* evaluates the formulas near a probe */
  double *values;    /* of the nodes */
  pp_range *ranges;  /* likewise, at the probe: their widths are the rounding errors */
  double *rows;      /* the watched values at the probe, and at four points around it */
  const pp_probe_point *point;
} pp_spike_gauge;

/* With `frozen`, the switches of place keep the sides that they have at the probe, so only smooth
 * pulses show. Those of time always do. False on a halt. */
bool pp_spike_gauge_init(pp_context *context, const pp_kinetics *kinetics, const pp_probes *probes,
                         bool frozen, pp_spike_gauge *gauge);
void pp_spike_gauge_free(pp_spike_gauge *gauge);

/* Moves the gauge to a probe. Returns a hash of the sides that the switches of place have there. */
uint64_t pp_gauge_probe(pp_spike_gauge *gauge, const pp_probe_point *point);

/* The least distance along an axis, up to `longest`, at which a watched formula has a spike.
 * INFINITY if there is none. */
double pp_spike_reach(const pp_spike_gauge *gauge, size_t axis, double longest);

#endif
