/* Marks for very many values: clouds of dots and heat maps. The size of either is bounded by the
 * picture's, not by the data's. */
#ifndef PREDPREY_DENSITY_H
#define PREDPREY_DENSITY_H

#include "colour_bar.h"

typedef struct {
  pp_chart *chart;
  bool *pixels; /* by columns */
  size_t columns, rows;
} pp_dots;

/* After pp_chart_begin. False on a halt. */
bool pp_dots_begin(pp_dots *dots, pp_chart *chart);
void pp_dots_add(pp_dots *dots, double x, double y);
void pp_dots_end(pp_dots *dots, const char *colour, double diameter);

/* The generations of a map as points, with a faint line that shows their order. */
void pp_chart_generations(pp_chart *chart, const double *x, const double *y, size_t count,
                          const char *colour);

typedef struct {
  const char *label;
  const double *x, *y; /* monotone */
  size_t columns, rows;
  const double *values; /* by columns; NaN is grey */
} pp_heat_map;

/* Fills the plot area, and draws a colour bar in the chart's right margin. */
void pp_chart_heat_map(pp_chart *chart, const pp_heat_map *map);

#endif
