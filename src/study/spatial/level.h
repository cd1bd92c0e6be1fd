/* One level of refinement: a run on one grid, with one tolerance for its steps. */
#ifndef PREDPREY_LEVEL_H
#define PREDPREY_LEVEL_H

#include "spatial_solution.h"

typedef struct {
  size_t cells[2];
  pp_lean lean;
  double tolerance;
  /* A step size for each frame. Before the run, it limits the steps on the way to that frame.
   * Afterwards it is the longest that was taken, or INFINITY if stability had set that. */
  double *longest;

  pp_spatial_solution solution;
  pp_spatial_fault refused;
  double roughness[2]; /* the error of interpolating a frame along each axis, as a share */
  double start_roughness;
  bool hides; /* there is a pattern that would grow, but is too fine for the grid */
  double work;
  double capped; /* the share of its steps whose length stability set */
} pp_level;

/* False on a halt. If the run is not going to end within the work limit, it halts early, and the
 * solution's `reached` is how far it would get. */
bool pp_run_level(pp_spatial_workspace *workspace, pp_level *level);

#endif
