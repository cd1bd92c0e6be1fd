/* A sweep as a picture: one panel a species, each a diagram for one axis or a heat map for two. */
#include "density.h"
#include "diagram_plot.h"
#include "problem.h"

#include <math.h>

#define TROUGH_COLOUR "#e08a1e"

static pp_axis axis_of(const api_sweep *sweep, size_t a) {
  const pp_sweep_axis *axis = &sweep->request.axes[a];
  return (pp_axis){sweep->axis_names[a], fmin(axis->from, axis->to), fmax(axis->from, axis->to),
                   .log = axis->log && axis->from > 0, .exact = true};
}

static bool has_stable_branch(const pp_diagram *diagram, double value) {
  for (const pp_branch *b = diagram->branches; b && b < diagram->branches + diagram->branch_count;
       b++)
    for (size_t k = 0; k + 1 < b->count; k++)
      if ((b->stable[k] || b->stable[k + 1]) &&
          (b->value[k] - value) * (b->value[k + 1] - value) <= 0)
        return true;
  return false;
}

enum { MAXIMA, MINIMA, ENDS, KINDS_OF_POINT };

/* A run that never turns shows where it ended, unless a branch shows where it can rest. */
static pp_peaks points_of(const api_sweep *sweep, size_t kind, size_t i, size_t run) {
  const pp_sweep_result *result = &sweep->result;
  if (kind != ENDS) return result->peaks[kind][i][run];
  return (pp_peaks){result->values[PP_FINAL][i] + run,
                    !result->peaks[MAXIMA][i][run].count && !result->peaks[MINIMA][i][run].count &&
                        !has_stable_branch(&sweep->diagram, result->axes[0][run])};
}

/* Whether some runs diverge, or have fallen far off a fold. Their ends are on their way out of the
 * picture of the branches, and would flatten it. */
static bool has_runaways(const api_sweep *sweep, size_t i, pp_chart chart) {
  const pp_sweep_result *result = &sweep->result;
  const pp_diagram *diagram = &sweep->diagram;
  const double *final = result->values[PP_FINAL][i];
  pp_legend_entry unused[2];
  api_frame_branches(diagram, i, &chart, unused);
  if (!(chart.y.max > chart.y.min)) return false;
  bool folds = false;
  for (size_t k = 0; k < diagram->bifurcation_count; k++)
    folds |= diagram->bifurcations[k].kind == PP_FOLD;
  for (size_t run = 0; folds && final && run < result->runs; run++)
    if (fabs(pp_axis_share(&chart.y, final[run]) - 0.5) > 1.5 &&
        !has_stable_branch(diagram, result->axes[0][run]))
      return true;
  return result->counts.ending[PP_DIVERGED];
}

static void begin_diagram(api_call *call, const api_sweep *sweep, size_t i, const api_output *panel,
                          pp_chart *chart, pp_legend_entry *legend) {
  api_frame_branches(&sweep->diagram, i, chart, legend);
  chart->legend = legend;
  api_chart_begin(call, panel, chart);
  chart->legend = NULL;
}

static void draw_peaks(api_call *call, const api_sweep *sweep, size_t i, const api_output *panel,
                       pp_chart *chart) {
  const bool is_map = sweep->problem.model->kind == PP_MAP;
  const char *const names[] = {is_map ? "generations" : "maxima", "minima", "final"};
  const pp_sweep_result *result = &sweep->result;
  const char *colours[] = {pp_species_style(i).colour, TROUGH_COLOUR, PP_MUTED_INK};
  const size_t kinds = has_runaways(sweep, i, *chart) ? ENDS : KINDS_OF_POINT;
  pp_legend_entry legend[KINDS_OF_POINT + 2];
  for (size_t kind = 0; kind < kinds; kind++) {
    size_t count = 0;
    for (size_t run = 0; run < result->runs; run++) {
      const pp_peaks points = points_of(sweep, kind, i, run);
      pp_axis_include(&chart->y, points.values, points.count);
      count += points.count && !isnan(points.values[0]);
    }
    if (count)
      legend[chart->legend_count++] =
          (pp_legend_entry){names[kind], {.colour = colours[kind], .marker = PP_CIRCLE}};
  }
  begin_diagram(call, sweep, i, panel, chart, legend);
  const double spacing = (chart->right - chart->left) / (double)result->runs;
  pp_dots dots;
  for (size_t kind = kinds; kind-- > 0 && pp_dots_begin(&dots, chart);) {
    for (size_t run = 0; run < result->runs; run++) {
      const pp_peaks points = points_of(sweep, kind, i, run);
      for (size_t k = 0; k < points.count; k++)
        pp_dots_add(&dots, result->axes[0][run], points.values[k]);
    }
    pp_dots_end(&dots, colours[kind], fmin(fmax(spacing / 2, 1.6), 4));
  }
}

/* Whether a run ended at its least or greatest value. */
static bool ends_at_extreme(const pp_sweep_result *result, size_t i, size_t run) {
  const double *final = result->values[PP_FINAL][i];
  for (pp_statistic which = PP_MIN; final && which <= PP_MAX; which++)
    if (result->values[which][i] &&
        fabs(result->values[which][i][run] - final[run]) <= 1e-9 * fabs(final[run]))
      return true;
  return false;
}

/* The final value of a cycle is an accident of its phase, and would hide its outline. */
static bool is_drawn(const api_sweep *sweep, pp_statistic which) {
  return sweep->request.wanted[which] && (which != PP_FINAL || sweep->stats_chosen);
}

static void draw_statistics(api_call *call, const api_sweep *sweep, size_t i,
                            const api_output *panel, pp_chart *chart) {
  const char *colour = pp_species_style(i).colour;
  const pp_style styles[PP_STATISTICS] = {
      [PP_FINAL] = {.colour = PP_MUTED_INK, .width = 1},
      [PP_MIN] = {.colour = TROUGH_COLOUR, .width = 2},
      [PP_MAX] = {.colour = colour, .width = 2},
      [PP_MEAN] = {.colour = colour, .width = 1.5, .dash = "2 4"}};
  const pp_sweep_result *result = &sweep->result;
  const bool runaways = has_runaways(sweep, i, *chart);
  pp_legend_entry legend[PP_STATISTICS + 2];
  for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++) {
    if (!is_drawn(sweep, which)) continue;
    legend[chart->legend_count++] = (pp_legend_entry){PP_STATISTIC_NAMES[which], styles[which]};
    for (size_t run = 0; run < result->runs; run++)
      if (!runaways || !ends_at_extreme(result, i, run))
        pp_axis_include(&chart->y, result->values[which][i] + run, 1);
  }
  begin_diagram(call, sweep, i, panel, chart, legend);
  for (pp_statistic which = PP_FINAL; which < PP_STATISTICS; which++)
    if (is_drawn(sweep, which))
      pp_chart_series(chart, result->axes[0], result->values[which][i], result->runs,
                      &styles[which]);
}

static void draw_diagram(api_call *call, const api_sweep *sweep, size_t i, const api_output *panel,
                         pp_chart *chart) {
  chart->y = pp_axis_new(sweep->problem.model->species[i].name, false);
  (sweep->request.options.peaks ? draw_peaks : draw_statistics)(call, sweep, i, panel, chart);
  api_draw_branches(&sweep->diagram, i, chart);
  api_mark_bifurcations(call, &sweep->diagram, i, chart);
}

static void draw_heat_map(api_call *call, const api_sweep *sweep, size_t i, const api_output *panel,
                          pp_chart *chart) {
  const pp_sweep_result *result = &sweep->result;
  const pp_heat_map map = {.label =
                               api_format(call, "%s %s", PP_STATISTIC_NAMES[sweep->first_wanted],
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

static void draw_panel(api_call *call, const void *data, size_t k, const api_output *panel,
                       pp_chart *chart) {
  const api_sweep *sweep = data;
  *chart = (pp_chart){.title = k ? NULL : sweep->problem.model->title,
                      .subtitle = k ? NULL : describe(call, sweep),
                      .x = axis_of(sweep, 0)};
  (sweep->request.axis_count == 2 ? draw_heat_map : draw_diagram)(
      call, sweep, sweep->shown.species[k], panel, chart);
}

void api_sweep_svg(api_call *call, const api_sweep *sweep) {
  api_reply_with_panels(call, &sweep->output, sweep->shown.count, draw_panel, sweep);
}
