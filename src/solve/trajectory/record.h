/* Writes a run down as rows and events, as its observer. */
#ifndef PREDPREY_RECORD_H
#define PREDPREY_RECORD_H

#include <predprey/trajectory.h>

typedef struct {
  pp_job job; /* for a solver to run */
  pp_context *context;
  const pp_trajectory_request *request;
  pp_trajectory *out;
  size_t n;
  double direction;
  size_t planned; /* rows whose times are already in out->t */
  size_t skipped; /* solver steps since the last row */
  bool borrowed;
} pp_recorder;

/* With PP_ROWS_TIMES and `borrow`, out->t is the request's own array: the caller must take it back
 * before freeing. False on a halt. Either way `out` must be freed. */
bool pp_recorder_start(pp_recorder *r, pp_context *context, const pp_problem *problem,
                       const pp_trajectory_request *request, bool borrow, pp_trajectory *out);
/* After the job has run. False if it was halted. */
bool pp_recorder_finish(pp_recorder *r);

#endif
