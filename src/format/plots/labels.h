/* Labels for points of a chart, each put where it covers no other, and as few lines as it can. */
#ifndef PREDPREY_LABELS_H
#define PREDPREY_LABELS_H

#include "chart.h"

enum { PP_MOST_LABELS = 48 };

typedef struct {
  double left, right, top, bottom;
} pp_rectangle;

typedef struct {
  pp_chart *chart;
  pp_rectangle taken[PP_MOST_LABELS];
  size_t count;
} pp_labels;

/* These take pixels. A label that finds no room is left out, and one over lines blanks them. */
void pp_labels_avoid(pp_labels *labels, double x, double y);
void pp_labels_add(pp_labels *labels, double x, double y, const char *text);

#endif
