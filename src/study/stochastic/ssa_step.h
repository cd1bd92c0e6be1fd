/* Advances one stochastic run by one step: records its rows, applies its jumps, and then makes an
 * event, a window of thinned events, or a leap. */
#ifndef PREDPREY_SSA_STEP_H
#define PREDPREY_SSA_STEP_H

#include "ssa.h"

typedef enum {
  PP_STEPPING,
  PP_PLAIN_EVENTS, /* a lane can take it from here */
  PP_CROWDED,      /* it must stay exact, and its load has passed its ceiling */
  PP_ARRIVED,      /* it has all the buffer's rows */
  PP_GIVEN_UP      /* on a halt or a fault */
} pp_progress;

typedef struct {
  bool leaps, lanes;
} pp_step_options;

pp_progress pp_ssa_step(pp_ssa *ssa, pp_step_options allowed);

#endif
