/* A system of equations F(x) = 0, as Newton's method and continuation see it: residuals and their
 * Jacobian. They need not know where those come from. */
#ifndef PREDPREY_NONLINEAR_SYSTEM_H
#define PREDPREY_NONLINEAR_SYSTEM_H

#include <predprey/equations.h>

/* A point has a state, and after it a parameter that may be left free. */
enum { PP_COORDINATES = PP_MAX_SPECIES + 1 };
typedef double pp_point[PP_COORDINATES];

#define PP_NONE SIZE_MAX /* in place of a coordinate */

typedef struct {
  pp_context *context;
  size_t rows, columns;  /* how many equations and unknowns there are */
  const size_t *unknown; /* the coordinate of each column; the others stay as they are */

  const void *data; /* for the functions below */
  /* Writes a residual for each row, and the Jacobian by rows. False on a halt. */
  bool (*linearise)(const void *data, const double *point, double *residuals, double *jacobian);
  /* Whether the residuals are 0 but for their own errors. */
  bool (*is_root)(const void *data, const double *point);
  /* Whether the residuals may have a steep rise or a pulse between two points, of which the points
   * give no sign. */
  bool (*may_pulse)(const void *data, const double *a, const double *b);
} pp_nonlinear_system;

#endif
