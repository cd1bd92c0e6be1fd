/* Follows the order in which a run's switches flip, to tell when it should slide along one, and
 * when it is getting nowhere. */
#ifndef PREDPREY_CHATTER_H
#define PREDPREY_CHATTER_H

#include "compiled_rates.h"
#include "stepper.h"

enum { PP_REMEMBERED_FLIPS = 8 };

/* Zeros are a fresh start. */
typedef struct {
  uint64_t sides[PP_REMEMBERED_FLIPS]; /* a hash of them after each flip, the latest first */
  double last_t;                       /* of the last flip */
  double window_start;                 /* of the returns that are being counted */
  bool thrown_back; /* the last flip came at once after another, and changed the rates */
  int returns;      /* to sides that it has had lately */
  int hasty;        /* returns in a row with no time between them */
} pp_chatter;

uint64_t pp_hash_sides(const pp_system *system);

/* Switches the system to the stepper's state, where a switch has flipped. That may change its plan.
 * `scratch` needs an entry for each of the plan's nodes. */
pp_ending pp_flip_switches(pp_context *context, pp_chatter *chatter, pp_stepper *stepper,
                           double *scratch);

#endif
