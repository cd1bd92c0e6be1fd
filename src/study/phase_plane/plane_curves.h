/* What the curves of a phase plane have in common. */
#ifndef PREDPREY_PLANE_CURVES_H
#define PREDPREY_PLANE_CURVES_H

#include <predprey/phase_plane.h>

/* A new, empty line at the end of the list; NULL on a halt. */
pp_polyline *pp_add_line(pp_context *context, pp_polylines *lines);
bool pp_add_point(pp_context *context, pp_polyline *line, double x, double y);

/* The system's rates at a point of the plane; for one variable, x is time. */
void pp_plane_rates(const pp_system *system, double t, double x, double y, double *out);

#endif
