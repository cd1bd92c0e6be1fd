/* When a model's jumps are due. Trajectories, spatial runs and stochastic runs all follow this
 * schedule, and each applies the jumps to its own kind of state:
 *
 *     pp_due_jumps due = pp_take_due_jumps(&schedule, now, risen);
 *     for (const pp_jump *jump; (jump = pp_next_due_jump(&due));) apply(jump);
 *     pp_schedule_plan(&schedule);
 */
#ifndef PREDPREY_JUMP_SCHEDULE_H
#define PREDPREY_JUMP_SCHEDULE_H

#include <predprey/model.h>

#include "formulas.h"

typedef struct {
  const pp_problem *problem;
  const double *constants; /* from pp_tape_bind, for the model's formulas */
  double origin;           /* the largest size of a time that others are counted from */
  double done;             /* every timed jump up to here has happened */
  double next;             /* as of the last pp_schedule_plan */
} pp_schedule;

/* A schedule on which no jump has happened, not even one at t0. */
pp_schedule pp_schedule_open(const pp_problem *problem, const double *constants);

/* Why the times of a jump are unusable, as a phrase. NULL if those of all jumps are sound. */
const char *pp_schedule_fault(const pp_schedule *schedule);

/* Times this close to t count as the same, so that 3 * 0.1 is 0.3. */
double pp_time_slack(const pp_schedule *schedule, double t);

/* The time of the next timed jump, which may be after t1. INFINITY if there is none. */
double pp_next_jump_time(const pp_schedule *schedule);
/* Sets `next` to that time as a run sees it: t1 if it is within the slack of t1, and INFINITY if it
 * is later. */
void pp_schedule_plan(pp_schedule *schedule);
/* The units of work in either of those two. */
int64_t pp_schedule_cost(const pp_schedule *schedule);

/* About how many jumps the `every` statements have still to make. */
double pp_count_repeats(const pp_schedule *schedule);

/* An iterator over jumps, in the order of the text. */
typedef struct {
  const pp_jump *jumps;
  uint64_t left; /* a bit for each that is still to come */
} pp_due_jumps;

/* The timed jumps that are due by `now`, which then count as done, and the `when` jumps whose
 * conditions have just become true. `risen` has a bit for each of those, counted among the `when`
 * jumps alone. */
pp_due_jumps pp_take_due_jumps(pp_schedule *schedule, double now, uint64_t risen);
/* NULL after the last. */
const pp_jump *pp_next_due_jump(pp_due_jumps *due);

#endif
