/* Takes the runs of a map from t0 to t1, which must be a whole number of generations later. It is
 * to maps what the driver is to flows. */
#ifndef PREDPREY_ITERATE_H
#define PREDPREY_ITERATE_H

#include <predprey/solve.h>

/* As pp_solver_run. Of the options it takes the stops and the level of extinction. */
bool pp_iterate_jobs(pp_context *context, const double *fixed, const pp_options *options,
                     pp_job *const *jobs, size_t count);

#endif
