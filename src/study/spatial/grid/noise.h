/* A start's roughness: a smooth random field between -1 and 1 that depends only on the seed, the
 * species and the region, so that every grid samples the same one. */
#ifndef PREDPREY_NOISE_H
#define PREDPREY_NOISE_H

#include "grid.h"

/* How many bumps it has along an axis. */
size_t pp_noise_bumps(const pp_region *region, size_t axis);

/* Multiplies a plane by 1 + noise times the field. False on a halt. */
bool pp_add_noise(pp_context *context, const pp_spatial_request *request, size_t species,
                  const pp_grid *grid, double *plane);

#endif
