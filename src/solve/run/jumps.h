/* Applies the jumps of typed equations to the state of a run. jump_schedule.h says when. */
#ifndef PREDPREY_JUMPS_H
#define PREDPREY_JUMPS_H

#include "jump_schedule.h"
#include "stepper.h"

typedef struct {
  pp_schedule schedule;
  uint64_t held; /* the conditions that were true when last seen, a bit each */
  /* The run is about to slide along a switch. A condition that is false for this instant then stays
   * held, so that it does not fire again. */
  bool about_to_slide;
  double last_firing; /* of a condition */
  int repeats;        /* a score for firings that follow each other with no time between */
} pp_jump_state;

/* The stepper must be at its start. Returns what is wrong with the time of a jump, or NULL. */
const char *pp_jumps_start(pp_jump_state *jumps, const pp_problem *problem,
                           const pp_stepper *stepper);

/* Which conditions are true at z, a bit each. This switches the system there. */
uint64_t pp_conditions_at(const pp_system *system, double t, const double *z);

typedef struct {
  pp_ending ending;
  uint32_t assigned; /* the species that a jump has set, a bit each */
  const char *fault; /* with PP_UNDEFINED */
} pp_jump_result;

/* Carries out every jump that is due at the stepper's time, and reports each to the observer. */
pp_jump_result pp_apply_jumps(pp_jump_state *jumps, pp_stepper *stepper,
                              const pp_observer *observer);

#endif
