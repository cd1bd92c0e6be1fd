/* Takes many states of a map one generation on, side by side in vector lanes.
 *
 * A map has no truncation error, only rounding. So a reference run is one whose rounding differs:
 * it moves each result that may have been rounded by a few units in the last place, up or down at
 * random (Vignes' CESTAC method). */
#ifndef PREDPREY_MAP_LANES_H
#define PREDPREY_MAP_LANES_H

#include <predprey/model.h>

#include "program.h"

enum { PP_MAP_LANES = 64 };

typedef struct {
  pp_context *context;
  size_t n;
  pp_tape tape;
  pp_ref next[PP_MAX_SPECIES];
  pp_program program;
  size_t width;
  double *rows;         /* `width` values for each node. The first are the state and the time */
  double *result;       /* and for each variable's next value */
  double *least, *most; /* likewise, its range before the present generation */
  double *values;       /* one for each node, for work on a single lane */
  bool *underflowed;    /* likewise */
  double noise[PP_MAP_LANES];   /* the size of a lane's moves; 0 unless it is a reference */
  uint64_t shift[PP_MAP_LANES]; /* which of a generation's random bits it takes */
  bool noisy;
} pp_map_lanes;

/* `fixed` is as for pp_solver_new. False on a halt. */
bool pp_map_lanes_init(pp_map_lanes *lanes, pp_context *context, const pp_model *model,
                       const double *fixed, size_t count);
void pp_map_lanes_free(pp_map_lanes *lanes);

/* Gives a lane its problem. References with different `variant`s round differently. Variants 0 and
 * 1 move in opposite directions, so that one of them crosses any threshold that rounding could. */
void pp_map_lanes_bind(pp_map_lanes *lanes, size_t lane, const pp_problem *problem, bool reference,
                       uint64_t variant);

/* Sets `result` from the state. Returns whether a value has become too large or too small for a
 * double, or undefined. */
bool pp_map_lanes_evaluate(pp_map_lanes *lanes, uint64_t generation);

/* Exchanges the state and the result, and moves time on. */
void pp_map_lanes_advance(pp_map_lanes *lanes);

/* After an evaluation: why a lane's result is undefined; NULL if it has merely overflowed. */
const char *pp_map_lanes_fault(pp_map_lanes *lanes, size_t lane);
/* Likewise: whether variable i's next value is 0 only because it underflowed. */
bool pp_map_lanes_underflowed(pp_map_lanes *lanes, size_t lane, size_t i);

#endif
