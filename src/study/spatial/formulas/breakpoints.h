/* The breakpoints of a spatial run are the times that no step may pass: jumps, switches and pulses.
 */
#ifndef PREDPREY_BREAKPOINTS_H
#define PREDPREY_BREAKPOINTS_H

#include "jump_schedule.h"
#include "kinetics.h"

typedef struct {
  pp_context *context;
  const pp_kinetics *kinetics;
  pp_range *ranges; /* these two have an entry a node, in one block */
  uint8_t *hazards;
  pp_schedule schedule;
} pp_breakpoints;

/* False on a halt. */
bool pp_breakpoints_open(pp_context *context, const pp_kinetics *kinetics,
                         pp_breakpoints *breakpoints);
void pp_breakpoints_close(pp_breakpoints *breakpoints);

/* When the next jump is due, or INFINITY. */
double pp_breakpoints_next_jump(const pp_breakpoints *breakpoints);
/* The jumps that are due by t. They then count as done. */
pp_due_jumps pp_breakpoints_take_jumps(pp_breakpoints *breakpoints, double t);

/* Shortens a step from t to `end` until its rates are smooth in time, and returns its end. If a
 * switch follows at once, *resume is the time just beyond it, and else the same as the end. */
double pp_smooth_step_end(pp_breakpoints *breakpoints, double t, double end, double *resume);

#endif
