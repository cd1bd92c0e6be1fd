/* A panel a species: a line against time, or the last frame of a rectangle. */
#include "raster.h"
#include "spatial_call.h"
#include "vector.h"

/* Pixels: what a panel needs around its plot area, and the lines above and below the panels. */
enum { PANEL_SIDES = 175, PANEL_ENDS = 97, HEADING = 52, NOTE = 38, BAR = 56 };

static const char *describe(api_call *call, const api_spatial *spatial) {
  const pp_spatial_solution *solution = &spatial->result.solution;
  pp_buffer text = {.context = call->context};
  const char *parameters = api_describe_parameters(call, &spatial->problem);
  pp_buffer diffusion = {.context = call->context};
  for (size_t i = 0; i < pp_proper_species(call->model); i++)
    pp_append_item(&diffusion, ", ", "%s", pp_rounded(spatial->request.diffusion[i], 4).text);
  pp_append_text(&text, parameters);
  pp_append_item(&text, "; ", "diffusion %s", pp_buffer_text(&diffusion));
  if (spatial->request.region.dimensions == 2 && solution->frames)
    pp_appendf(&text, "; t = %s", pp_rounded(solution->t[solution->frames - 1], 6).text);
  if (!isnan(spatial->result.error))
    pp_appendf(&text, "; error estimate %s", pp_rounded(spatial->result.error, 2).text);
  return pp_buffer_text(&text);
}

static double aspect_of(const pp_region *region) {
  if (region->dimensions == 1) return 1;
  return pp_min(pp_max((region->max[1] - region->min[1]) / (region->max[0] - region->min[0]), 0.25),
                2);
}

static void draw_panel(api_call *call, const api_spatial *spatial, size_t i, pp_chart *chart) {
  const pp_spatial_request *request = &spatial->request;
  const pp_region *region = &request->region;
  const pp_spatial_solution *solution = &spatial->result.solution;
  const size_t last = solution->frames - 1;
  pp_raster raster = {request->points[0], solution->frames, solution->fields[i]};
  chart->title = call->model->species[i].name;
  chart->right_margin = BAR;
  chart->x = (pp_axis){request->coordinates[0], region->min[0], region->max[0], .exact = true};
  chart->y =
      (pp_axis){"t", solution->t[0], last ? solution->t[last] : solution->reached, .exact = true};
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

void api_spatial_svg(api_call *call, const api_spatial *spatial) {
  const int n = spatial->result.solution.frames ? (int)spatial->shown.count : 0;
  api_output output = spatial->output;
  int columns = n == 3 && output.width >= 900 ? 3 : 2;
  if (output.width < 640 || n < 2) columns = 1;
  const int rows = n ? (n + columns - 1) / columns : 1;
  const int width = output.width / columns;
  const int plot =
      (int)pp_min(pp_max(width - PANEL_SIDES, 60) * aspect_of(&spatial->request.region), 480);
  if (!output.height)
    output.height = HEADING + rows * (plot + PANEL_ENDS) + NOTE * (int)call->warning_count;
  pp_chart whole = {.title = call->model->title, .subtitle = describe(call, spatial)};
  api_chart_frame(call, &output, &whole);
  pp_chart_open(&whole, call->context);
  const int height = (int)pp_max((whole.bottom - whole.top) / rows, 20);
  for (int i = 0; i < n; i++) {
    pp_chart panel = {.width = width, .height = height};
    draw_panel(call, spatial, spatial->shown.species[i], &panel);
    pp_appendf(&whole.svg, "<g transform=\"translate(%d %d)\">%s</g>\n", i % columns * width,
               (int)whole.top + i / columns * height, pp_buffer_text(&panel.svg));
    pp_free(call->context, panel.svg.data);
  }
  api_chart_finish(call, &whole);
}
