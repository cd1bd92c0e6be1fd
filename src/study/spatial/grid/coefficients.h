/* The coefficients of a spatial problem are the values of its space nodes and its starts, sampled
 * on a grid. */
#ifndef PREDPREY_COEFFICIENTS_H
#define PREDPREY_COEFFICIENTS_H

#include "averaging.h"

/* A border that runs between the points would cost an order of accuracy. So a point whose cell a
 * border cuts can stand for both sides, each with its share. */
typedef struct {
  double *planes;         /* a plane for each space node */
  double *start;          /* follows it */
  pp_border_mix mix;      /* follows that; NULL where there are no borders */
  pp_spatial_fault fault; /* a start that is not finite */
} pp_coefficients;

/* False on a halt. */
bool pp_coefficients_sample(pp_context *context, const pp_kinetics *kinetics, const pp_grid *grid,
                            pp_lean lean, pp_coefficients *coefficients);
void pp_coefficients_free(pp_context *context, pp_coefficients *coefficients);

#endif
