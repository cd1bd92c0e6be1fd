/* One pass of the driver, written down as rows and events. */
#ifndef PREDPREY_RECORD_H
#define PREDPREY_RECORD_H

#include <predprey/trajectory.h>

/* With PP_ROWS_TIMES and `borrow`, out->t is the request's own array: the caller must take it back
 * before freeing. False on a halt. Either way `out` must be freed. */
bool pp_record(pp_context *context, const pp_problem *problem, const pp_trajectory_request *request,
               bool borrow, pp_trajectory *out);

#endif
