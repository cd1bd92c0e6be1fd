#include "endings.h"
#include "equilibrium_reply.h"
#include "run.h"
#include "sweep_reply.h"

#include <math.h>
#include <string.h>

enum { FEW_SPECIES = 4 };

#define EXAMPLE "as in vary=alpha&from=1&to=3&count=101"

/* A list with one item for each name in `vary`. One scale may serve both. */
static bool read_per_axis(api_call *call, const char *name, size_t axes, bool required,
                          pp_list *list) {
  *list = (pp_list){0};
  if (required && !api_given(call, name))
    api_reject(call, name, "A sweep needs %s, " EXAMPLE ".", name);
  const api_parameter *given = api_take_list(call, name, axes);
  if (!given || !api_split(call, name, given->value, ',', list) || !axes) return false;
  if (list->count == axes || (list->count == 1 && strcmp(name, "scale") == 0)) return true;
  api_reject(call, name, "%s has %zu item%s but vary has %zu. Send one for each name in vary.",
             name, list->count, list->count == 1 ? "" : "s", axes);
  return false;
}

static void read_ends(api_call *call, api_sweep *sweep, const char *name, const bool *known,
                      double *ends) {
  pp_list list;
  const bool given = read_per_axis(call, name, sweep->request.axis_count, true, &list);
  for (size_t a = 0; given && a < list.count; a++) {
    if (!api_parse_number(call, name, list.items[a], &ends[a])) continue;
    if (fabs(ends[a]) > 1e290)
      api_reject(call, name, "%s is too large to divide up. Stay within 1e290.", name);
    if (known[a]) api_check_bounds(call, name, sweep->request.axes[a].quantity, ends[a]);
  }
}

static void read_names(api_call *call, api_sweep *sweep, bool *known) {
  pp_sweep_request *request = &sweep->request;
  pp_list vary = {0};
  read_per_axis(call, "vary", 0, true, &vary);
  if (vary.count > 2) api_reject(call, "vary", "vary has %zu names. Send one or two.", vary.count);
  request->axis_count = vary.count > 2 ? 0 : vary.count;
  for (size_t a = 0; call->model && a < request->axis_count; a++) {
    known[a] = api_parse_quantity(call, "vary", vary.items[a], &request->axes[a].quantity);
    if (!known[a]) continue;
    sweep->axis_names[a] = api_quantity_name(call, call->model, request->axes[a].quantity);
    *pp_problem_quantity(&sweep->problem, request->axes[a].quantity) = NAN;
  }
  if (known[0] && known[1] && request->axes[0].quantity == request->axes[1].quantity)
    api_reject(call, "vary", "vary names %s twice. Send two different names.",
               sweep->axis_names[0]);
}

static void read_axes(api_call *call, api_sweep *sweep) {
  static const char *const SCALES[] = {"linear", "log", NULL};

  pp_sweep_request *request = &sweep->request;
  bool known[2] = {false, false};
  double from[2] = {NAN, NAN};
  double to[2] = {NAN, NAN};
  read_names(call, sweep, known);
  read_ends(call, sweep, "from", known, from);
  read_ends(call, sweep, "to", known, to);
  pp_list counts;
  pp_list scales;
  const bool counted = read_per_axis(call, "count", request->axis_count, false, &counts);
  const bool scaled = read_per_axis(call, "scale", request->axis_count, false, &scales);
  for (size_t a = 0; a < request->axis_count; a++) {
    pp_sweep_axis *axis = &request->axes[a];
    size_t scale = 0;
    axis->count = request->axis_count == 1 ? 101 : 51;
    if (counted) api_parse_count(call, "count", counts.items[a], 1, API_NO_MOST, &axis->count);
    if (scaled) api_parse_choice(call, "scale", scales.items[a % scales.count], SCALES, &scale);
    axis->from = from[a];
    axis->to = to[a];
    axis->log = scale;
    if (axis->log && fmin(from[a], to[a]) <= 0 && fmax(from[a], to[a]) >= 0)
      api_reject(
          call, "scale",
          "A log scale cannot reach or pass through zero, as %s to %s does. Keep both ends on "
          "one side of zero, or use scale=linear.",
          pp_number(from[a]).text, pp_number(to[a]).text);
  }
}

static void read_statistics(api_call *call, api_sweep *sweep) {
  pp_sweep_request *request = &sweep->request;
  pp_list stats = {0};
  const bool chosen = api_read_list(call, "stats", &stats);
  for (size_t which = 0; which < PP_STATISTICS; which++) request->wanted[which] = !chosen;
  sweep->stats_chosen = chosen;
  sweep->first_wanted = PP_MAX;
  for (size_t k = stats.count, which = 0; k-- > 0 && api_worth_reading(call);) {
    if (!api_parse_choice(call, "stats", stats.items[k], PP_STATISTIC_NAMES, &which)) continue;
    request->wanted[which] = true;
    sweep->first_wanted = (pp_statistic)which;
  }
  const double span = fabs(sweep->problem.t1 - sweep->problem.t0);
  if (api_number_within(call, "discard", 0, INFINITY, &request->discard) &&
      request->discard >= span)
    api_reject(call, "discard",
               "discard=%s leaves nothing of a run of length %s. Send less, or a later t1.",
               pp_number(request->discard).text, pp_number(span).text);
  if (call->model && call->model->kind == PP_MAP && !api_is_generation(request->discard))
    api_reject(call, "discard", "discard must be a whole number of generations.");
  if (request->options.peaks && request->axis_count == 2)
    api_ignore(call, "peaks", "peaks and bifurcations need a sweep with one axis");
  else if (request->options.peaks && sweep->output.kind == API_CSV)
    api_ignore(call, "peaks", "a table has one row a run; use format=json");
  else
    request->wanted[PP_FINAL] |= request->options.peaks && sweep->output.kind == API_SVG;
  request->options.peaks &= request->axis_count == 1 && sweep->output.kind != API_CSV;
}

static bool read_request(api_call *call, api_sweep *sweep) {
  pp_sweep_request *request = &sweep->request;
  api_read_problem(call, &(api_problem_rules){.set_by = "vary"}, &sweep->problem);
  api_read_interval(call, NULL, &sweep->problem);
  api_read_options(call, &sweep->problem, 1e-6, &request->options);
  request->check = true;
  request->run_limit = call->service->limits.evaluations;
  api_flag(call, "check", &request->check);
  sweep->output = (api_output){.width = 800};
  api_read_output(call, API_OFFER(API_CSV) | API_OFFER(API_SVG), &sweep->output);
  read_axes(call, sweep);
  read_statistics(call, sweep);
  api_read_shown(call, &sweep->output, &sweep->shown);
  api_read_region(call, &sweep->given_region);
  /* A trajectory's URL should turn into a sweep by adding to it. */
  for (const char *const *name = API_ROW_PARAMETERS; *name; name++)
    if (api_take_list(call, *name, 0))
      api_ignore(call, *name, "a sweep returns statistics, not rows");
  if (!api_accept(call)) return false;
  if (call->model->kind == PP_MAP) return true;
  if (!request->options.method->adaptive)
    return api_check_grid(call, &sweep->problem, request->options.steps);
  api_ignore(call, "steps", "an adaptive method chooses its own, and a sweep has no rows");
  api_ignore(call, "dt", "an adaptive method chooses its own steps, and a sweep has no rows");
  return true;
}

static void advise_on_limit(api_call *call, const api_sweep *sweep) {
  const pp_sweep_request *request = &sweep->request;
  const double first = (double)request->axes[0].count;
  const double asked = first * (request->axis_count > 1 ? (double)request->axes[1].count : 1);
  /* The estimate is from the early runs, and those asked for did not fit. */
  const double fitting =
      sweep->result.fitting_runs < asked ? sweep->result.fitting_runs : asked / 2;
  if (call->context->halt == PP_HALT_HOST || call->context->halt == PP_HALT_MEMORY) {
    call->limit_advice = "Try a smaller count or a shorter interval.";
  } else if (fitting < 1) {
    call->context->work_limit = request->run_limit;
    call->limit_advice = "Even one run is too long. Try a shorter interval, or fewer steps.";
  } else if (request->axis_count == 1) {
    call->limit_advice = api_format(call, "count=%s would fit.", pp_number(floor(fitting)).text);
  } else {
    const double across = fmin(
        fmax(floor(sqrt(fitting * first / (double)request->axes[1].count)), 1), floor(fitting));
    call->limit_advice = api_format(call, "count=%s,%s would fit.", pp_number(across).text,
                                    pp_number(floor(fitting / across)).text);
  }
}

static void warn(api_call *call, const api_sweep *sweep) {
  const pp_sweep_counts *counts = &sweep->result.counts;
  const size_t runs = sweep->result.runs;
  const pp_options *options = &sweep->request.options;
  call->reply->run_status = "ok";
  api_warn_of_endings(call, counts->ending, runs);
  if (counts->inaccurate)
    api_warn(call, "inaccurate", NAN, "%zu of the %zu runs are off by more than %s. %s",
             counts->inaccurate, runs, pp_number(pp_error_threshold(options)).text,
             options->method->bounds_global_error
                 ? "They amplify even rounding errors, as in chaos or close to an unstable state."
                 : "Try method=auto.");
  if (counts->false_stops)
    api_warn(
        call, "uncertain_event", NAN,
        "%zu of the %zu runs come within their own error of a stop's level, but do not clearly "
        "cross it, so they go on. If they should stop, send a level that is clearly crossed.",
        counts->false_stops, runs);
  if (counts->unchecked)
    api_warn(call, "unchecked", NAN, "The error of %zu of the %zu runs could not be measured.",
             counts->unchecked, runs);
}

static void round_values(api_sweep *sweep) {
  const pp_sweep_result *result = &sweep->result;
  for (size_t i = 0; i < sweep->problem.model->species_count; i++) {
    for (size_t which = 0; which < PP_STATISTICS; which++)
      if (result->values[which][i])
        api_round(&sweep->output, result->values[which][i], result->runs);
    for (size_t side = 0; side < 2; side++) {
      const pp_peaks *lists = result->peaks[side][i];
      for (size_t run = 0; lists && run < result->runs; run++)
        api_round(&sweep->output, lists[run].values, lists[run].count);
    }
  }
}

/* Typed equations may have a constant of that name. */
static bool is_side_given(api_call *call, const char *side) {
  size_t index = 0;
  return api_given(call, side) && !api_find_quantity(call->model, side, &index);
}

/* A picture over one axis shows the branches too, unless the model has so many species that there
 * could be very many. */
static bool add_diagram(api_call *call, api_sweep *sweep) {
  const pp_sweep_request *request = &sweep->request;
  const size_t n = sweep->problem.model->species_count;
  const bool pictured =
      sweep->output.kind == API_SVG && request->axis_count == 1 && n <= FEW_SPECIES;
  if (!request->options.peaks && !pictured) {
    for (size_t k = 0; k < 4; k++)
      if (is_side_given(call, API_SIDES[k / 2][k % 2]))
        api_ignore(call, API_SIDES[k / 2][k % 2],
                   "it bounds the branches of equilibria, which need one axis and peaks=true");
    return pp_choose_sweep_region(call->context, &sweep->problem, request->axes,
                                  request->axis_count, &sweep->given_region,
                                  &sweep->diagram.region);
  }
  if (!pp_draw_diagram(call->context, &sweep->problem, &request->axes[0], &sweep->given_region,
                       &sweep->diagram))
    return false;
  if (sweep->output.kind != API_JSON) return true;
  if (sweep->diagram.continuum) api_warn_not_isolated(call);
  double numbers = (double)sweep->result.counts.peaks;
  for (size_t b = 0; b < sweep->diagram.branch_count; b++) {
    const pp_branch *branch = &sweep->diagram.branches[b];
    numbers += (double)((n + 1) * branch->count);
    for (size_t i = 0; i < n; i++) api_round(&sweep->output, branch->state[i], branch->count);
  }
  return pp_expect_numbers(call->context, numbers);
}

static void handle(api_call *call) {
  api_sweep sweep = {0};
  if (!read_request(call, &sweep)) return;
  call->context->work_limit = call->service->limits.sweep_evaluations;
  if (!pp_sweep(call->context, &sweep.problem, &sweep.request, &sweep.result)) {
    advise_on_limit(call, &sweep);
    return;
  }
  if (!add_diagram(call, &sweep)) return;
  warn(call, &sweep);
  round_values(&sweep);
  if (sweep.output.kind == API_JSON)
    api_sweep_json(call, &sweep);
  else if (sweep.output.kind == API_CSV)
    api_sweep_csv(call, &sweep);
  else
    api_sweep_svg(call, &sweep);
}

static const char *const OWN_PARAMETERS[] = {"vary",  "from",    "to",   "count", "scale",
                                             "stats", "discard", "show", "xmin",  "xmax",
                                             "ymin",  "ymax",    NULL};

const api_route api_route_sweep = {
    .path = "/v1/sweep",
    .summary = "Statistics of many runs, over one or two parameters",
    .get = true,
    .post = true,
    .any_model = true,
    .parameters = {OWN_PARAMETERS, API_RUN_PARAMETERS, API_OUTPUT_PARAMETERS, API_MODEL_PARAMETERS},
    .handle = handle,
};
