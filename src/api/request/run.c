#include "run.h"

#include "underflow.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Leaves room to multiply the interval's length by any number of steps. */
#define LATEST_TIME 1e280

const char *const API_RUN_PARAMETERS[] = {"t0",   "t1",    "steps",      "dt",   "method", "rtol",
                                          "atol", "check", "extinction", "stop", "peaks",  NULL};

const char *const API_ROW_PARAMETERS[] = {"every", "times",  "output", "invariant",
                                          "plot",  "yscale", NULL};

/* A constant that has no value yet is one that the route sets, or has been reported. */
static bool check_jumps(api_call *call, const pp_problem *problem) {
  if (!problem->model || !problem->model->jumps) return true;
  for (size_t k = 0; problem->t1 > problem->t0 && k < problem->model->parameter_count; k++)
    if (isnan(problem->parameters[k])) return true;
  pp_syntax_error error;
  if (pp_check_jumps(call->context, problem, &error)) return true;
  api_fault *fault = api_reject(call, problem->t1 < problem->t0 ? "t1" : "equations",
                                "Line %d, column %d of the equations has %s.", error.line,
                                error.column, error.message);
  fault->line = error.line;
  fault->column = error.column;
  return false;
}

bool api_is_generation(double t) { return t == floor(t) && fabs(t) <= 1e15; }

static bool check_generation(api_call *call, const char *name, double t) {
  if (api_is_generation(t)) return true;
  api_reject(call, name, "%s has %s, but a map has values only at whole times, up to 1e15.", name,
             pp_number(t).text);
  return false;
}

static bool check_generations(api_call *call, const api_numbers *times, const pp_problem *problem) {
  if (!problem->model || problem->model->kind != PP_MAP) return true;
  for (size_t k = 0; times && k < times->count; k++)
    if (!check_generation(call, "times", times->values[k])) return false;
  if (problem->t1 < problem->t0)
    api_reject(call, "t1", "A map cannot be run backwards. Make t1 greater than t0.");
  return check_generation(call, "t0", problem->t0) && check_generation(call, "t1", problem->t1) &&
         problem->t1 > problem->t0;
}

bool api_read_interval(api_call *call, const api_numbers *times, pp_problem *problem) {
  const size_t faults = call->faults_found;
  const double span = problem->t1 - problem->t0;
  if (times) problem->t0 = times->values[0];
  api_number(call, "t0", &problem->t0);
  problem->t1 = times ? times->values[times->count - 1] : problem->t0 + span;
  const bool t1_given = api_number(call, "t1", &problem->t1);
  if (call->faults_found > faults) return false;
  if (fmax(fabs(problem->t0), fabs(problem->t1)) > LATEST_TIME)
    api_fail(call, 422, fabs(problem->t0) > LATEST_TIME ? "t0" : "t1",
             "Times this large cannot be computed with. Keep t0 and t1 within %s of 0.",
             pp_number(LATEST_TIME).text);
  else if (problem->t0 == problem->t1 && times && !t1_given)
    api_reject(call, "times",
               "The run would start and end at %s. Add an earlier t0, or more times.",
               pp_number(problem->t0).text);
  else if (problem->t0 == problem->t1)
    api_reject(call, "t1", "t0 and t1 are both %s. Send a t1 that differs from t0.",
               pp_number(problem->t0).text);
  else
    return check_generations(call, times, problem) && api_check_grid(call, problem, 1) &&
           check_jumps(call, problem);
  problem->t1 = NAN;
  return false;
}

static void check_times(api_call *call, const pp_problem *problem, const api_numbers *times) {
  const double direction = problem->t1 > problem->t0 ? 1 : -1;
  for (size_t k = 1; k < times->count; k++) {
    if (direction * times->values[k] > direction * times->values[k - 1]) continue;
    api_reject(call, "times", "In times, %s follows %s. Send them in strictly %s order.",
               pp_number(times->values[k]).text, pp_number(times->values[k - 1]).text,
               direction > 0 ? "increasing" : "decreasing");
    return;
  }
  if (direction * times->values[0] < direction * problem->t0 ||
      direction * times->values[times->count - 1] > direction * problem->t1)
    api_reject(call, "times",
               "times reaches outside the interval. Keep it from t0 = %s to t1 = %s.",
               pp_number(problem->t0).text, pp_number(problem->t1).text);
}

api_numbers api_read_times(api_call *call, pp_problem *problem) {
  api_numbers times = {0};
  const bool given = api_read_numbers(call, "times", &times);
  if (api_read_interval(call, given ? &times : NULL, problem) && given)
    check_times(call, problem, &times);
  return times;
}

bool api_check_grid(api_call *call, const pp_problem *problem, size_t steps) {
  const double resolution = 2 * DBL_EPSILON * fmax(fabs(problem->t0), fabs(problem->t1));
  if (fabs(problem->t1 - problem->t0) / (double)steps >= fmax(resolution, PP_LEAST_WIDTH))
    return true;
  api_fail(call, 422, steps > 1 ? "steps" : "t1",
           "The steps would be too short to tell their times apart in a double. Use fewer steps, a "
           "longer interval, or a t0 nearer to 0.");
  return false;
}

static void read_dt(api_call *call, const pp_problem *problem, size_t *steps) {
  const double span = problem->t1 - problem->t0;
  double dt = 0;
  if (!api_number(call, "dt", &dt) || isnan(span)) return;
  if (dt == 0 || (dt < 0 && span > 0)) {
    api_reject(call, "dt",
               "dt is %s. Send a positive step; to run backwards, make t1 less than t0.",
               pp_number(dt).text);
    return;
  }
  const double exact = fmin(fabs(span / dt), (double)API_NO_MOST);
  const double count = fmax(round(exact), 1);
  if (fabs(count - exact) <= 1e-9 * count)
    *steps = (size_t)count;
  else
    api_reject(call, "dt",
               "dt=%s does not divide the interval of length %s. The nearest that does is dt=%s, "
               "which is steps=%s.",
               pp_number(dt).text, pp_number(fabs(span)).text, pp_number(fabs(span) / count).text,
               pp_number(count).text);
}

void api_read_steps(api_call *call, const pp_problem *problem, size_t *steps) {
  api_count(call, "steps", 1, API_NO_MOST, steps);
  read_dt(call, problem, steps);
  if (api_given(call, "steps") && api_given(call, "dt"))
    api_reject(call, "dt", "steps and dt exclude one another. Send one of them.");
}

static void read_method(api_call *call, const pp_model *model, double auto_rtol,
                        pp_options *options) {
  const char *names[16] = {0};
  for (size_t k = 0; pp_methods[k]; k++) names[k] = pp_methods[k]->name;
  size_t index = 0;
  api_choice(call, "method", names, &index);
  const pp_method *method = options->method = pp_methods[index];
  if (model && method->only_for && method->only_for != model)
    api_reject(call, "method", "method=%s solves only model=%s. Use method=auto.", method->name,
               method->only_for->name);
  options->rtol = method->bounds_global_error ? auto_rtol : method->rtol;
  options->atol = method->atol;
  double unused = 0;
  if (method->rtol > 0)
    api_number_within(call, "rtol", method->rtol_min, method->rtol_max, &options->rtol);
  else if (api_number(call, "rtol", &unused))
    api_ignore(call, "rtol", "the method takes fixed steps, so only steps sets its accuracy");
  if (method->atol > 0)
    api_number_within(call, "atol", 0, INFINITY, &options->atol);
  else if (api_number(call, "atol", &unused))
    api_ignore(call, "atol",
               method->adaptive ? "method=auto bounds the relative error, however small the value"
                                : "the method takes fixed steps, so only steps sets its accuracy");
}

/* A species' name may itself hold '<', so the last one counts. */
static void parse_stop(api_call *call, const char *text, pp_stop *stop) {
  size_t at = strlen(text);
  while (at > 0 && text[at] != '<' && text[at] != '>') at--;
  if (!at) {
    api_reject(call, "stop", "stop is '%s'. Send a species, < or >, and a level: stop=prey<100.",
               api_excerpt(call, text));
    return;
  }
  char *name = pp_copy_text(call->context, text, at);
  if (name && call->model) api_parse_species(call, "stop", pp_trim(name), &stop->species);
  stop->below = text[at] == '<';
  api_parse_number(call, "stop", pp_skip_blanks(text + at + 1 + (text[at + 1] == '=')),
                   &stop->level);
}

static void read_events(api_call *call, pp_options *options) {
  api_number_within(call, "extinction", 0, INFINITY, &options->extinction);
  api_flag(call, "peaks", &options->peaks);
  pp_list stops = {0};
  api_read_list(call, "stop", &stops);
  if (stops.count > PP_MAX_STOPS) {
    api_reject(call, "stop", "stop has %zu conditions. Send at most %d.", stops.count,
               PP_MAX_STOPS);
    return;
  }
  options->stop_count = stops.count;
  for (size_t k = 0; k < stops.count; k++) parse_stop(call, stops.items[k], &options->stops[k]);
}

/* A map has a row for each generation, and no method. rtol only says when it is inaccurate. */
static void read_map_options(api_call *call, const pp_problem *problem, double rtol,
                             pp_options *options) {
  const double span = problem->t1 - problem->t0;
  *options = (pp_options){&pp_auto, rtol, .steps = span >= 1 && span <= 2e15 ? (size_t)span : 1};
  api_number_within(call, "rtol", pp_auto.rtol_min, pp_auto.rtol_max, &options->rtol);
  for (const char *const *name = (const char *const[]){"steps", "dt", "method", "atol", NULL};
       *name; name++)
    if (api_take(call, *name)) api_ignore(call, *name, "a map takes one generation at a time");
  read_events(call, options);
}

void api_read_options(api_call *call, const pp_problem *problem, double auto_rtol,
                      pp_options *options) {
  if (problem->model && problem->model->kind == PP_MAP) {
    read_map_options(call, problem, auto_rtol, options);
    return;
  }
  *options = (pp_options){.steps = 1000};
  read_method(call, problem->model, auto_rtol, options);
  api_read_steps(call, problem, &options->steps);
  read_events(call, options);
}
