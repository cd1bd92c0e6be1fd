/* Runs side by side in vector lanes. lanes.c moves runs in and out, one lane at a time;
 * lane_steps.c advances all lanes at once. Every array is rows of PP_LANES values. */
#ifndef PREDPREY_LANES_H
#define PREDPREY_LANES_H

#include "tally.h"

static inline bool pp_plan_is_dense(const pp_tally_plan *plan) {
  return plan->extremes || plan->mean || plan->peaks;
}

/* `auto` and the fixed-step methods, without events. */
bool pp_lanes_can_run(const pp_options *options);

/* Leaves each waiting run that has the layout of the first either tallied or in need of the scalar
 * driver. False on a halt. */
bool pp_run_lanes(pp_context *context, const pp_options *options, const pp_tally_plan *plan,
                  pp_run **runs, size_t count);

/* Masks are doubles, 0 or 1, so that a loop over lanes has one element width. */
typedef struct {
  pp_lanes t, h, t_end; /* of the step just tried */
  pp_lanes stage_t;
  pp_lanes accepted; /* mask */
  pp_lanes lost;     /* mask: the run needs the scalar driver */
  pp_lanes rtol;
  pp_lanes size;  /* of the next step; 0 in a lane that is idle or new */
  pp_lanes votes; /* for being stiff */

  pp_system system;
  const pp_tally_plan *plan;
  pp_batch_rates *rates;
  size_t n;
  double t0, t1;
  bool dense;          /* whether the next step makes polynomials */
  size_t degree;       /* theirs */
  int64_t evaluations; /* of each lane so far */

  double *p;       /* a row a parameter */
  double *scratch; /* the model's */
  /* A row a species. */
  double *start, *z, *dz, *carry, *peak, *point, *x;
  double *integral, *last_slope;
  double *attention; /* what a dense step needs of scalar code: one of the values below */
  double *k;         /* MAX_STAGES times that */
  double *c;         /* LANE_TERMS times that: the polynomials */
} pp_lane_set;

enum { LANE_TERMS = 4 + MAX_DENSE_TERMS };
enum { NEEDS_NOTHING, NEEDS_TURNS, NEEDS_INTEGRAL_TOO };

/* Tries one step in every lane, and moves z where it is accepted. An adaptive step sets h and t_end
 * from `size`; a fixed step is given them. A step of length 0 only finds the slope at z, which is
 * how a lane begins. */
typedef void pp_lane_step(pp_lane_set *set);

/* NULL if the scheme has none. */
pp_lane_step *pp_lane_step_for(const pp_scheme *scheme, pp_isa isa);

#endif
