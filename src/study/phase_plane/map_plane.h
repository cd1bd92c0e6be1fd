/* The curves of a map's phase plane. These return false on a halt. */
#ifndef PREDPREY_MAP_PLANE_H
#define PREDPREY_MAP_PLANE_H

#include <predprey/phase_plane.h>

/* Adds the orbit of the problem's start: its generations, or with one variable the cobweb. */
bool pp_draw_map_orbit(pp_context *context, const pp_problem *problem, pp_phase_plane *plane);
/* Adds the graph of a map of one variable, across the window. */
bool pp_draw_map_graph(pp_context *context, const pp_system *system, double t,
                       pp_phase_plane *plane);

#endif
