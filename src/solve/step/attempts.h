/* One step of a scheme that has an `attempt`. */
#ifndef PREDPREY_CONTROL_H
#define PREDPREY_CONTROL_H

#include "stepper.h"

/* Each tries to advance towards t_end, leaving z and t unchanged and the step in dz and `piece`.
 * Returns PP_OK, or how the run ends. */
pp_ending pp_step_adaptive(pp_context *context, pp_stepper *stepper, double t_end);
pp_ending pp_step_fixed(pp_context *context, pp_stepper *stepper, double h, double t_end);

/* Counts work, with the stepper's extra work, against the context and the run's allowance. */
bool pp_charge(pp_context *context, pp_stepper *stepper, int64_t evaluations);

#endif
