/* Traces the nullclines of a phase plane: the curves on which one species' rate is 0. */
#ifndef PREDPREY_NULLCLINES_H
#define PREDPREY_NULLCLINES_H

#include <predprey/phase_plane.h>

/* Where each species' rate is 0. False on a halt. */
bool pp_trace_nullclines(pp_context *context, const pp_problem *problem, pp_phase_plane *plane);

#endif
