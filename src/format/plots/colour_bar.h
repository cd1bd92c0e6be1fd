/* The colours of a map, and the bar that explains them. They get lighter with the value, so they
 * can be read in grey too. */
#ifndef PREDPREY_COLOUR_BAR_H
#define PREDPREY_COLOUR_BAR_H

#include "chart.h"

enum { PP_COLOUR_BAR_WIDTH = 84, PP_BAR_SHADES = 48 };

/* 0xRRGGBB for a share from 0 to just below 1. */
unsigned pp_shade(double share);

/* Settles the scale, and draws it in the chart's right margin. */
void pp_chart_colour_bar(pp_chart *chart, pp_axis *scale);

#endif
