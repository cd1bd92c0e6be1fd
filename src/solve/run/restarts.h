/* What a driver does where its run cannot simply go on. Each returns PP_OK, or how the run ends. */
#ifndef PREDPREY_BREAKS_H
#define PREDPREY_BREAKS_H

#include "driver.h"

/* After a jump in z, a switch or a change of scheme, nothing is kept from the last step. */
pp_ending pp_driver_restart(pp_driver *run);
/* Reports the crossing at z, and acts on it. */
pp_ending pp_driver_cross(pp_driver *run, const pp_crossing *crossing, bool at_level);
/* Acts on every stop and extinction whose condition holds at z, and restarts. */
pp_ending pp_driver_settle(pp_driver *run);
/* Makes the jumps that are due, and settles. */
pp_ending pp_driver_jump(pp_driver *run);

/* Gives the observer a piece of no length at z. False if it ends the run. */
bool pp_driver_report_instant(pp_driver *run);

#endif
