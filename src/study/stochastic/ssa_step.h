/* One run, a step at a time: its rows, its jumps, and the choice of how to go on. */
#ifndef PREDPREY_STRIDE_H
#define PREDPREY_STRIDE_H

#include "ssa.h"

typedef enum {
  PP_WALKING,
  PP_PLAIN_EVENTS, /* a lane can take it from here */
  PP_CROWDED,      /* it must stay exact, and its load has passed its ceiling */
  PP_ARRIVED,      /* it has all the ledger's rows */
  PP_GIVEN_UP      /* on a halt or a flaw */
} pp_progress;

typedef struct {
  bool leaps, lanes;
} pp_means;

pp_progress pp_stride(pp_walker *walker, pp_means means);

#endif
