#include "diagnosis.h"

#include "endings.h"

#include <float.h>
#include <math.h>

enum { TIME_DIGITS = 7 };
#define TIME(t) pp_rounded(t, TIME_DIGITS).text

/* The error of a fixed-step method falls as its order says, once it is small at all. */
static const char *advise(api_call *call, const pp_options *options, const pp_trajectory *run) {
  const pp_method *method = options->method;
  if (method->adaptive)
    return api_format(
        call,
        "The rtol of %s limits the error of each step, not of the run. Try method=auto, "
        "or a smaller rtol and atol.",
        method->name);
  const double ratio = run->check == PP_CHECKED ? run->error / run->threshold : INFINITY;
  if (ratio > 100 || ratio <= 1)
    return api_format(call, "Try shorter steps, such as steps=%s, or method=auto.",
                      pp_number((double)options->steps * 10).text);
  const double steps = (double)options->steps * 1.5 * pow(ratio, 1.0 / method->order);
  return api_format(call, "About steps=%s would bring it under 1%%; or use method=auto.",
                    pp_number(ceil(pp_round_digits(steps, 2))).text);
}

static void warn_of_ending(api_call *call, const pp_options *options, const pp_trajectory *run) {
  const pp_outcome *outcome = &run->outcome;
  const pp_method *method = options->method;
  if (!pp_ending_warning(outcome->ending)) return;
  api_ending end = {outcome->ending, outcome->t, TIME_DIGITS, outcome->fault, NULL};
  if (outcome->ending == PP_NO_CONVERGENCE)
    end.advice = method->adaptive ? "Try method=auto." : advise(call, options, run);
  else if (!method->bounds_global_error && !isnan(run->inaccurate_t))
    end.advice = api_format(call, "By then %s had already left the true solution. %s", method->name,
                            advise(call, options, run));
  api_warn_of_ending(call, &end);
}

static const char *describe_error(api_call *call, double error) {
  if (error == DBL_MAX) return "an unbounded factor";
  if (error >= 10) return api_format(call, "a factor of up to %s", pp_rounded(error, 2).text);
  if (error >= 1e-3) return api_format(call, "up to %s%%", pp_rounded(100 * error, 2).text);
  return api_format(call, "up to %s", pp_rounded(error, 2).text);
}

/* Chaos needs three dimensions, of which time can be one. */
static const char *name_cause(const pp_model *model, const pp_trajectory *run) {
  switch (run->cause) {
  case PP_WORK_LIMIT: return "Smaller steps would pass the work limit.";
  case PP_CANCELLATION:
    return "The rates themselves lose digits to rounding, as when nearly equal terms are "
           "subtracted or t is large.";
  case PP_EQUILIBRIUM:
    return "A variable comes closer to a resting value than doubles can tell apart, and when it "
           "leaves again depends on the digits that were lost.";
  case PP_MAP_ROUNDING:
    return "The map amplifies even rounding errors, as in chaos, or depends on a value that is too "
           "small for a double.";
  case PP_OUTPUT:
    return "At first that concerns only an output, which magnifies the error of the species, as a "
           "small difference of large terms or a comparison does.";
  default: break;
  }
  if (run->error < 1e-9) return "Rounding errors add up to that over so many steps.";
  return model->species_count + model->time_dependent > 2
             ? "Smaller steps no longer help, because the solution amplifies even rounding errors, "
               "as in chaos or close to an unstable state."
             : "Smaller steps no longer help, because the solution amplifies even rounding errors, "
               "as it does close to an unstable state.";
}

static void warn_of_error(api_call *call, const pp_options *options, const pp_trajectory *run) {
  if (run->check == PP_CHECK_PAST_LIMIT)
    api_warn(call, "unchecked", NAN,
             "The error was not measured, because that would pass the work limit. Try a shorter "
             "interval.");
  if (run->check == PP_CHECK_FAILED)
    api_warn(call, "unchecked", NAN,
             "The error was not measured, because the accurate run failed before the last row. "
             "method=auto shows where.");
  if (run->check == PP_CHECKED && !isnan(run->uncertain_t))
    api_warn(call, "uncertain_event", run->uncertain_t,
             "Near t = %s an event is smaller than the error of the run, so there is no telling "
             "whether it is real. Such a peak or stop is left out. Try a smaller rtol, or a level "
             "that is clearly crossed.",
             TIME(run->uncertain_t));
  if (run->check != PP_CHECKED || isnan(run->inaccurate_t)) return;
  const double t = run->inaccurate_t;
  if (!options->method->bounds_global_error)
    api_warn(call, "inaccurate", t,
             "These values are off by %s, and by more than 1%% from t = %s. %s",
             describe_error(call, run->error), TIME(t), advise(call, options, run));
  else
    api_warn(
        call, "inaccurate", t,
        "From t = %s on, these values cannot be trusted to rtol=%s: they are off by %s. %s Try "
        "a shorter interval or a larger rtol.",
        TIME(t), pp_number(options->rtol).text, describe_error(call, run->error),
        name_cause(call->model, run));
}

void api_diagnose(api_call *call, const pp_problem *problem, const pp_options *options,
                  const pp_trajectory *trajectory) {
  const pp_outcome *outcome = &trajectory->outcome;
  call->reply->run_status = pp_ending_status(outcome->ending);
  warn_of_ending(call, options, trajectory);
  if (!isnan(outcome->negative_t))
    api_warn(call, "negative_population", outcome->negative_t,
             "%s is negative at t = %s. The true solution never is: a step of %s overshot zero. "
             "method=auto keeps populations positive.",
             problem->model->species[outcome->negative_species].name, TIME(outcome->negative_t),
             options->method->name);
  warn_of_error(call, options, trajectory);
  bool any_population = false;
  for (size_t i = 0; i < pp_proper_species(problem->model); i++)
    any_population |= outcome->population[i];
  if (!any_population)
    api_ignore(call, "extinction",
               "no variable is a population: none is sure to stay at 0 or above, and populations "
               "declares none");
}
