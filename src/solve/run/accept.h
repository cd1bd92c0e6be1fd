/* Ends a step at the first thing that happens in it, reports it, and moves the run there. */
#ifndef PREDPREY_ACCEPT_H
#define PREDPREY_ACCEPT_H

#include "driver.h"

/* Accepts the step that is in the stepper, or only the given share of it. Returns PP_OK, or how the
 * run ends. */
pp_ending pp_driver_accept(pp_driver *run, double smooth_share);

#endif
