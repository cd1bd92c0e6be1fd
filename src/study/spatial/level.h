/* One run of `auto`: a grid, and a tolerance for its steps. */
#ifndef PREDPREY_LEVEL_H
#define PREDPREY_LEVEL_H

#include "spatial_solution.h"

typedef struct {
  size_t cells[2];
  pp_lean lean;
  double tolerance;
  /* By frame, the longest step on the way to it: the most that the run may take, and afterwards the
   * most that it took where accuracy or a stop decided. */
  double *longest;

  pp_film film;
  pp_spatial_fault refused;
  double roughness[2]; /* the error of interpolating a frame along each axis, as a share */
  double start_roughness;
  bool hides; /* a pattern that would grow, but is too fine for the grid */
  double work;
  double capped; /* the share of its steps whose length stability set */
} pp_level;

/* False on a halt. If the run has no hope of ending within the work limit, it halts early, and the
 * film's `reached` is how far it would get. */
bool pp_run_level(pp_studio *studio, pp_level *level);

#endif
