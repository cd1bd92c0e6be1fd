/* The formulas of place, sampled on a grid. */
#ifndef PREDPREY_TERRAIN_H
#define PREDPREY_TERRAIN_H

#include "averaging.h"

/* A border that runs between the points would cost an order of accuracy. So a point whose cell a
 * border cuts can stand for both sides, each with its share. */
typedef struct {
  double *ground;         /* a plane for each of the kinetics' ground */
  double *start;          /* follows it */
  pp_border_mix mix;      /* follows that; NULL where there are no borders */
  pp_spatial_fault fault; /* a start that is not finite */
} pp_terrain;

/* False on a halt. */
bool pp_terrain_sample(pp_context *context, const pp_kinetics *kinetics, const pp_grid *grid,
                       pp_lean lean, pp_terrain *terrain);
void pp_terrain_free(pp_context *context, pp_terrain *terrain);

#endif
