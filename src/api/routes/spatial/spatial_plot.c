/* A panel a species: a line against time, or the last frame of a rectangle. */
#include "raster.h"
#include "spatial_call.h"
#include "vector.h"

/* Pixels: what a panel needs around its plot area, and the lines above and below the panels. */
enum { PANEL_SIDES = 175, PANEL_ENDS = 97, HEADING = 52, NOTE = 38, BAR = 56 };

static const char *describe(api_call *call, const api_space *space) {
  const pp_film *film = &space->result.film;
  pp_buffer text = {.context = call->context};
  const char *parameters = api_describe_parameters(call, &space->problem);
  pp_appendf(&text, "%s%sdiffusion", parameters, *parameters ? "; " : "");
  for (size_t i = 0; i < call->model->species_count; i++)
    pp_appendf(&text, "%s %s", i ? "," : "", pp_rounded(space->request.diffusion[i], 4).text);
  if (space->request.region.dimensions == 2 && film->frames)
    pp_appendf(&text, "; t = %s", pp_rounded(film->t[film->frames - 1], 6).text);
  if (!isnan(space->result.error))
    pp_appendf(&text, "; error estimate %s", pp_rounded(space->result.error, 2).text);
  return pp_buffer_text(&text);
}

static double aspect_of(const pp_region *region) {
  if (region->dimensions == 1) return 1;
  return pp_min(pp_max((region->max[1] - region->min[1]) / (region->max[0] - region->min[0]), 0.25),
                2);
}

static void draw_panel(api_call *call, const api_space *space, size_t i, pp_chart *chart) {
  const pp_spatial_request *request = &space->request;
  const pp_region *region = &request->region;
  const pp_film *film = &space->result.film;
  const size_t last = film->frames - 1;
  pp_raster raster = {request->points[0], film->frames, film->fields[i]};
  chart->title = call->model->species[i].name;
  chart->right_margin = BAR;
  chart->x = (pp_axis){request->coordinates[0], region->min[0], region->max[0], .exact = true};
  chart->y = (pp_axis){"t", film->t[0], last ? film->t[last] : film->reached, .exact = true};
  if (region->dimensions == 2) {
    chart->y = (pp_axis){request->coordinates[1], region->min[1], region->max[1], .exact = true};
    chart->aspect = aspect_of(region);
    raster.rows = request->points[1];
    raster.values += last * raster.rows * raster.columns;
  }
  pp_chart_begin(chart, call->context);
  pp_chart_raster(chart, &raster);
  pp_chart_end(chart);
}

void api_space_svg(api_call *call, const api_space *space) {
  const int n = space->result.film.frames ? (int)space->shown.count : 0;
  api_output output = space->output;
  const int columns = output.width < 640 || n < 2 ? 1 : n == 3 && output.width >= 900 ? 3 : 2;
  const int rows = n ? (n + columns - 1) / columns : 1;
  const int width = output.width / columns;
  const int plot =
      (int)pp_min(pp_max(width - PANEL_SIDES, 60) * aspect_of(&space->request.region), 480);
  if (!output.height)
    output.height = HEADING + rows * (plot + PANEL_ENDS) + NOTE * (int)call->warning_count;
  pp_chart whole = {.title = call->model->title, .subtitle = describe(call, space)};
  api_chart_frame(call, &output, &whole);
  pp_chart_open(&whole, call->context);
  const int height = (int)pp_max((whole.bottom - whole.top) / rows, 20);
  for (int i = 0; i < n; i++) {
    pp_chart panel = {.width = width, .height = height};
    draw_panel(call, space, space->shown.species[i], &panel);
    pp_appendf(&whole.svg, "<g transform=\"translate(%d %d)\">%s</g>\n", i % columns * width,
               (int)whole.top + i / columns * height, pp_buffer_text(&panel.svg));
    pp_free(call->context, panel.svg.data);
  }
  api_chart_finish(call, &whole);
}
