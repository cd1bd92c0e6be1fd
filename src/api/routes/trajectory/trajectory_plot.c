#include "trajectory_plot.h"

#include "density.h"

#include <math.h>

void api_read_plot_style(api_call *call, const api_output *output, api_plot_style *style) {
  static const char *const PLOTS[] = {"time", "phase", NULL};
  static const char *const SCALES[] = {"linear", "log", NULL};
  size_t plot = 0;
  size_t scale = 0;
  api_choice(call, "plot", PLOTS, &plot);
  api_choice(call, "yscale", SCALES, &scale);
  *style = (api_plot_style){.phase = plot, .log = scale};
  if (output->kind == API_SVG) return;
  api_ignore(call, "plot", "it applies only to format=svg");
  api_ignore(call, "yscale", "it applies only to format=svg");
}

/* The rows that set the scale. After a method has overshot zero, the values of a run that diverges
 * would flatten all that came before. */
static size_t rows_in_scale(const pp_problem *problem, const pp_trajectory *run) {
  if (run->outcome.ending != PP_DIVERGED) return run->rows;
  const double limit = fabs(run->outcome.negative_t - problem->t0);
  size_t rows = 0;
  while (rows < run->rows && !(fabs(run->t[rows] - problem->t0) > limit)) rows++;
  return rows;
}

static void include_species(pp_axis *axis, const pp_problem *problem, const pp_trajectory *run,
                            size_t i) {
  const double zero = 0;
  pp_axis_include(axis, run->series[i], rows_in_scale(problem, run));
  if (run->outcome.population[i]) pp_axis_include(axis, &zero, 1);
}

static void plot_over_time(api_call *call, const api_output *output, pp_chart *chart,
                           const pp_problem *problem, const api_outputs *outputs,
                           const pp_trajectory *run) {
  const pp_model *model = problem->model;
  const size_t n = pp_proper_species(model);
  pp_legend_entry legend[PP_MAX_SPECIES + PP_MAX_OUTPUTS];
  const double end = run->outcome.ending == PP_STOPPED ? run->outcome.t : problem->t1;
  chart->x = (pp_axis){"time", fmin(problem->t0, end), fmax(problem->t0, end), .exact = true};
  chart->y.label = "population";
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    legend[i] = (pp_legend_entry){model->species[i].name, pp_species_style(i)};
    include_species(&chart->y, problem, run, i);
    if (!run->outcome.population[i]) chart->y.label = "value";
  }
  for (size_t k = 0; k < outputs->count; k++) {
    legend[n + k] = (pp_legend_entry){outputs->names[k], pp_species_style(n + k)};
    pp_axis_include(&chart->y, run->outputs[k], rows_in_scale(problem, run));
    chart->y.label = "value";
  }
  for (size_t i = 0; model->kind == PP_MAP && i < n + outputs->count; i++)
    legend[i].style = (pp_style){.colour = legend[i].style.colour, .marker = PP_CIRCLE};
  chart->legend = legend;
  chart->legend_count = n + outputs->count;
  api_chart_begin(call, output, chart);
  chart->legend = NULL;
  for (size_t i = 0; i < n + outputs->count; i++) {
    const double *values = i < n ? run->series[i] : run->outputs[i - n];
    if (model->kind == PP_MAP)
      pp_chart_generations(chart, run->t, values, run->rows, legend[i].style.colour);
    else
      pp_chart_series(chart, run->t, values, run->rows, &legend[i].style);
  }
}

static void plot_phase(api_call *call, const api_output *output, pp_chart *chart,
                       const pp_problem *problem, const pp_trajectory *run) {
  static const pp_legend_entry LEGEND[] = {
      {"orbit", {.colour = "#0969da", .width = 1.6}},
      {"start", {.colour = PP_INK, .marker = PP_OPEN_CIRCLE}},
      {"end", {.colour = PP_INK, .marker = PP_SQUARE}},
  };
  chart->x = pp_axis_new(problem->model->species[0].name, false);
  chart->y.label = problem->model->species[1].name;
  include_species(&chart->x, problem, run, 0);
  include_species(&chart->y, problem, run, 1);
  chart->legend = LEGEND;
  chart->legend_count = PP_COUNT(LEGEND);
  api_chart_begin(call, output, chart);
  if (problem->model->kind == PP_MAP)
    pp_chart_generations(chart, run->series[0], run->series[1], run->rows, LEGEND[0].style.colour);
  else
    pp_chart_curve(chart, run->series[0], run->series[1], run->rows, &LEGEND[0].style);
  for (size_t k = 1; run->rows && k < PP_COUNT(LEGEND); k++) {
    const size_t row = k == 1 ? 0 : run->rows - 1;
    if (row < rows_in_scale(problem, run))
      pp_chart_marker(chart, pp_chart_x(chart, run->series[0][row]),
                      pp_chart_y(chart, run->series[1][row]), &LEGEND[k].style);
  }
}

/* One species has no plane, so its phase plot is the plot over time. */
void api_plot_trajectory(api_call *call, const api_output *output, api_plot_style style,
                         const pp_problem *problem, const pp_method *method,
                         const api_outputs *outputs, const pp_trajectory *run) {
  pp_buffer subtitle = {.context = call->context};
  pp_append_text(&subtitle, api_describe_parameters(call, problem));
  pp_append_item(&subtitle, "; ", "method %s", method->name);
  if (run->check == PP_CHECKED)
    pp_appendf(&subtitle, ", relative error %s", pp_rounded(run->error, 2).text);
  if (rows_in_scale(problem, run) < run->rows) pp_append_text(&subtitle, "; runs off the chart");
  if (style.phase && pp_proper_species(problem->model) == 1)
    api_ignore(call, "plot", "one variable has no phase plane, so it is drawn over time");
  else if (style.phase && outputs->count)
    api_ignore(call, "outputs", "plot=phase draws only the first two species");
  pp_chart chart = {.title = problem->model->title,
                    .subtitle = pp_buffer_text(&subtitle),
                    .y = pp_axis_new(NULL, style.log)};
  if (style.phase && pp_proper_species(problem->model) > 1)
    plot_phase(call, output, &chart, problem, run);
  else
    plot_over_time(call, output, &chart, problem, outputs, run);
  api_chart_finish(call, &chart);
}
