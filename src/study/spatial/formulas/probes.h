/* Samples of the formulas of place, crowded where bounds say that they may hide something. Two
 * grids that both miss a narrow patch would agree, so a grid must first show what these found. */
#ifndef PREDPREY_PROBES_H
#define PREDPREY_PROBES_H

#include "kinetics.h"

typedef struct {
  size_t count;
  double (*places)[2];
  size_t width; /* of a probe's values: the kinetics' ground, then the starts */
  double *values;
} pp_probes;

/* False on a halt. */
bool pp_probe(pp_context *context, const pp_kinetics *kinetics, pp_probes *probes);

#endif
