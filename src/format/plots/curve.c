/* Lines on a chart: clipped to the plot area, and thinned to what the picture can show. */
#include "chart.h"

#include "vector.h"

#include <math.h>

typedef struct {
  double x, y;
} point;

typedef struct {
  pp_chart *chart;
  point at; /* where the path's last command ended; NaN before the first */
  size_t segments;
} pen;

/* Far-off values are brought near enough that their differences stay accurate. */
static point locate(const pp_chart *chart, double x, double y) {
  const point p = {pp_chart_x(chart, x), pp_chart_y(chart, y)};
  if (isnan(p.x) || isnan(p.y)) return (point){NAN, NAN};
  const point finite = {pp_min(pp_max(p.x, -1e300), 1e300), pp_min(pp_max(p.y, -1e300), 1e300)};
  const double shrink = pp_min(1e9 / (fabs(finite.x) + fabs(finite.y)), 1);
  return (point){finite.x * shrink, finite.y * shrink};
}

static point between(point a, point b, double share) {
  return share == 1 ? b : (point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

/* Liang and Barsky: narrows the part of a segment that lies between two bounds. */
static void narrow(double from, double to, double low, double high, double *enter, double *leave) {
  if (from >= low && from <= high && to >= low && to <= high) return;
  const double at_low = (low - from) / (to - from);
  const double at_high = (high - from) / (to - from);
  *enter = pp_max(*enter, pp_min(at_low, at_high));
  *leave = pp_min(*leave, pp_max(at_low, at_high));
}

static bool clip(const pp_chart *chart, point *a, point *b) {
  if (isnan(a->x) || isnan(b->x)) return false;
  double enter = 0;
  double leave = 1;
  narrow(a->x, b->x, chart->left - 0.5, chart->right + 0.5, &enter, &leave);
  narrow(a->y, b->y, chart->top - 0.5, chart->bottom + 0.5, &enter, &leave);
  if (!(enter <= leave)) return false;
  const point start = between(*a, *b, enter);
  *b = between(*a, *b, leave);
  *a = start;
  return true;
}

static void stroke(pen *p, point a, point b) {
  if (a.x != p->at.x || a.y != p->at.y) pp_path_point(p->chart, 'M', a.x, a.y);
  pp_path_point(p->chart, 'L', b.x, b.y);
  const int marks = p->chart->labelled ? 1 + (int)((fabs(b.x - a.x) + fabs(b.y - a.y)) / 4) : 0;
  for (int k = 1; k <= marks; k++) {
    const point on = between(a, b, (double)k / marks);
    pp_chart_ink(p->chart, on.x, on.y);
  }
  p->at = b;
  p->segments++;
}

void pp_chart_series(pp_chart *chart, const double *x, const double *y, size_t count,
                     const pp_style *style) {
  pen p = {chart, {NAN, NAN}, 0};
  point last = {NAN, NAN};
  pp_path_open(chart, style);
  for (size_t first = 0, end = 0; first < count; first = end) {
    const double column = floor(pp_chart_x(chart, x[first]));
    size_t low = first;
    size_t high = first;
    for (end = first + 1; end < count && floor(pp_chart_x(chart, x[end])) == column; end++) {
      if (y[end] < y[low]) low = end;
      if (y[end] > y[high]) high = end;
    }
    const size_t kept[2] = {low < high ? low : high, low < high ? high : low};
    for (size_t k = 0; k < 1U + (low != high); k++) {
      point a = last;
      point b = last = locate(chart, x[kept[k]], y[kept[k]]);
      if (clip(chart, &a, &b)) stroke(&p, a, b);
    }
  }
  pp_path_close(chart);
}

/* One edge of a band, forwards along its top or backwards along its bottom, by the outermost value
 * of each pixel column. A band of one row is a bar. */
static void trace_edge(pp_chart *chart, const double *x, const double *y, size_t count, bool top) {
  double outermost = NAN;
  char command = top ? 'M' : 'L';
  for (size_t step = 0; step < count; step++) {
    const size_t k = top ? step : count - 1 - step;
    const double across = pp_chart_x(chart, x[k]);
    outermost = top ? fmax(outermost, y[k]) : fmin(outermost, y[k]);
    if (step + 1 < count && floor(pp_chart_x(chart, x[top ? k + 1 : k - 1])) == floor(across))
      continue;
    const double up = pp_chart_y(chart, pp_min(pp_max(outermost, chart->y.min), chart->y.max));
    const double side = top ? 6 : -6;
    const double half = count > 1 ? 0 : side;
    pp_path_point(chart, command, across - half, up);
    if (half != 0) pp_path_point(chart, 'L', across + half, up);
    command = 'L';
    outermost = NAN;
  }
}

void pp_chart_band(pp_chart *chart, const double *x, const double *low, const double *high,
                   size_t count, const char *colour) {
  size_t known = 0;
  while (known < count && !isnan(low[known]) && !isnan(high[known])) known++;
  pp_appendf(&chart->svg, "<path fill=\"%s\" fill-opacity=\"%s\" d=\"", colour,
             pp_number(PP_BAND_OPACITY).text);
  trace_edge(chart, x, high, known, true);
  trace_edge(chart, x, low, known, false);
  pp_path_close(chart);
}

/* Which cells of the picture have ink on them. */
typedef struct {
  bool *cells;
  size_t columns;
  double per_pixel;
} canvas;

static bool *cell_at(const canvas *c, point p) {
  return &c->cells[(size_t)(p.y * c->per_pixel) * c->columns + (size_t)(p.x * c->per_pixel)];
}

/* Inks the segment, unless a few probes along it all find ink already. */
static bool adds_ink(const canvas *c, point a, point b, bool forced) {
  const int cells = 1 + (int)((fabs(b.x - a.x) + fabs(b.y - a.y)) * c->per_pixel);
  const int probes = cells < 8 ? cells : 8;
  for (int k = 1; k <= probes && !forced; k++)
    forced = !*cell_at(c, between(a, b, (double)k / probes));
  for (int k = 0; forced && k <= cells; k++) *cell_at(c, between(a, b, (double)k / cells)) = true;
  return forced;
}

enum { MOST_SEGMENTS = 8000, OUTERMOST = 5 };

/* With no cells, every segment is drawn. False when there are too many. */
static bool trace(pp_chart *chart, const double *x, const double *y, size_t count,
                  const size_t *outermost, const canvas *c) {
  pen p = {chart, {NAN, NAN}, 0};
  point last = {NAN, NAN};
  for (size_t i = 0; i < count && p.segments <= MOST_SEGMENTS; i++) {
    bool forced = false;
    for (size_t k = 0; k < OUTERMOST; k++) forced |= i == outermost[k];
    point a = last;
    point b = locate(chart, x[i], y[i]);
    if (!forced && (fabs(b.x - a.x) + fabs(b.y - a.y)) * c->per_pixel < 2) continue;
    last = b;
    if (clip(chart, &a, &b) && (!c->cells || adds_ink(c, a, b, forced))) stroke(&p, a, b);
  }
  return p.segments <= MOST_SEGMENTS;
}

void pp_chart_curve(pp_chart *chart, const double *x, const double *y, size_t count,
                    const pp_style *style) {
  pp_context *context = chart->svg.context;
  size_t outermost[OUTERMOST] = {0, 0, 0, 0, count - 1};
  for (size_t i = 0; i < count; i++) {
    if (x[i] < x[outermost[0]]) outermost[0] = i;
    if (x[i] > x[outermost[1]]) outermost[1] = i;
    if (y[i] < y[outermost[2]]) outermost[2] = i;
    if (y[i] > y[outermost[3]]) outermost[3] = i;
  }
  pp_path_open(chart, style);
  const size_t length = chart->svg.length;
  canvas c = {.per_pixel = 1};
  while (!trace(chart, x, y, count, outermost, &c)) {
    chart->svg.length = length;
    if (c.cells) c.per_pixel /= 1.5;
    pp_free(context, c.cells);
    c.columns = (size_t)((chart->right + 1) * c.per_pixel) + 1;
    c.cells = pp_alloc_zeroed(context, (size_t)((chart->bottom + 1) * c.per_pixel) + 1, c.columns);
    if (!c.cells) return;
  }
  pp_free(context, c.cells);
  pp_path_close(chart);
}
