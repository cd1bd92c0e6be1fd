/* Takes one run from t0 to t1: accepts its steps, cuts them at switches and events, and reports
 * them.
 */
#ifndef PREDPREY_DRIVER_H
#define PREDPREY_DRIVER_H

#include "chatter.h"
#include "events.h"
#include "jumps.h"
#include "enclosure.h"

/* The first four members, and the stepper's system, last from one job to the next. They begin as
 * zeros but for the context and the options. */
typedef struct {
  pp_context *context;
  const pp_options *options;
  pp_job *job; /* NULL between jobs; its outcome has the ending so far */
  pp_lookout lookout;

  bool started, has_conditions, jumps;
  double t_stop;       /* the next timed jump, or t1 */
  size_t grid_index;   /* fixed steps: how many are complete */
  bool off_grid;       /* the last step was cut short */
  bool disturbed;      /* the run does not go on from the end of the step that was tried */
  size_t plan;         /* which of its system's plans the run's lanes were made for */
  int votes, patience; /* for changing between series and implicit steps */
  int hops;            /* over switches, in a row */
  pp_chatter chatter;
  pp_schedule schedule;
  pp_vector z_end;
  pp_stepper stepper;
  pp_peak_finder peaks;
} pp_driver;

void pp_driver_start(pp_driver *run, pp_family *family, pp_job *job);
/* Completes the job's outcome. */
void pp_driver_finish(pp_driver *run);

static inline bool pp_driver_runs(const pp_driver *run) {
  return run->job->outcome.ending == PP_OK && run->stepper.t != run->job->problem->t1;
}

static inline bool pp_driver_reshaped(const pp_driver *run) {
  return run->plan != run->stepper.system.plans;
}

/* Steps until the run ends, or goes on by series. */
void pp_driver_step_alone(pp_driver *run);

/* These return PP_OK, or how the run ends. */

/* Takes the step that is in the stepper, as far as the share of it that can be trusted. */
pp_ending pp_driver_accept(pp_driver *run, double trusted);
/* `h` is the size of the first step, or 0. */
pp_ending pp_driver_change_scheme(pp_driver *run, const pp_scheme *scheme, double h);

#endif
