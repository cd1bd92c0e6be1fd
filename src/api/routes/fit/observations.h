/* From a request's table to observations. */
#ifndef PREDPREY_OBSERVATIONS_H
#define PREDPREY_OBSERVATIONS_H

#include "gather.h"

/* Reads the body, the species' names and the parameters that say what is where. False after a fault
 * or a halt. */
bool api_read_observations(api_call *call, pp_loss loss, api_observations *out);

#endif
