#include "scheme_choice.h"

#include "restarts.h"

enum {
  /* The steps that must speak for a change. This doubles with each return to the first scheme, so
   * that a run on the border does not keep changing. */
  FIRST_PATIENCE = 12,
  MOST_PATIENCE = 200,
  WORTH_A_CHANGE = 100, /* steps that are still to come */
  /* Radau's estimate is of order 6, so its steps of order 9 are far better than it says. */
  STIFF_LOOSENING = 30
};

static void use_scheme(pp_driver *run, const pp_scheme *scheme, double first_step) {
  pp_stepper *stepper = &run->stepper;
  const bool stiff = scheme == run->options->method->stiff_scheme;
  stepper->scheme = scheme;
  stepper->norm.rtol = run->job->rtol * (stiff ? STIFF_LOOSENING : 1);
  stepper->h = first_step;
  run->votes = 0;
  if (scheme->begin) scheme->begin(stepper);
}

void pp_choose_first_scheme(pp_driver *run) {
  run->patience = FIRST_PATIENCE;
  use_scheme(run, run->options->method->scheme, 0);
}

static pp_ending consider_return(pp_driver *run, bool stiff) {
  pp_stepper *stepper = &run->stepper;
  if (!stiff)
    run->votes++;
  else if (run->votes > 0)
    run->votes--;
  if (run->votes < run->patience || pp_system_underflows(&stepper->system, stepper->t, stepper->z))
    return PP_OK;
  if (run->patience < MOST_PATIENCE) run->patience *= 2;
  use_scheme(run, run->options->method->scheme, stepper->h);
  return pp_driver_restart(run);
}

pp_ending pp_reconsider_scheme(pp_driver *run, bool stiff, double step_size) {
  const pp_scheme *stiff_scheme = run->options->method->stiff_scheme;
  if (!stiff_scheme) return PP_OK;
  if (run->stepper.scheme == stiff_scheme) return consider_return(run, stiff);
  const double left = fabs(run->job->problem->t1 - run->stepper.t);
  if (!stiff || left <= (double)WORTH_A_CHANGE * step_size) return PP_OK;
  use_scheme(run, stiff_scheme, step_size);
  return pp_driver_restart(run);
}

pp_ending pp_fall_back_to_stiff_scheme(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  use_scheme(run, run->options->method->stiff_scheme, 0);
  const pp_ending ending = pp_driver_restart(run);
  if (ending != PP_OK) return ending;
  /* Implicit steps evaluate nothing at their start, and so would pass over a rate such as 1 / 0. */
  run->job->outcome.fault = pp_system_fault(&stepper->system, stepper->t, stepper->z);
  return run->job->outcome.fault ? PP_UNDEFINED : PP_OK;
}
