/* Makes a grid's points stand for their cells where the formulas of place are not smooth: at
 * borders, walls, and the seam of a ring. */
#ifndef PREDPREY_AVERAGING_H
#define PREDPREY_AVERAGING_H

#include "sampler.h"

/* Which side a cell takes if a border cuts it, for a species that does not diffuse and so cannot be
 * averaged: the lower value, or the higher. Successive levels lean opposite ways, so the truth lies
 * between them. Two that both took the nearest side could agree on a patch of the wrong width. The
 * request's own points keep the side that they are on. */
typedef enum { PP_LEAN_LOW = -1, PP_AT_POINTS, PP_LEAN_HIGH } pp_lean;

static inline double pp_leaning(pp_lean lean, double a, double b) {
  return lean == PP_LEAN_HIGH ? pp_max(b, a) : pp_min(b, a);
}

/* How the formulas of a point near a border mix with those on its other side. Each is a plane. */
typedef struct {
  double *beyond; /* the coefficients on the other side: a plane for each space node */
  double *share;  /* of the point's cell that lies there; negative at the request's own points */
  /* Shares alone put the right amount on each side, but misplace it by up to a twelfth of a cell.
   * Adding this to them keeps its centre and spread too, though some then lie outside 0 to 1. */
  double *correction;
} pp_border_mix;

/* `planes` and `start` have been sampled at the points. The planes of `mix` may be NULL. */
void pp_average(const pp_sampler *sampler, pp_lean lean, const double *planes, double *start,
                pp_border_mix mix);

#endif
