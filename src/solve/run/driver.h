/* The driver takes one run from t0 to t1. It asks the scheme for each step, cuts the step at the
 * first switch or event, reports it to the observer, and applies the jumps. */
#ifndef PREDPREY_DRIVER_H
#define PREDPREY_DRIVER_H

#include "chatter.h"
#include "enclosure.h"
#include "events.h"
#include "jumps.h"
#include "reference_run.h"
#include "scheme.h"

typedef struct {
  const pp_options *options;
  pp_job *job; /* NULL between jobs. Its outcome has the ending so far */

  bool started;        /* the system was bound to the job's problem */
  bool has_conditions; /* stops or extinctions */
  bool has_jumps;
  double t_stop;     /* the next timed jump, or t1 */
  size_t grid_index; /* fixed steps: how many are complete */
  bool cut_short;    /* the last step ended before the scheme's, or the grid's, end */
  /* While the stiff scheme steps: the steps that were not stiff, less those that were, and how many
   * of those end its turn. */
  int votes, patience;
  int forced_steps; /* over switches, in a row */

  pp_step_request request; /* the last that was made of the scheme */
  bool waiting;            /* for its answer */
  pp_vector z_end;         /* of the step that is being accepted */
  pp_stepper stepper;
  pp_step_enclosure enclosure;
  pp_chatter chatter;
  pp_jump_state jumps;
  pp_reference_run reference;
  pp_peak_finder peaks;
} pp_driver;

/* A driver serves any number of jobs, one after another. */
void pp_driver_init(pp_driver *run, pp_context *context, const pp_options *options,
                    struct pp_series_lane *lane);
void pp_driver_free(pp_driver *run);

void pp_driver_start(pp_driver *run, pp_family *family, pp_job *job);
/* Steps until the run has ended, and returns true; or until its scheme waits for the lanes. */
bool pp_driver_advance(pp_driver *run);
/* Completes the job's outcome. */
void pp_driver_finish(pp_driver *run);

#endif
