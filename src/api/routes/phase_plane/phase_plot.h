/* A phase plane as an SVG picture. */
#ifndef PREDPREY_PHASE_PLOT_H
#define PREDPREY_PHASE_PLOT_H

#include "output.h"

#include <predprey/phase_plane.h>

void api_plot_phase_plane(api_call *call, const api_output *output, const pp_problem *problem,
                          const pp_phase_plane *plane);

#endif
