#include "density.h"

#include "vector.h"

#include <math.h>

bool pp_dots_begin(pp_dots *dots, pp_chart *chart) {
  *dots = (pp_dots){chart, NULL, (size_t)chart->right + 2, (size_t)chart->bottom + 3};
  dots->pixels = pp_alloc_zeroed(chart->svg.context, dots->columns, dots->rows);
  return dots->pixels;
}

void pp_dots_add(pp_dots *dots, double x, double y) {
  const double column = rint(pp_chart_x(dots->chart, x));
  const double row = rint(pp_chart_y(dots->chart, y));
  if (column >= 0 && column < (double)dots->columns && row >= 0 && row + 1 < (double)dots->rows) {
    dots->pixels[(size_t)column * dots->rows + (size_t)row] = true;
    if (dots->chart->labelled) pp_chart_ink(dots->chart, column, row);
  }
}

/* Each run of pixels in a column is one stroke with round ends. */
void pp_dots_end(pp_dots *dots, const char *colour, double diameter) {
  pp_chart *chart = dots->chart;
  pp_append_text(&chart->svg, "<g stroke-linecap=\"round\">");
  pp_path_open(chart, &(pp_style){.colour = colour, .width = diameter});
  for (size_t at = 0; at < dots->columns * dots->rows; at++) {
    const size_t first = at;
    while (dots->pixels[at]) at++;
    if (at > first)
      pp_appendf(&chart->svg, "M%zu %zuv%zu", first / dots->rows, first % dots->rows,
                 at - first - 1);
  }
  pp_path_close(chart);
  pp_append_text(&chart->svg, "</g>\n");
  pp_free(chart->svg.context, dots->pixels);
}

void pp_chart_generations(pp_chart *chart, const double *x, const double *y, size_t count,
                          const char *colour) {
  enum { MOST_JOINED = 300 }; /* more lines than this would hide the points */
  const bool few = count <= MOST_JOINED;
  if (few) pp_chart_curve(chart, x, y, count, &(pp_style){.colour = colour, .width = 0.5});
  pp_dots dots;
  if (!pp_dots_begin(&dots, chart)) return;
  for (size_t k = 0; k < count; k++) {
    const bool inside = x[k] >= chart->x.min && x[k] <= chart->x.max && y[k] >= chart->y.min &&
                        y[k] <= chart->y.max;
    if (inside) pp_dots_add(&dots, x[k], y[k]);
  }
  pp_dots_end(&dots, colour, few ? 5 : 2);
}

enum { SHADES = PP_BAR_SHADES, MISSING = SHADES, MOST_CELLS = 256 };

/* One side of the map, thinned to at most MOST_CELLS. */
typedef struct {
  size_t count;
  size_t index[MOST_CELLS];
  int edge[MOST_CELLS + 1]; /* in pixels, halfway between the cells' values */
} side;

static void divide_side(side *s, const pp_chart *chart, const double *values, size_t count,
                        bool across) {
  double (*pixel)(const pp_chart *, double) = across ? pp_chart_x : pp_chart_y;
  s->count = count < MOST_CELLS ? count : MOST_CELLS;
  for (size_t k = 0; k < s->count; k++) s->index[k] = k ? k * (count - 1) / (s->count - 1) : 0;
  for (size_t k = 0; k <= s->count; k++) {
    const double before = pixel(chart, values[s->index[k ? k - 1 : 0]]);
    s->edge[k] = (int)rint((before + pixel(chart, values[s->index[k < s->count ? k : k - 1]])) / 2);
  }
  if (s->edge[0] != s->edge[s->count]) return;
  s->count = 1;
  s->edge[0] = (int)(across ? chart->left : chart->bottom);
  s->edge[1] = (int)(across ? chart->right : chart->top);
}

static void open_shade(pp_chart *chart, int shade) {
  pp_appendf(&chart->svg, "<path fill=\"#%06x\" d=\"",
             shade == MISSING ? 0xc8ccd2 : pp_shade((shade + 0.5) / (double)SHADES));
}

static void add_box(pp_chart *chart, int left, int right, int from, int to) {
  pp_appendf(&chart->svg, "M%d %dH%dV%dH%dz", left, from, right, to, left);
}

static void draw_cells(pp_chart *chart, const pp_heat_map *map, const pp_axis *scale) {
  side x = {0};
  side y = {0};
  divide_side(&x, chart, map->x, map->columns, true);
  divide_side(&y, chart, map->y, map->rows, false);
  unsigned char *shades = pp_alloc(chart->svg.context, x.count, y.count);
  for (size_t at = 0; shades && at < x.count * y.count; at++) {
    const double share = pp_axis_share(
        scale, map->values[x.index[at / y.count] * map->rows + y.index[at % y.count]]);
    shades[at] =
        (unsigned char)(isnan(share) ? (double)MISSING
                                     : pp_min(pp_max(share * (double)SHADES, 0), SHADES - 1));
  }
  for (int shade = 0; shades && shade <= MISSING; shade++) {
    open_shade(chart, shade);
    for (size_t i = 0; i < x.count; i++) {
      for (size_t j = 0; j < y.count; j++) {
        const size_t first = j;
        while (j < y.count && shades[i * y.count + j] == shade) j++;
        if (j > first) add_box(chart, x.edge[i], x.edge[i + 1], y.edge[first], y.edge[j]);
      }
    }
    pp_path_close(chart);
  }
  pp_free(chart->svg.context, shades);
}

void pp_chart_heat_map(pp_chart *chart, const pp_heat_map *map) {
  pp_axis scale = pp_axis_new(map->label, false);
  pp_axis_include(&scale, map->values, map->columns * map->rows);
  scale.log = scale.min > 0 && scale.max > 1000 * scale.min;
  pp_chart_colour_bar(chart, &scale);
  pp_append_text(&chart->svg, "<g shape-rendering=\"crispEdges\">");
  draw_cells(chart, map, &scale);
  pp_append_text(&chart->svg, "</g>\n");
}
