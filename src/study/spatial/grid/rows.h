/* Vector kernels for a segment of a row. They may write up to three values past `used`. */
#ifndef PREDPREY_ROWS_H
#define PREDPREY_ROWS_H

#include "grid.h"
#include "underflow.h"

enum { PP_MOST_TERMS = 7 };

typedef struct {
  size_t count;
  double weights[PP_MOST_TERMS];
  const double *terms[PP_MOST_TERMS];
} pp_mixture;

/* Writes the weighted sum of the terms, each from its index `at` on. `out` may be within one. A sum
 * below PP_FULL_PRECISION becomes 0, which keeps slow subnormal numbers out of a front's tail. */
void pp_row_mix(pp_isa isa, const pp_mixture *mixture, size_t at, size_t used, double *out);

/* The largest magnitude. A NaN counts as infinite. */
double pp_row_peak(pp_isa isa, const double *row, size_t used);

/* Central differences. weights[axis][k - 1] multiplies u(-k) - 2 u(0) + u(k). */
typedef struct {
  size_t reach; /* 0, 1 or PP_MARGIN */
  double weights[2][PP_MARGIN];
} pp_stencil;

/* `diffusion` times the Laplacian, of order 2 with a reach of 1, and else of order 8. */
pp_stencil pp_laplacian(const pp_grid *grid, double diffusion, size_t reach);
/* The size of its most negative eigenvalue. */
double pp_stencil_radius(const pp_stencil *stencil);

/* out = base + the stencil on the plane, whose margins must be filled. */
void pp_row_diffuse(pp_isa isa, const pp_grid *grid, const pp_stencil *stencil, const double *plane,
                    const pp_segment *segment, const double *base, double *out);

#endif
