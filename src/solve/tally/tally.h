/* A run kept as a few statistics instead of rows, so that its memory does not grow with its steps.
 */
#ifndef PREDPREY_TALLY_H
#define PREDPREY_TALLY_H

#include "events.h"

typedef struct {
  double from; /* the time at which the statistics begin */
  bool extremes, mean, peaks;
  double noise;      /* the relative size of a wiggle that is no peak */
  int64_t allowance; /* the most work that one run may take */
} pp_tally_plan;

typedef struct {
  double final, min, max;
  double integral;
  double largest; /* magnitude */
  pp_trend trend;
  double *peaks; /* local maxima; owned by the context */
  size_t peak_count, peak_capacity;
} pp_tally;

typedef struct {
  pp_problem problem;
  double rtol;       /* of each step */
  pp_tally *tallies; /* one a species */

  pp_ending ending; /* PP_HALTED: past the allowance */
  double t;
  int64_t work;
  uint32_t populations; /* a bit a species */
  enum { PP_WAITING, PP_IN_LANE, PP_NEEDS_SCALAR, PP_TALLIED } state;
  uint64_t layout; /* equal for runs whose species have the same coordinates */
} pp_run;

/* Runs them all, side by side in vector lanes where the method allows. A run that a lane cannot
 * finish, because it is stiff or leaves the range of a double, is redone alone. False on a halt. */
bool pp_tally_runs(pp_context *context, const pp_options *options, const pp_tally_plan *plan,
                   pp_run **runs, size_t count);

/* Adds one step, whose integral has been counted already unless `integrate` is set. */
void pp_tally_piece(pp_context *context, const pp_tally_plan *plan, const pp_piece *piece, size_t i,
                    bool integrate, pp_tally *tally);

#endif
