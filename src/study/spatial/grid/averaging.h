/* Makes a grid's points stand for their cells where the formulas of place are not smooth: at
 * borders, walls, and the seam of a ring. */
#ifndef PREDPREY_AVERAGING_H
#define PREDPREY_AVERAGING_H

#include "sampler.h"

/* A species that does not diffuse has no use for a mean, so its cut cells take one side. Runs that
 * lean opposite ways have the truth between them, where two that both took the nearest side could
 * agree on a patch of the wrong width. The request's own points keep their side. */
typedef enum { PP_LEAN_LOW = -1, PP_AT_POINTS, PP_LEAN_HIGH } pp_lean;

static inline double pp_leaning(pp_lean lean, double a, double b) {
  return lean == PP_LEAN_HIGH ? pp_max(b, a) : pp_min(b, a);
}

/* The planes are those of a terrain that has been sampled. The last two may be NULL. */
void pp_average(const pp_sampler *sampler, pp_lean lean, double *start, double *beyond,
                double *share);

#endif
