#include "labels.h"

#include <math.h>
#include <string.h>

enum { SIZE = 12, HEIGHT = 15, GAP = 8, RINGS = 7, MARKER = 6 };

static void take(pp_labels *labels, pp_rectangle area) {
  if (labels->count < PP_MOST_LABELS) labels->taken[labels->count++] = area;
}

void pp_labels_avoid(pp_labels *labels, double x, double y) {
  if (2 * labels->count < PP_MOST_LABELS)
    take(labels, (pp_rectangle){x - (double)MARKER, x + (double)MARKER, y - (double)MARKER,
                                y + (double)MARKER});
}

/* How many patches of the area have ink. Infinite if it leaves the plot or meets a label. */
static double clutter(const pp_labels *labels, pp_rectangle area) {
  const pp_chart *chart = labels->chart;
  if (!(area.left >= chart->left && area.right <= chart->right && area.top >= chart->top &&
        area.bottom <= chart->bottom))
    return INFINITY;
  for (const pp_rectangle *r = labels->taken; r < labels->taken + labels->count; r++)
    if (area.left < r->right + 4 && r->left < area.right + 4 && area.top < r->bottom &&
        r->top < area.bottom)
      return INFINITY;
  double inked = 0;
  for (size_t row = pp_patch_row(chart, area.top); row <= pp_patch_row(chart, area.bottom); row++)
    for (size_t k = pp_patch_column(chart, area.left); k <= pp_patch_column(chart, area.right); k++)
      inked += (double)(chart->inked[k] >> row & 1);
  return inked;
}

void pp_labels_add(pp_labels *labels, double x, double y, const char *text) {
  const double width = 6.2 * (double)strlen(text);
  pp_rectangle best = {0};
  double least = INFINITY;
  for (int ring = 0; ring < RINGS && labels->count < PP_MOST_LABELS; ring++) {
    for (int place = 0; place < 15; place++) {
      const double reach = GAP + 4 + HEIGHT * ring;
      const double lefts[] = {x + reach, x - reach - width, x - width / 2, x - 2 * GAP,
                              x + 2 * GAP - width};
      const double tops[] = {y - (double)HEIGHT / 2.0, y - reach - (double)HEIGHT, y + reach};
      const pp_rectangle area = {lefts[place % 5], lefts[place % 5] + width, tops[place / 5],
                                 tops[place / 5] + (double)HEIGHT};
      const double cost = clutter(labels, area) + ring;
      if (cost < least) best = area;
      least = fmin(least, cost);
    }
  }
  if (isinf(least)) return;
  const bool crossed = clutter(labels, best) > 0;
  take(labels, best);
  pp_chart *chart = labels->chart;
  const double dx = fmin(fmax(x, best.left), best.right) - x;
  const double dy = fmin(fmax(y, best.top), best.bottom) - y;
  const double length = hypot(dx, dy);
  if (length > 2 * GAP) {
    pp_path_open(chart, &(pp_style){.colour = PP_MUTED_INK, .width = 0.8});
    pp_path_point(chart, 'M', x + (double)MARKER * dx / length, y + (double)MARKER * dy / length);
    pp_path_point(chart, 'L', x + dx, y + dy);
    pp_path_close(chart);
  }
  if (crossed) {
    pp_path_open(chart, &(pp_style){.colour = "#fff", .width = HEIGHT});
    pp_path_point(chart, 'M', best.left, best.top + (double)HEIGHT / 2.0);
    pp_path_point(chart, 'L', best.right, best.top + (double)HEIGHT / 2.0);
    pp_path_close(chart);
  }
  /* The text is anchored at the end that is nearest to its point. */
  double anchor_x = best.left + width / 2;
  const char *anchor = "middle";
  if (best.right < x) {
    anchor_x = best.right;
    anchor = "end";
  } else if (best.left > x) {
    anchor_x = best.left;
    anchor = "start";
  }
  pp_chart_text(chart, anchor_x, best.bottom - 3, anchor, SIZE, PP_INK, text);
}
