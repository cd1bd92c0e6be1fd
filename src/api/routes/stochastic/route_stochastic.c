#include "run.h"
#include "stochastic_faults.h"

#include <math.h>

enum { MOST_RUNS = 1000000 };

static void read_rows(api_call *call, api_stochastic *stochastic) {
  const api_numbers times = api_read_times(call, &stochastic->problem);
  size_t steps = 200;
  api_read_steps(call, &stochastic->problem, &steps);
  stochastic->request.times = times.values;
  stochastic->request.rows = times.count ? times.count : steps + 1;
  if (times.count && (api_given(call, "steps") || api_given(call, "dt")))
    api_reject(call, "times", "%s and times exclude one another. Send one of them.",
               api_given(call, "dt") ? "dt" : "steps");
  if (stochastic->problem.t1 < stochastic->problem.t0)
    api_reject(call, "t1", "Chance cannot be run backwards. Make t1 greater than t0.");
}

static void round_starts(api_call *call, api_stochastic *stochastic) {
  const double size = stochastic->request.size;
  pp_buffer rounded = {.context = call->context};
  for (size_t i = 0; i < pp_proper_species(call->model); i++) {
    const char *name = api_quantity_name(call, call->model, call->model->parameter_count + i);
    double *start = &stochastic->problem.start[i];
    const double animals = round(*start * size);
    const char *asked = animals > 0 ? "over 1e308" : "under -1e308";
    if (isfinite(animals)) asked = api_format(call, "%s", pp_rounded(*start * size, 6).text);
    if (*start < 0 || animals > PP_MOST_ANIMALS)
      api_reject(call, name, "%s is %s animals. Send a start from 0 to %s animals.", name, asked,
                 pp_number(PP_MOST_ANIMALS).text);
    if (fabs(animals - *start * size) > 1e-12 * animals)
      pp_append_item(&rounded, ", ", "%s from %s to %s", name, pp_rounded(*start * size, 12).text,
                     pp_number(animals).text);
    *start = animals / size;
  }
  if (rounded.length)
    api_warn(call, "rounded_start", NAN,
             "The start is rounded to whole animals: %s. size sets the animals in one unit.",
             rounded.data);
}

static bool read_request(api_call *call, api_stochastic *stochastic) {
  static const char *const METHODS[] = {"auto", "exact", NULL};
  static const char *const SCALES[] = {"linear", "log", NULL};
  pp_ensemble_request *request = &stochastic->request;
  *request = (pp_ensemble_request){.runs = 100, .paths = 3, .size = 1};
  size_t seed = 1;
  size_t exact = 0;
  stochastic->scale = API_FITTING_SCALE;
  api_read_problem(
      call,
      &(api_problem_rules){.refuses_maps = "Random births and deaths need rates or reactions."},
      &stochastic->problem);
  read_rows(call, stochastic);
  api_count(call, "runs", 1, MOST_RUNS, &request->runs);
  api_count(call, "seed", 0, ((size_t)1 << 53) - 1, &seed);
  api_number_within(call, "size", 1e-30, 1e30, &request->size);
  api_count(call, "paths", 0, API_NO_MOST, &request->paths);
  api_choice(call, "method", METHODS, &exact);
  stochastic->transfers = true;
  api_flag(call, "transfers", &stochastic->transfers);
  stochastic->output = (api_output){.width = 800};
  api_read_output(call, API_OFFER(API_CSV) | API_OFFER(API_SVG), &stochastic->output);
  if (api_choice(call, "yscale", SCALES, &stochastic->scale) && stochastic->output.kind != API_SVG)
    api_ignore(call, "yscale", "it applies only to format=svg");
  api_read_shown(call, &stochastic->output, &stochastic->shown);
  request->seed = seed;
  request->exact = exact;
  if (request->paths > request->runs) request->paths = request->runs;
  if (call->model && !call->faults_found) round_starts(call, stochastic);
  return api_accept(call);
}

static bool lay_out_rows(api_call *call, api_stochastic *stochastic) {
  pp_ensemble_request *request = &stochastic->request;
  const pp_problem *problem = &stochastic->problem;
  const double columns =
      1 + (double)((PP_FIRST_PATH + request->paths) * pp_proper_species(problem->model));
  call->limit_advice = "Use fewer steps or fewer paths.";
  if (!pp_expect_numbers(call->context, columns * (double)request->rows)) return false;
  if (request->times) return true;
  double *times = pp_alloc(call->context, request->rows, sizeof *times);
  if (!times || !api_check_grid(call, problem, request->rows - 1)) return false;
  for (size_t row = 0; row < request->rows; row++)
    times[row] = pp_grid_time(problem->t0, problem->t1, row, request->rows - 1);
  request->times = times;
  return true;
}

static const char *advise_on_limit(api_call *call, const pp_ensemble *ensemble) {
  const char *fewer =
      call->context->halt == PP_HALT_WORK && ensemble->fitting_runs >= 1
          ? api_format(call, "About runs=%s would fit.",
                       pp_number(floor(pp_round_digits(ensemble->fitting_runs, 2))).text)
          : "Try fewer runs, a shorter interval or a smaller size.";
  if (!ensemble->would_leap) return fewer;
  return api_format(call,
                    "The counts grow too large to follow event by event: use method=auto, which "
                    "then leaps. %s",
                    fewer);
}

static void handle(api_call *call) {
  api_stochastic stochastic = {0};
  pp_ensemble *ensemble = &stochastic.ensemble;
  if (!read_request(call, &stochastic) || !lay_out_rows(call, &stochastic)) return;
  call->limit_advice = "Write the events as reactions.";
  if (pp_list_reactions(call->context, &stochastic.problem, stochastic.transfers,
                        &stochastic.reactions, &ensemble->fault)) {
    call->context->work_limit = call->service->limits.stochastic_evaluations;
    if (!pp_simulate(call->context, &stochastic.problem, &stochastic.reactions, &stochastic.request,
                     ensemble))
      call->limit_advice = advise_on_limit(call, ensemble);
  }
  if (call->context->halt != PP_RUNNING) return;
  if (ensemble->fault.kind) {
    api_explain_flaw(call, &stochastic, &ensemble->fault);
    return;
  }
  call->limit_advice = "Try a shorter interval.";
  api_warn_of_random_runs(call, &stochastic);
  api_round(&stochastic.output, ensemble->values,
            (PP_FIRST_PATH + stochastic.request.paths) * ensemble->species * ensemble->rows);
  if (stochastic.output.kind == API_JSON)
    api_stochastic_json(call, &stochastic);
  else
    (stochastic.output.kind == API_CSV ? api_stochastic_csv : api_stochastic_svg)(call,
                                                                                  &stochastic);
}

static const char *const OWN_PARAMETERS[] = {"runs",   "seed", "size",      "paths", "method",
                                             "t0",     "t1",   "steps",     "dt",    "times",
                                             "yscale", "show", "transfers", NULL};

const api_route api_route_stochastic = {
    .path = "/v1/stochastic",
    .summary = "Whole animals, born and dying at random, and their risk of extinction",
    .get = true,
    .post = true,
    .any_model = true,
    .parameters = {OWN_PARAMETERS, API_OUTPUT_PARAMETERS, API_MODEL_PARAMETERS},
    .handle = handle,
};
