/* An enclosure of a step is a range for each node of the tape that holds over the whole step. It
 * shows what the scheme cannot have seen between its stages: a pulse, or a switch.
 *
 * A node that is not smooth over the step may do anything within its range. That unseen variation
 * is propagated to the rates. Where it could exceed the allowed error, the step is too long. */
#ifndef PREDPREY_ENCLOSURE_H
#define PREDPREY_ENCLOSURE_H

#include "bounds.h"
#include "compiled_rates.h"
#include "stepper.h"

/* The arrays have an entry for each node, and share one block. All zeros at first. */
typedef struct pp_step_enclosure {
  size_t room;
  double *samples; /* a row of them for each node */
  pp_range *ranges;
  double *unseen;
  bool *active;   /* not in a branch that is switched off */
  double sampled; /* the theta up to which the samples reach; 0 when there are none */
} pp_step_enclosure;

void pp_enclosure_free(pp_context *context, pp_step_enclosure *enclosure);

/* Encloses the stepper's step, and returns the share of it that hides nothing. NaN on a halt. */
double pp_smooth_share(pp_stepper *stepper);
/* After that: the first time in the step at which a switch is on its other side, or NaN. */
double pp_next_switch(pp_stepper *stepper);
/* After that: room for a number for each node, until the next step is enclosed. */
static inline double *pp_enclosure_scratch(const pp_step_enclosure *enclosure) {
  return enclosure->unseen;
}

/* How much rounding may change z' at the end of the step. False on a halt. */
bool pp_rate_noise(pp_stepper *stepper, double *noise);

#endif
