/* When the jumps of typed equations are due, and what they do to the state. */
#ifndef PREDPREY_JUMPS_H
#define PREDPREY_JUMPS_H

#include "compiled_rates.h"
#include "stepper.h"

typedef struct {
  const pp_problem *problem;
  double origin; /* the largest size of a time that others are counted from */
  double done;   /* every timed jump up to here has happened */
  double next;   /* when the next one is due; INFINITY if none comes by t1 */
  uint64_t held; /* the conditions that were true when last seen, a bit each */
  bool bouncing; /* the run is about to slide, so a condition that is false for now stays held */
  double last_firing;
  int hasty; /* firings of conditions in a row with no time between them */
} pp_schedule;

/* Times this close are one: 3 * 0.1 is 0.3. */
double pp_time_slack(const pp_schedule *schedule, double t);

/* In these three, `values` are those of pp_tape_bind for the model's formulas. */
pp_schedule pp_schedule_open(const pp_problem *problem, const double *values);
/* The jump's first time later than `after`. INFINITY if there is none, as for a condition. */
double pp_next_jump_time(const pp_jump *jump, const double *values, const pp_schedule *schedule,
                         double after);
/* Sets `next` from `done`, and returns the work that it took. */
size_t pp_schedule_plan(pp_schedule *schedule, const double *values);

/* The stepper must be switched to its start. Returns what is wrong with a time, or NULL. */
const char *pp_schedule_start(pp_schedule *schedule, const pp_problem *problem,
                              const pp_stepper *stepper);

/* About how many jumps the `every` statements make in the run. */
double pp_count_repeats(const pp_schedule *schedule, const pp_system *system);

/* Which conditions are true at z, a bit each. This switches the system there. */
uint64_t pp_conditions_at(const pp_system *system, double t, const double *z);

/* Carries out every jump that is due at the stepper's time, and reports each. `changed` gets a bit
 * for each species that has a new start. `fault` is set with PP_UNDEFINED. */
pp_ending pp_schedule_fire(pp_context *context, pp_schedule *schedule, pp_stepper *stepper,
                           const pp_observer *observer, uint32_t *changed, const char **fault);

#endif
