#include "phase_plot.h"

#include "density.h"
#include "equilibrium_reply.h"
#include "problem.h"

#include <math.h>

static const pp_style ORBIT = {.colour = "#0969da", .width = 2};
static const pp_style SEPARATRIX = {.colour = "#8250df", .width = 1.5, .dash = "2 3"};
static const pp_style START = {.colour = "#0969da", .marker = PP_DIAMOND};

/* Filled is stable and open is unstable; squares are nodes and circles are foci. */
static pp_style style_of(pp_equilibrium_kind kind) {
  static const pp_marker MARKERS[] = {PP_SQUARE, PP_OPEN_SQUARE, PP_CIRCLE,      PP_OPEN_CIRCLE,
                                      PP_CROSS,  PP_TARGET,      PP_OPEN_DIAMOND};
  return (pp_style){.colour = PP_INK, .marker = MARKERS[kind]};
}

static void draw_field(pp_chart *chart, const pp_phase_plane *plane) {
  const double width = chart->right - chart->left;
  const double height = chart->bottom - chart->top;
  const double half = 0.3 * fmin(width, height) / (double)plane->grid;
  pp_path_open(chart, &(pp_style){.colour = "#9aa5b1", .width = 1});
  for (size_t k = 0; k < plane->grid * plane->grid; k++) {
    double dx = plane->dx[k] / (chart->x.max - chart->x.min) * width;
    double dy = -plane->dy[k] / (chart->y.max - chart->y.min) * height;
    const double length = hypot(dx, dy);
    if (!isnormal(length)) continue;
    dx = dx / length * half;
    dy = dy / length * half;
    const double x = pp_chart_x(chart, plane->x[k]) + dx;
    const double y = pp_chart_y(chart, plane->y[k]) + dy;
    pp_path_point(chart, 'M', x - 2 * dx, y - 2 * dy);
    pp_path_point(chart, 'L', x, y);
    pp_path_point(chart, 'M', x - 0.6 * dx - 0.35 * dy, y - 0.6 * dy + 0.35 * dx);
    pp_path_point(chart, 'L', x, y);
    pp_path_point(chart, 'L', x - 0.6 * dx + 0.35 * dy, y - 0.6 * dy - 0.35 * dx);
  }
  pp_path_close(chart);
}

static void draw_lines(pp_chart *chart, const pp_polylines *lines, pp_style style) {
  for (size_t k = 0; k < lines->count; k++)
    pp_chart_curve(chart, lines->lines[k].x, lines->lines[k].y, lines->lines[k].count, &style);
}

static void mark(pp_chart *chart, double x, double y, pp_style style) {
  if (x >= chart->x.min && x <= chart->x.max && y >= chart->y.min && y <= chart->y.max)
    pp_chart_marker(chart, pp_chart_x(chart, x), pp_chart_y(chart, y), &style);
}

static const pp_style GRAPH = {.colour = "#1a7f37", .width = 2};
static const pp_style DIAGONAL = {.colour = PP_MUTED_INK, .width = 1, .dash = "4 4"};
static const pp_style COBWEB = {.colour = "#0969da", .width = 1};

static void draw_cobweb(pp_chart *chart, const pp_phase_plane *plane) {
  const double ends[] = {chart->x.min, chart->x.max};
  pp_chart_curve(chart, ends, ends, 2, &DIAGONAL);
  draw_lines(chart, &plane->graph, GRAPH);
  draw_lines(chart, &plane->orbits, COBWEB);
}

static void draw_generations(pp_chart *chart, const pp_polylines *orbits) {
  for (size_t k = 0; k < orbits->count; k++)
    pp_chart_generations(chart, orbits->lines[k].x, orbits->lines[k].y, orbits->lines[k].count,
                         ORBIT.colour);
}

void api_plot_phase_plane(api_call *call, const api_output *output, const pp_problem *problem,
                          const pp_phase_plane *plane) {
  const pp_model *model = problem->model;
  const size_t n = model->species_count;
  const pp_window *window = &plane->window;
  pp_legend_entry legend[5 + PP_DEGENERATE + 1] = {{"orbit", ORBIT}, {"start", START}};
  size_t count = 2;
  const bool cobweb = pp_has_cobweb(model);
  for (size_t i = 0; i < n; i++) {
    const char *name = model->species[i].name;
    const char *label = model->kind == PP_MAP ? api_format(call, "%s unchanged", name)
                                              : api_format(call, "%s' = 0", name);
    legend[count++] = (pp_legend_entry){label, cobweb ? DIAGONAL : pp_species_style(i)};
  }
  if (cobweb) legend[count++] = (pp_legend_entry){"the map", GRAPH};
  if (plane->separatrices.count) legend[count++] = (pp_legend_entry){"separatrix", SEPARATRIX};
  for (size_t k = 0, seen = 0; k < plane->equilibria.count; k++) {
    const pp_equilibrium_kind kind = plane->equilibria.items[k].kind;
    if (!(seen >> kind & 1))
      legend[count++] = (pp_legend_entry){API_EQUILIBRIUM_KINDS[kind], style_of(kind)};
    seen |= (size_t)1 << kind;
  }
  pp_chart chart = {
      .title = model->title,
      .subtitle = api_describe_parameters(call, problem),
      .x = {n == 1 ? "time" : model->species[0].name, window->low[0], window->high[0],
            .exact = true},
      .y = {model->species[n - 1].name, window->low[1], window->high[1], .exact = true},
      .legend = legend,
      .legend_count = count};
  if (cobweb) {
    chart.x.label = model->species[0].name;
    chart.y.label = api_format(call, "%s in the next generation", model->species[0].name);
  }
  api_chart_begin(call, output, &chart);
  if (plane->grid) draw_field(&chart, plane);
  for (size_t i = 0; i < n; i++) draw_lines(&chart, &plane->nullclines[i], pp_species_style(i));
  draw_lines(&chart, &plane->separatrices, SEPARATRIX);
  if (cobweb)
    draw_cobweb(&chart, plane);
  else if (model->kind == PP_MAP)
    draw_generations(&chart, &plane->orbits);
  else
    draw_lines(&chart, &plane->orbits, ORBIT);
  for (size_t k = 0; k < plane->orbits.count; k++)
    mark(&chart, plane->orbits.lines[k].x[0], plane->orbits.lines[k].y[0], START);
  for (size_t k = 0; k < plane->equilibria.count; k++) {
    const pp_equilibrium *e = &plane->equilibria.items[k];
    mark(&chart, n == 1 && !cobweb ? window->high[0] : e->state[0], e->state[n - 1],
         style_of(e->kind));
  }
  api_chart_finish(call, &chart);
}
