/* What a driver does where its run cannot simply go on from the last step. Those of these
 * functions that return an ending return PP_OK if the run goes on. */
#ifndef PREDPREY_RESTARTS_H
#define PREDPREY_RESTARTS_H

#include "driver.h"

/* Sets the switches for z, and discards what the scheme kept from the last step. This must follow a
 * jump in z, a switch, or a change of scheme. */
pp_ending pp_driver_restart(pp_driver *run);
/* Reports a stop or an extinction at z, and acts on it. With `at_level`, the species is reported as
 * exactly on its level. */
pp_ending pp_driver_cross(pp_driver *run, const pp_crossing *crossing, bool at_level);
/* Acts on every stop and extinction whose condition holds at z, and restarts. */
pp_ending pp_driver_resume(pp_driver *run);
/* Makes the jumps that are due, and resumes. */
pp_ending pp_driver_jump(pp_driver *run);

/* Gives the observer a step of no length at z. False if it ends the run. */
bool pp_driver_report_instant(pp_driver *run);

#endif
