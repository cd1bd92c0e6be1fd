/* A panel for each species, with bands of its quantiles, a few runs and the deterministic curve;
 * then one for the risk of extinction, if any run died out. */
#include "stochastic_call.h"

#include <predprey/trajectory.h>

#include <math.h>
#include <stdlib.h>

enum { MOST_PATHS = 10, CURVE_STEPS = 1000, CURVE_WORK = 10000000, FEW_ROWS = 12 };
enum { LOWEST = PP_FIRST_QUANTILE, MEDIAN = LOWEST + 2, HIGHEST = LOWEST + PP_QUANTILES - 1 };

static const pp_style CURVE = {.colour = PP_INK, .width = 1.6, .dash = "6 4"};

typedef struct {
  const api_stochastic *stochastic;
  pp_trajectory curve;
} picture;

/* The colour, with this share of it left on white. */
static const char *tint(api_call *call, const char *colour, double strength) {
  const unsigned long rgb = strtoul(colour + 1, NULL, 16);
  unsigned long mixed = 0;
  for (int shift = 0; shift < 24; shift += 8)
    mixed |= (unsigned long)(255 - strength * (double)(255 - (rgb >> shift & 255))) << shift;
  return api_format(call, "#%06lx", mixed);
}

/* An end of Wilson's 95% interval for a share of the runs: `side` is -1 or 1. */
static double risk_bound(double share, double runs, double side) {
  const double z2 = 1.96 * 1.96 / runs;
  return fmax((share + z2 / 2 + side * sqrt(z2 * (share * (1 - share) + z2 / 4))) / (1 + z2), 0);
}

static pp_number_text percent(double share) {
  return pp_rounded(share < 1e-12 ? 0 : 100 * share, share > 0.99 ? 5 : 2);
}

static const char *state_risk(api_call *call, const api_stochastic *stochastic, size_t i) {
  const pp_ensemble_request *request = &stochastic->request;
  const double runs = (double)request->runs;
  const double share =
      pp_ensemble_series(&stochastic->ensemble, PP_EXTINCT_SHARE, i)[request->rows - 1];
  const char *start =
      api_format(call, "Risk that %s is extinct at t = %s:", call->model->species[i].name,
                 pp_rounded(request->times[request->rows - 1], 6).text);
  if (isnan(share)) return api_format(call, "%s unknown", start);
  return api_format(call, "%s %s%% (95%% interval %s%% to %s%%)", start, percent(share).text,
                    percent(risk_bound(share, runs, -1)).text,
                    percent(risk_bound(share, runs, 1)).text);
}

static const char *describe(api_call *call, const api_stochastic *stochastic) {
  const pp_ensemble_request *request = &stochastic->request;
  const char *parameters = api_describe_parameters(call, &stochastic->problem);
  return api_format(call, "%s%s%zu run%s, seed %s, size %s", parameters, *parameters ? "; " : "",
                    request->runs, request->runs == 1 ? "" : "s",
                    pp_number((double)request->seed).text, pp_rounded(request->size, 6).text);
}

/* The bands set the range. A run or the curve may widen it, but not so far as to flatten them. */
static pp_axis frame(const picture *p, size_t i, size_t paths) {
  const api_stochastic *stochastic = p->stochastic;
  const pp_ensemble *ensemble = &stochastic->ensemble;
  const double animal = 1 / stochastic->request.size;
  pp_axis bands = pp_axis_new(NULL, false);
  pp_axis lines = bands;
  pp_axis_include(&bands, &animal, 1);
  pp_axis_include(&bands, pp_ensemble_series(ensemble, HIGHEST, i), ensemble->rows);
  pp_axis_include(&lines, p->curve.series[i], p->curve.rows);
  const double ordinary = fmax(fmin(lines.max, 1e4 * (stochastic->problem.start[i] + 1)), animal);
  for (size_t k = 0; k < paths; k++)
    pp_axis_include(&lines, pp_ensemble_series(ensemble, PP_FIRST_PATH + k, i), ensemble->rows);
  const bool log = stochastic->scale == API_FITTING_SCALE ? bands.max > 30 * ordinary
                                                          : stochastic->scale == API_LOG_SCALE;
  pp_axis axis = pp_axis_new(stochastic->problem.model->species[i].name, log);
  for (size_t which = LOWEST; which <= HIGHEST; which++)
    pp_axis_include(&axis, pp_ensemble_series(ensemble, which, i), ensemble->rows);
  const double ends[] = {0, fmax(fmin(lines.max, (log ? 1000 : 2) * bands.max), bands.max)};
  pp_axis_include(&axis, ends, PP_COUNT(ends));
  if (log) axis.min = fmax(axis.min, animal); /* a quantile can lie between 0 and 1 */
  return axis;
}

static void draw_species(api_call *call, const picture *p, size_t i, const api_output *panel,
                         pp_chart *chart) {
  const pp_ensemble_request *request = &p->stochastic->request;
  const pp_ensemble *ensemble = &p->stochastic->ensemble;
  const size_t paths = request->paths < MOST_PATHS ? request->paths : MOST_PATHS;
  const char *colour = pp_species_style(i).colour;
  enum { OUTER, INNER, MIDDLE, EQUATIONS, PATH };
  const pp_legend_entry legend[] = {
      [OUTER] = {"90% of runs", {.colour = tint(call, colour, PP_BAND_OPACITY), .width = 11}},
      [INNER] = {"50%", {.colour = tint(call, colour, 2 * PP_BAND_OPACITY), .width = 11}},
      [MIDDLE] = {"median",
                  {.colour = colour,
                   .width = 2.4,
                   .marker = request->rows <= FEW_ROWS ? PP_CIRCLE : PP_NO_MARKER}},
      [EQUATIONS] = {"without chance", CURVE},
      [PATH] = {"single runs", {.colour = tint(call, colour, 0.85), .width = 0.7}}};
  chart->y = frame(p, i, paths);
  chart->legend = legend;
  chart->legend_count = PP_COUNT(legend) - !paths;
  chart->caption = state_risk(call, p->stochastic, i);
  api_chart_begin(call, panel, chart);
  chart->legend = NULL;
  for (size_t k = OUTER; k <= INNER; k++)
    pp_chart_band(chart, request->times, pp_ensemble_series(ensemble, LOWEST + k, i),
                  pp_ensemble_series(ensemble, HIGHEST - k, i), request->rows, colour);
  for (size_t k = 0; k < paths; k++)
    pp_chart_series(chart, request->times, pp_ensemble_series(ensemble, PP_FIRST_PATH + k, i),
                    request->rows, &legend[PATH].style);
  const double *median = pp_ensemble_series(ensemble, MEDIAN, i);
  pp_chart_series(chart, request->times, median, request->rows, &legend[MIDDLE].style);
  for (size_t row = 0; row < request->rows; row++)
    pp_chart_marker(chart, pp_chart_x(chart, request->times[row]), pp_chart_y(chart, median[row]),
                    &legend[MIDDLE].style);
  pp_chart_series(chart, p->curve.t, p->curve.series[i], p->curve.rows, &CURVE);
}

static void draw_risks(api_call *call, const api_stochastic *stochastic, const api_output *panel,
                       pp_chart *chart) {
  const pp_ensemble_request *request = &stochastic->request;
  const size_t rows = request->rows;
  const size_t count = stochastic->shown.count;
  pp_legend_entry legend[API_MOST_PANELS];
  double *lines = pp_alloc(call->context, 3 * count * rows, sizeof *lines);
  chart->y = pp_axis_new("runs extinct, %", false);
  pp_axis_include(&chart->y, &(double){0}, 1);
  for (size_t k = 0; lines && k < count; k++) {
    const size_t i = stochastic->shown.species[k];
    const double *shares = pp_ensemble_series(&stochastic->ensemble, PP_EXTINCT_SHARE, i);
    for (size_t side = 0; side < 3; side++)
      for (size_t row = 0; row < rows; row++)
        lines[(3 * k + side) * rows + row] =
            100 * (side == 1 || isnan(shares[row])
                       ? shares[row]
                       : risk_bound(shares[row], (double)request->runs, (double)side - 1));
    pp_axis_include(&chart->y, lines + 3 * k * rows, 3 * rows);
    legend[chart->legend_count++] =
        (pp_legend_entry){call->model->species[i].name, pp_species_style(i)};
  }
  chart->legend = legend;
  chart->caption = "The risk over time, with its 95% interval";
  api_chart_begin(call, panel, chart);
  chart->legend = NULL;
  for (size_t k = 0; lines && k < count; k++)
    pp_chart_band(chart, request->times, lines + 3 * k * rows, lines + (3 * k + 2) * rows, rows,
                  legend[k].style.colour);
  for (size_t k = 0; lines && k < count; k++)
    pp_chart_series(chart, request->times, lines + (3 * k + 1) * rows, rows, &legend[k].style);
}

static void draw_panel(api_call *call, const void *data, size_t k, const api_output *panel,
                       pp_chart *chart) {
  const picture *p = data;
  const api_stochastic *stochastic = p->stochastic;
  *chart = (pp_chart){.title = k ? NULL : stochastic->problem.model->title,
                      .subtitle = k ? NULL : describe(call, stochastic),
                      .x = {"time", stochastic->problem.t0, stochastic->problem.t1, .exact = true}};
  if (k < stochastic->shown.count)
    draw_species(call, p, stochastic->shown.species[k], panel, chart);
  else
    draw_risks(call, stochastic, panel, chart);
}

static bool any_died_out(const api_stochastic *stochastic) {
  for (size_t k = 0; k < stochastic->shown.count; k++) {
    const double *shares =
        pp_ensemble_series(&stochastic->ensemble, PP_EXTINCT_SHARE, stochastic->shown.species[k]);
    for (size_t row = 1; row < stochastic->request.rows; row++)
      if (shares[row] > 0) return true;
  }
  return false;
}

/* A curve that is too much work goes as far as it got: the runs are what was asked for. */
void api_stochastic_svg(api_call *call, const api_stochastic *stochastic) {
  picture p = {.stochastic = stochastic};
  const pp_trajectory_request request = {
      .options = {.method = &pp_auto, .rtol = 1e-6, .steps = CURVE_STEPS}, .every = 1};
  const int64_t limit = pp_limit_work(call->context, CURVE_WORK);
  pp_solve(call->context, &stochastic->problem, &request, &p.curve);
  call->context->work_limit = limit;
  if (!pp_context_resume(call->context)) return;
  const size_t panels = stochastic->shown.count + any_died_out(stochastic);
  api_output output = stochastic->output;
  if (!output.height) output.height = 100 + 280 * (int)panels + 36 * (int)call->warning_count;
  api_reply_with_panels(call, &output, panels, draw_panel, &p);
}
