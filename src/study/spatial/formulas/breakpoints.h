/* The times that a spatial run must not step over: jumps, switches and pulses. */
#ifndef PREDPREY_CALENDAR_H
#define PREDPREY_CALENDAR_H

#include "jumps.h"
#include "kinetics.h"

typedef struct {
  pp_context *context;
  const pp_kinetics *kinetics;
  pp_range *ranges; /* these two have an entry a node, in one block */
  uint8_t *hazards;
  pp_schedule schedule;
} pp_calendar;

/* False on a halt. */
bool pp_calendar_open(pp_context *context, const pp_kinetics *kinetics, pp_calendar *calendar);
void pp_calendar_close(pp_calendar *calendar);

/* When the next jump is due, or INFINITY. */
double pp_calendar_next_jump(const pp_calendar *calendar);
/* The jumps that are due by t, a bit each. They then count as done. */
uint64_t pp_calendar_take_jumps(pp_calendar *calendar, double t);

/* Shortens a step from t to `end` until its rates are smooth in time, and returns its end. If a
 * switch follows at once, *resume is the time just beyond it, and else the same as the end. */
double pp_calendar_clear(pp_calendar *calendar, double t, double end, double *resume);

#endif
