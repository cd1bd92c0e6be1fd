/* A trajectory as an SVG picture, against time or in the phase plane. */
#ifndef PREDPREY_TRAJECTORY_PLOT_H
#define PREDPREY_TRAJECTORY_PLOT_H

#include "output.h"

#include "problem.h"

typedef struct {
  bool phase; /* the first species against the second, rather than all over time */
  bool log;
} api_plot_style;

/* Reads plot and yscale. */
void api_read_plot_style(api_call *call, const api_output *output, api_plot_style *style);

void api_plot_trajectory(api_call *call, const api_output *output, api_plot_style style,
                         const pp_problem *problem, const pp_method *method,
                         const api_outputs *outputs, const pp_trajectory *run);

#endif
