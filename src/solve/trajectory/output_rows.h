/* The values of named formulas at the rows of a run. */
#ifndef PREDPREY_OUTPUT_ROWS_H
#define PREDPREY_OUTPUT_ROWS_H

#include <predprey/trajectory.h>

/* Fills in the run's outputs from its series. False on a halt. */
bool pp_evaluate_outputs(pp_context *context, const pp_problem *problem,
                         const pp_trajectory_request *request, pp_trajectory *run);

#endif
