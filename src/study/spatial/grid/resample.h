/* From a grid to a request's points, by polynomials through the eight nearest values. */
#ifndef PREDPREY_RESAMPLE_H
#define PREDPREY_RESAMPLE_H

#include "grid.h"

/* `out` is by rows, without margins. False on a halt. */
bool pp_resample(pp_context *context, const pp_grid *grid, const double *plane,
                 const size_t *points, double *out);

/* How far off such a polynomial can be along an axis, judging by the eighth differences. The
 * margins must be filled. */
double pp_resampling_error(pp_context *context, const pp_grid *grid, const double *plane,
                           size_t axis);

#endif
