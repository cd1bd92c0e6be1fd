/* One fixed step in all lanes at once. Every array is rows of PP_LANES values.
 *
 * These repeat the formulas of the fixed-step schemes for many runs side by side, which makes a
 * sweep by RK4 over ten times faster than one run after another. */
#ifndef PREDPREY_LANE_STEPS_H
#define PREDPREY_LANE_STEPS_H

#include "batch.h"
#include "schemes.h"
#include "tally.h"

enum { LANE_TERMS = 4, LANE_STAGES = 5 };
enum { NEEDS_NOTHING, NEEDS_TURNS, NEEDS_INTEGRAL_TOO };

typedef struct {
  pp_lanes stage_t;
  pp_lanes lost; /* not 0: the lane has failed, and its run must be repeated by a driver */

  pp_batch batch;
  const pp_model *model;
  const pp_tally_request *request;
  size_t n;
  double t, h, t_end; /* of the step */
  double t1;
  bool dense;          /* whether the step makes polynomials */
  size_t degree;       /* theirs */
  int64_t evaluations; /* of each lane so far */

  /* A row a species. */
  double *start, *z, *dz, *point, *x;
  double *integral, *last_slope;
  double *needs; /* what a dense step needs of scalar code: one of the values above */
  double *k;     /* LANE_STAGES times that */
  double *c;     /* LANE_TERMS times that: the polynomials */
} pp_lane_set;

/* A step of length 0 only finds the slope at z, which is how the lanes begin. */
typedef void pp_lane_step(pp_lane_set *set);

/* NULL if the scheme has none. */
pp_lane_step *pp_lane_step_for(const pp_scheme *scheme, pp_isa isa);

#endif
