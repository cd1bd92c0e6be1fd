/* Tells the caller what went wrong in a run, and what to try. */
#ifndef PREDPREY_DIAGNOSIS_H
#define PREDPREY_DIAGNOSIS_H

#include "parameters.h"

#include <predprey/trajectory.h>

/* Sets the status, and warns of everything that went wrong in the run. */
void api_diagnose(api_call *call, const pp_problem *problem, const pp_options *options,
                  const pp_trajectory *trajectory);

#endif
