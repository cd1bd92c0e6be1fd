/* The phase plane of two variables, or the direction field of one over time. A map has its
 * generations as the points of its orbits, and with one variable the plane is a cobweb diagram. */
#ifndef PREDPREY_PHASE_PLANE_H
#define PREDPREY_PHASE_PLANE_H

#include <predprey/analysis.h>

typedef struct {
  double low[2], high[2];
} pp_window;

typedef struct {
  double *x, *y;
  size_t count;
} pp_polyline;

typedef struct {
  pp_polyline *lines;
  size_t count;
} pp_polylines;

/* The arrays belong to the context. */
typedef struct {
  pp_window window;     /* in: NaN for each side that is to be chosen */
  size_t grid;          /* in: arrows a side */
  const double *starts; /* in: x and y of each further orbit */
  size_t start_count;

  double *x, *y, *dx, *dy; /* the field, with x fastest */
  pp_polylines nullclines[2];
  pp_equilibria equilibria;
  pp_polylines graph; /* of a cobweb: the next value over the present one */
  pp_polylines separatrices;
  pp_polylines orbits; /* the problem's own start comes first */
  bool cut_short;      /* an orbit ran out of work or of points */
} pp_phase_plane;

static inline bool pp_has_cobweb(const pp_model *model) {
  return model->kind == PP_MAP && model->species_count == 1;
}

/* Finds the equilibria and the missing sides of the window. False on a halt. The window is empty
 * if the given sides leave no room. */
bool pp_frame_phase_plane(pp_context *context, const pp_problem *problem, pp_phase_plane *plane);
/* Fills in the rest. Equations that mention time have their field at t0. False on a halt. */
bool pp_draw_phase_plane(pp_context *context, const pp_problem *problem, pp_phase_plane *plane);

#endif
