#include "endings.h"
#include "problem.h"
#include "spatial_call.h"

#include <math.h>

enum { SHORT_DIGITS = 5 };
#define SHORT(number) pp_rounded(number, SHORT_DIGITS).text

static const char *where(api_call *call, const api_spatial *spatial,
                         const pp_spatial_fault *fault) {
  const char *const *names = spatial->request.coordinates;
  if (isnan(fault->place[0])) return "";
  const char *first = api_format(call, " at %s = %s", names[0], SHORT(fault->place[0]));
  return spatial->request.region.dimensions == 1
             ? first
             : api_format(call, "%s, %s = %s", first, names[1], SHORT(fault->place[1]));
}

void api_spatial_refuse(api_call *call, const api_spatial *spatial) {
  const pp_spatial_fault *fault = &spatial->result.refused;
  const pp_model *model = call->model;
  const size_t i = fault->species;
  api_reject(call,
             spatial->formulas[i] ? api_quantity_name(call, model, model->parameter_count + i)
                                  : "equations",
             "The start of %s meets %s%s. %s", model->species[i].name, fault->why,
             where(call, spatial, fault),
             fault->why == PP_NEGATIVE_START
                 ? "A population cannot be negative; max(0, ...) keeps it from that."
                 : "Send a formula that is finite in the whole region.");
}

static void warn_of_ending(api_call *call, const api_spatial *spatial) {
  const pp_spatial_solution *solution = &spatial->result.solution;
  api_ending end = {solution->ending, solution->reached, SHORT_DIGITS, NULL, NULL};
  if (solution->ending == PP_UNDEFINED)
    end.fault =
        api_format(call, "%s%s", solution->fault.why, where(call, spatial, &solution->fault));
  if (spatial->request.steps)
    end.advice = "The steps may be to blame: try more of them, or method=auto.";
  api_warn_of_ending(call, &end);
}

static const char *name_cause(pp_spatial_stop stop) {
  switch (stop) {
  case PP_SPATIAL_MEMORY:
    return "A finer grid would pass the memory limit. Try a smaller region or a larger rtol.";
  case PP_SPATIAL_CHAOS:
    return "Finer grids barely help, because the solution amplifies the smallest differences, as "
           "in chaos or near a blow-up. Try a shorter interval.";
  case PP_SPATIAL_ROUNDING: return "Rounding errors add up to that. Try a larger rtol.";
  case PP_SPATIAL_HIDDEN:
    return "A feature of the formulas, or a pattern that would grow, is narrower than any grid "
           "within the limits, and may have been missed. Try a smaller region.";
  case PP_SPATIAL_FAILED:
    return "The accurate run ends before the last frame. method=auto shows where.";
  default:
    return "A finer grid would pass the work limit. Try a shorter interval, a smaller region or a "
           "larger rtol.";
  }
}

static const char *as_percent(api_call *call, double error) {
  if (error < 1e-3) return api_format(call, "%s", pp_rounded(error, 2).text);
  if (error < 10) return api_format(call, "%s%%", pp_rounded(100 * error, 2).text);
  return "many times the size";
}

static void warn_of_error(api_call *call, const api_spatial *spatial) {
  const pp_spatial_result *result = &spatial->result;
  const double t = result->inaccurate_t;
  const char *since = isnan(t) ? "" : api_format(call, ", first in the frame at t = %s", SHORT(t));
  if (spatial->request.steps && !spatial->request.check) return;
  if (isnan(result->error))
    api_warn(call, "unchecked", NAN, "The error was not measured. %s", name_cause(result->stop));
  if (spatial->request.steps && !isnan(t))
    api_warn(call, "inaccurate", t,
             "These values are off by %s of a species' largest value, and by more than 1%%%s. Try "
             "more points and steps, or method=auto.",
             isnan(result->error) ? "an unknown share" : as_percent(call, result->error), since);
  else if (!spatial->request.steps && result->error > spatial->request.rtol)
    api_warn(call, "inaccurate", t,
             "These values miss rtol=%s%s: they may be off by %s of a species' largest value. %s",
             pp_number(spatial->request.rtol).text, since, as_percent(call, result->error),
             name_cause(result->stop));
  if (!isnan(result->solution.vanished_t))
    api_warn(call, "inaccurate", result->solution.vanished_t,
             "A species has been below 1e-280, which counts as 0, and by t = %s it could have "
             "grown back there. From then on the values may be wrong.",
             SHORT(result->solution.vanished_t));
}

void api_spatial_diagnose(api_call *call, const api_spatial *spatial) {
  const pp_spatial_result *result = &spatial->result;
  const pp_quantity *species = call->model->species;
  call->reply->run_status = pp_ending_status(result->solution.ending);
  if (result->crosses.why)
    api_warn(
        call, "negative_population", spatial->problem.t0,
        "%s starts negative%s. If it is a population, keep its start from that with max(0, ...).",
        species[result->crosses.species].name, where(call, spatial, &result->crosses));
  for (size_t i = 0; spatial->request.noise > 0 && i < pp_proper_species(call->model); i++)
    if (result->absent >> i & 1)
      api_warn(
          call, "ignored_parameter", NAN,
          "noise is ignored for %s: it multiplies the start, which is 0. To roughen it, send a "
          "small start such as 0.01.",
          species[i].name);
  warn_of_ending(call, spatial);
  if (!isnan(result->solution.negative_t))
    api_warn(
        call, "negative_population", result->solution.negative_t,
        "%s is negative at t = %s. The true solution never is: a step of imex-euler overshot zero.",
        species[result->solution.negative_species].name, SHORT(result->solution.negative_t));
  warn_of_error(call, spatial);
}
