/* The `step` of a scheme that has an `attempt`. */
#ifndef PREDPREY_ATTEMPTS_H
#define PREDPREY_ATTEMPTS_H

#include "scheme.h"

/* Repeats the attempt with shorter steps until its error is small enough. */
pp_step_result pp_step_adaptive(pp_stepper *stepper, const pp_step_request *request);
/* Makes one attempt. */
pp_step_result pp_step_fixed(pp_stepper *stepper, const pp_step_request *request);

/* The members of an adaptive scheme that control its steps as MATLAB's ode23 and ode45 do. They
 * differ in the least ratio of a second attempt to the first. */
#define PP_MATLAB_CONTROL(order, least_ratio)                                                      \
  .step = pp_step_adaptive, .fewest_steps = 10, .error_order = (order),                            \
  .controller = {.safety = 0.8, .least = (least_ratio), .most = 5}

#endif
