/* A tally keeps a run as a few statistics instead of rows, so that its memory does not grow with
 * its steps. */
#ifndef PREDPREY_TALLY_H
#define PREDPREY_TALLY_H

#include "events.h"

typedef struct {
  double from; /* the time at which the statistics begin */
  bool extremes, mean, peaks;
  bool references;   /* the runs check others */
  double noise;      /* the relative size of a wiggle that is no peak */
  int64_t allowance; /* the most work that one run may take */
} pp_tally_request;

typedef struct {
  double *values; /* owned by the context */
  size_t count;
} pp_turns;

typedef struct {
  double final, min, max;
  double integral;
  double until;   /* the time of the last value that was looked at */
  double largest; /* magnitude */
  pp_trend trend;
  pp_turns turns[2]; /* local maxima, and minima */
} pp_tally;

static inline bool pp_tally_is_dense(const pp_tally_request *request) {
  return request->extremes || request->mean || request->peaks;
}

typedef struct {
  pp_problem problem;
  pp_tally *tallies; /* one a species */
  pp_job job;        /* the caller sets its rtol, and reads its outcome */
  int64_t work;      /* of all its passes */

  pp_context *context; /* these serve while it runs */
  const pp_tally_request *request;
  bool tallied;
} pp_run;

/* Empties its tallies. */
void pp_run_clear(pp_run *run);

/* Adds one step, whose integral has been counted already unless `integrate` is set. */
void pp_tally_step(pp_context *context, const pp_tally_request *request, const pp_dense_step *step,
                   size_t i, bool integrate, pp_tally *tally);

#endif
