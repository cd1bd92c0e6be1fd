/* Reads how a problem is to be run: its interval, the method and the events. These all go on
 * without a model (problem->model NULL), so that their faults are reported too. */
#ifndef PREDPREY_RUN_H
#define PREDPREY_RUN_H

#include "problem.h"

#include <predprey/trajectory.h>

extern const char *const API_RUN_PARAMETERS[];
/* Those that shape a trajectory's rows. */
extern const char *const API_ROW_PARAMETERS[];

/* Whether it is a whole number that a double can count on from. */
bool api_is_generation(double t);

/* t0 and t1. `times` is NULL, or gives their defaults. Returns whether the interval is valid. */
bool api_read_interval(api_call *call, const api_numbers *times, pp_problem *problem);
/* The same with `times`, whose count is 0 if there are none. */
api_numbers api_read_times(api_call *call, pp_problem *problem);
/* steps or dt. */
void api_read_steps(api_call *call, const pp_problem *problem, size_t *steps);

/* method, rtol, atol, steps or dt, extinction, stop and peaks. `auto_rtol` is the default of rtol
 * under `auto`. */
void api_read_options(api_call *call, const pp_problem *problem, double auto_rtol,
                      pp_options *options);

/* A 422 unless the rows of the grid have different times. */
bool api_check_grid(api_call *call, const pp_problem *problem, size_t steps);

#endif
