/* The formulas of place, sampled on a grid. */
#ifndef PREDPREY_TERRAIN_H
#define PREDPREY_TERRAIN_H

#include "averaging.h"
#include "probes.h"

/* A border that runs between the points would cost an order of accuracy. So a point whose cell a
 * border cuts can stand for both sides, each with its share. */
typedef struct {
  double *ground;         /* a plane for each of the kinetics' ground */
  double *start;          /* follows it */
  double *beyond;         /* the ground on the border's other side, or NULL */
  double *share;          /* of that side; negative at the request's own points */
  pp_spatial_fault fault; /* a start that is not finite */
} pp_terrain;

/* False on a halt. */
bool pp_terrain_sample(pp_context *context, const pp_kinetics *kinetics, const pp_grid *grid,
                       pp_lean lean, pp_terrain *terrain);
void pp_terrain_free(pp_context *context, pp_terrain *terrain);

/* Whether a probe found a value that the points around it give no hint of. */
bool pp_terrain_hides(pp_context *context, const pp_terrain *terrain, const pp_grid *grid,
                      const pp_probes *probes);

#endif
