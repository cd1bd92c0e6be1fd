/* A sweep as a picture: one panel a species, each a diagram for one axis or a heat map for two. */
#include "density.h"
#include "problem.h"
#include "sweep_reply.h"

#include <math.h>

static pp_axis axis_of(const api_sweep *sweep, size_t a) {
  const pp_sweep_axis *axis = &sweep->request.axes[a];
  return (pp_axis){sweep->axis_names[a], fmin(axis->from, axis->to), fmax(axis->from, axis->to),
                   .log = axis->log && axis->from > 0, .exact = true};
}

static void mark_bifurcations(api_call *call, pp_chart *chart, const api_sweep *sweep) {
  for (size_t k = 0; k < sweep->bifurcation_count; k++) {
    const pp_bifurcation *found = &sweep->bifurcations[k];
    const double x = pp_chart_x(chart, found->value);
    const bool leftwards = x > chart->right - 130;
    pp_path_open(chart, &(pp_style){.colour = PP_MUTED_INK, .width = 1, .dash = "4 3"});
    pp_path_point(chart, 'M', x, chart->top);
    pp_path_point(chart, 'L', x, chart->bottom);
    pp_path_close(chart);
    pp_chart_text(
        chart, x + (leftwards ? -5 : 5), chart->top + 13 + 14 * (double)(k % 3),
        leftwards ? "end" : "start", 12, PP_INK,
        api_format(call, "%s %s", API_BIFURCATIONS[found->kind], pp_rounded(found->value, 5).text));
  }
}

/* A run with no peak has settled, or not yet turned, and shows where it ended. */
static pp_peaks points_of(const api_sweep *sweep, size_t i, size_t run) {
  const pp_peaks peaks = sweep->result.peaks[i][run];
  return peaks.count ? peaks : (pp_peaks){sweep->result.values[PP_FINAL][i] + run, 1};
}

static void draw_peaks(api_call *call, const api_sweep *sweep, size_t i, const api_output *panel,
                       pp_chart *chart) {
  const pp_sweep_result *result = &sweep->result;
  chart->y =
      pp_axis_new(api_format(call, "peaks of %s", sweep->problem.model->species[i].name), false);
  for (size_t run = 0; run < result->runs; run++)
    pp_axis_include(&chart->y, points_of(sweep, i, run).values, points_of(sweep, i, run).count);
  api_chart_begin(call, panel, chart);
  pp_dots dots;
  if (!pp_dots_begin(&dots, chart)) return;
  for (size_t run = 0; run < result->runs; run++) {
    const pp_peaks points = points_of(sweep, i, run);
    for (size_t k = 0; k < points.count; k++)
      pp_dots_add(&dots, result->axes[0][run], points.values[k]);
  }
  const double spacing = (chart->right - chart->left) / (double)result->runs;
  pp_dots_end(&dots, pp_species_style(i).colour, fmin(fmax(spacing / 2, 1.6), 4));
  mark_bifurcations(call, chart, sweep);
}

static void draw_statistics(api_call *call, const api_sweep *sweep, size_t i,
                            const api_output *panel, pp_chart *chart) {
  const char *colour = pp_species_style(i).colour;
  const pp_style styles[PP_STATISTICS] = {
      [PP_FINAL] = {.colour = PP_MUTED_INK, .width = 1},
      [PP_MIN] = {.colour = colour, .width = 2, .dash = "8 4"},
      [PP_MAX] = {.colour = colour, .width = 2},
      [PP_MEAN] = {.colour = colour, .width = 2, .dash = "2 4"}};
  const pp_sweep_result *result = &sweep->result;
  pp_legend_entry legend[PP_STATISTICS];
  chart->y = pp_axis_new(sweep->problem.model->species[i].name, false);
  chart->legend = legend;
  for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++) {
    if (!sweep->request.wanted[which]) continue;
    legend[chart->legend_count++] = (pp_legend_entry){API_STATISTICS[which], styles[which]};
    pp_axis_include(&chart->y, result->values[which][i], result->runs);
  }
  api_chart_begin(call, panel, chart);
  chart->legend = NULL;
  for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++)
    if (sweep->request.wanted[which])
      pp_chart_series(chart, result->axes[0], result->values[which][i], result->runs,
                      &styles[which]);
}

static void draw_heat_map(api_call *call, const api_sweep *sweep, size_t i, const api_output *panel,
                          pp_chart *chart) {
  const pp_sweep_result *result = &sweep->result;
  const pp_heat_map map = {.label = api_format(call, "%s %s", API_STATISTICS[sweep->first_wanted],
                                               sweep->problem.model->species[i].name),
                           .x = result->axes[0],
                           .y = result->axes[1],
                           .columns = sweep->request.axes[0].count,
                           .rows = sweep->request.axes[1].count,
                           .values = result->values[sweep->first_wanted][i]};
  chart->y = axis_of(sweep, 1);
  chart->right_margin = PP_COLOUR_BAR_WIDTH;
  api_chart_begin(call, panel, chart);
  pp_chart_heat_map(chart, &map);
}

static const char *describe(api_call *call, const api_sweep *sweep) {
  const char *parameters = api_describe_parameters(call, &sweep->problem);
  return api_format(call, "%s%st from %s to %s", parameters, *parameters ? "; " : "",
                    pp_rounded(sweep->problem.t0 + copysign(sweep->request.discard,
                                                            sweep->problem.t1 - sweep->problem.t0),
                               6)
                        .text,
                    pp_rounded(sweep->problem.t1, 6).text);
}

/* The first panel has the title, and the last has the warnings. */
void api_sweep_svg(api_call *call, const api_sweep *sweep) {
  const int panels = (int)sweep->shown_count;
  const size_t warnings = call->warning_count;
  const int title_height = 44;
  const int notes_height = panels > 1 ? 36 * (int)warnings : 0;
  const int height = sweep->output.height ? sweep->output.height : 180 + 300 * panels;
  const int each = (int)fmax((double)(height - title_height - notes_height) / panels, 20);
  pp_buffer svg = {.context = call->context};
  pp_appendf(&svg,
             "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 "
             "%d %d\">\n",
             sweep->output.width, height, sweep->output.width, height);
  for (int k = 0, top = 0; k < panels; k++) {
    api_output panel = sweep->output;
    panel.height = k + 1 < panels ? each + (k ? 0 : title_height) : (int)fmax(height - top, 20);
    call->warning_count = k + 1 < panels ? 0 : warnings;
    pp_chart chart = {.title = k ? NULL : sweep->problem.model->title,
                      .subtitle = k ? NULL : describe(call, sweep),
                      .x = axis_of(sweep, 0)};
    if (sweep->request.axis_count == 2)
      draw_heat_map(call, sweep, sweep->shown[k], &panel, &chart);
    else
      (sweep->request.options.peaks ? draw_peaks : draw_statistics)(call, sweep, sweep->shown[k],
                                                                    &panel, &chart);
    pp_chart_end(&chart);
    pp_appendf(&svg, "<g transform=\"translate(0 %d)\">%s</g>\n", top, pp_buffer_text(&chart.svg));
    pp_free(call->context, chart.svg.data);
    top += panel.height;
  }
  pp_append_text(&svg, "</svg>\n");
  pp_body_text(&call->reply->body, svg.data, svg.length);
}
