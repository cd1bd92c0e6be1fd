/* A smooth field as a PNG inside a chart, which is far smaller than a mark for each value. */
#ifndef PREDPREY_RASTER_H
#define PREDPREY_RASTER_H

#include "colour_bar.h"

typedef struct {
  size_t columns, rows; /* evenly spaced, from one edge of the plot area to the other */
  const double *values; /* finite; by rows, from the bottom */
} pp_raster;

/* Fills the plot area, and draws a colour bar in the chart's right margin. */
void pp_chart_raster(pp_chart *chart, const pp_raster *raster);

#endif
