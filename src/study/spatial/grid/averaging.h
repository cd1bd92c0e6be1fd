/* Makes a grid's points stand for their cells where the formulas of place are not smooth: at
 * borders, walls, and the seam of a ring. */
#ifndef PREDPREY_AVERAGING_H
#define PREDPREY_AVERAGING_H

#include "sampler.h"

/* The planes are those of a terrain that has been sampled. The last two may be NULL. */
void pp_average(const pp_sampler *sampler, double *start, double *beyond, double *share);

#endif
