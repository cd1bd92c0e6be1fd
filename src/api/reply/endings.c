#include "endings.h"

#include <math.h>

static const char *describe(api_call *call, const api_ending *end) {
  const pp_number_text t = pp_rounded(end->t, end->digits);
  switch (end->ending) {
  case PP_DIVERGED:
    return api_format(call, "The values grow without bound, so the run ends at t = %s.", t.text);
  case PP_UNDEFINED:
    return api_format(call, "The equations are undefined just after t = %s: they meet %s.", t.text,
                      end->fault);
  case PP_NO_CONVERGENCE:
    return api_format(call, "No solution was found for the implicit step after t = %s.", t.text);
  case PP_CHATTERING:
    return api_format(call,
                      "At t = %s the equations switch or jump back and forth too fast to be "
                      "followed. Give the switch some width, as with tanh, or make the jump leave "
                      "its condition.",
                      t.text);
  default:
    return api_format(call,
                      "At t = %s the step shrank to the precision of time itself. The solution has "
                      "a singularity there, or changes too fast for times of this size.",
                      t.text);
  }
}

void api_warn_of_ending(api_call *call, const api_ending *end) {
  const char *code = pp_ending_warning(end->ending);
  if (!code) return;
  if (end->advice)
    api_warn(call, code, end->t, "%s %s", describe(call, end), end->advice);
  else
    api_warn(call, code, end->t, "%s", describe(call, end));
}

void api_warn_of_endings(api_call *call, const size_t *counts, size_t runs) {
  static const char *const FATES[] = {[PP_DIVERGED] = "grew without bound",
                                      [PP_UNDEFINED] = "left the equations' domain",
                                      [PP_NO_CONVERGENCE] = "met an implicit step with no solution",
                                      [PP_STEP_TOO_SMALL] = "met a singularity",
                                      [PP_CHATTERING] = "switched too fast to be followed",
                                      [PP_HALTED] = "passed their share of the work limit"};
  for (pp_ending ending = PP_DIVERGED; ending <= PP_HALTED; ending++)
    if (counts[ending])
      api_warn(call, ending == PP_HALTED ? "work_limit" : pp_ending_warning(ending), NAN,
               "%zu of the %zu runs %s, and have no values.", counts[ending], runs, FATES[ending]);
}

void api_warn_of_lost_run(api_call *call, const api_ending *end) {
  const char *code = pp_ending_warning(end->ending);
  if (code)
    api_warn(call, code, end->t, "The run cannot be followed past t = %s, where it meets %s.",
             pp_rounded(end->t, end->digits).text, end->fault ? end->fault : "a singularity");
}
