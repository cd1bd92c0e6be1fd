/* Implicit diffusion along one axis. With d the second difference u(-1) - 2 u(0) + u(1), each line
 * of a plane becomes the solution of (1 - m d / (1 + a d)) new = old. */
#ifndef PREDPREY_LINES_H
#define PREDPREY_LINES_H

#include "grid.h"

/* With this a, d / (1 + a d) is within 3% of the eighth-order stencil at every wavelength. */
#define PP_LIKE_EIGHTH_ORDER 0.0962

/* Solves the first `count` planes. Each has its m; those with 0 stay as they are. */
void pp_solve_lines(const pp_context *context, const pp_grid *grid, size_t axis, const double *m,
                    double a, double *planes, size_t count);

#endif
