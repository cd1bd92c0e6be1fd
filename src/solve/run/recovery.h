/* The ways in which a run can go on although its scheme has found no step. */
#ifndef PREDPREY_RECOVERY_H
#define PREDPREY_RECOVERY_H

#include "driver.h"

/* `ending` is the scheme's verdict on the request. Returns PP_OK, or how the run ends. */
pp_ending pp_driver_recover(pp_driver *run, const pp_step_request *request, pp_ending ending);

#endif
