/* Finds out why no step could be taken. With PP_UNDEFINED, the attempt's fault_t and fault_z are a
 * point at which the rates are undefined. */
#ifndef PREDPREY_FAILURE_H
#define PREDPREY_FAILURE_H

#include "stepper.h"

/* An adaptive step has failed even at the smallest size, h. */
pp_ending pp_explain_vanished_step(pp_stepper *stepper, double h);
/* A fixed step has no finite result. */
pp_ending pp_explain_fixed_step(const pp_stepper *stepper);

#endif
