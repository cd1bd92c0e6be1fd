/* Records the frames of a spatial run, and compares two runs. */
#ifndef PREDPREY_SPATIAL_SOLUTION_H
#define PREDPREY_SPATIAL_SOLUTION_H

#include "discretisation.h"
#include "resolution.h"

/* What all runs of a request share. */
typedef struct {
  pp_context *context;
  const pp_kinetics *kinetics;
  pp_finest finest;
  pp_discretisation output; /* the grid of the request's points */
  double *t;                /* of the frames */
} pp_spatial_workspace;

/* An empty solution with room for all frames. False on a halt. */
bool pp_solution_init(const pp_spatial_workspace *workspace, pp_spatial_solution *solution);
/* Empties it for a run on this grid. */
void pp_solution_rewind(pp_spatial_solution *solution, const pp_grid *grid);

/* Carries out the jumps that are due at t, and if `framed`, records the next frame. Returns whether
 * the run can go on: if not, the solution has its ending, or the context is halted. */
bool pp_solution_arrive(pp_spatial_workspace *workspace, pp_spatial_solution *solution,
                        pp_discretisation *discretisation, double *state, double t,
                        pp_due_jumps due, bool framed);

/* What a species' errors in a frame are a share of: its peak there, but at least a tenth of the
 * greatest so far, which this updates. */
static inline double pp_solution_scale(double peak, double *greatest) {
  *greatest = pp_max(*greatest, peak);
  return pp_max(pp_max(peak, *greatest / 10), PP_FULL_PRECISION);
}

/* The largest difference in the frames that both have, as a share of the second's scales. *first is
 * when it first passes `threshold`, or NaN. */
double pp_solution_gap(const pp_spatial_workspace *workspace, const pp_spatial_solution *solution,
                       const pp_spatial_solution *truth, double threshold, double *first);

/* Two runs in which a population has all but died out are close, though a finer grid might keep it
 * alive. This is how large its error could be, in the same shares, judging by how much the two
 * differ in its logarithm. */
double pp_solution_extinction_doubt(const pp_spatial_workspace *workspace,
                                    const pp_spatial_solution *coarse,
                                    const pp_spatial_solution *fine);

#endif
