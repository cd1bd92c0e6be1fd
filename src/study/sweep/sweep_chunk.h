/* Consecutive runs of a sweep: the unit of work that one thread takes. */
#ifndef PREDPREY_SWEEP_CHUNK_H
#define PREDPREY_SWEEP_CHUNK_H

#include <predprey/sweep.h>

#include "tally_runs.h"

typedef struct {
  const pp_problem *problem; /* with NaN for what is varied */
  const pp_sweep_request *request;
  pp_sweep_result *result;
  pp_tally_request tally; /* of every run */
  int64_t share;          /* of the work limit, for one run */
} pp_sweep_job;

/* The step tolerance of the reference run for a method other than `auto`, which need only be judged
 * to 1%. */
#define PP_ROUGH_REFERENCE 1e-9

/* Poses the run of this index. `parameters` is room for the model's. */
bool pp_sweep_pose(pp_context *context, const pp_sweep_job *job, size_t index, double *parameters,
                   pp_run *run);

/* Solves and checks the runs, and writes their places in the result. False on a halt. */
bool pp_sweep_chunk(pp_context *context, const pp_sweep_job *job, size_t first, size_t count,
                    pp_sweep_counts *counts);

#endif
