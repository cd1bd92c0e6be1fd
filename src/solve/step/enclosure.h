/* Looks along a whole step for what its scheme cannot have seen: a pulse, or a switch.
 *
 * The tape is bounded over the step. A node that is not tame there may do anything within its
 * range, and that doubt is carried forward to the rates. Where it would matter, the step is too
 * long. */
#ifndef PREDPREY_LOOKOUT_H
#define PREDPREY_LOOKOUT_H

#include "bounds.h"
#include "compiled_rates.h"
#include "stepper.h"

/* Room for an entry a node, which grows when it must. `samples` is freed with pp_free. */
typedef struct {
  pp_context *context;
  size_t room;
  double *samples;
  pp_range *ranges;
  double *doubts;
  bool *active;   /* not in a branch that is switched off */
  double sampled; /* the theta up to which the samples reach; 0 when there are none */
} pp_lookout;

/* The share of the stepper's piece that hides nothing. NaN on a halt. */
double pp_trusted_share(pp_lookout *lookout, pp_stepper *stepper);
/* After that: the first time in the piece at which a switch is on its other side, or NaN. */
double pp_next_switch(pp_lookout *lookout, pp_stepper *stepper);

/* How much rounding may change z' at the end of the piece. False on a halt. */
bool pp_rate_noise(pp_lookout *lookout, pp_stepper *stepper, double *noise);

#endif
