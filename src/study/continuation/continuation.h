/* Follows a curve of roots as a parameter changes, by predictor-corrector continuation with a local
 * parameter (Rheinboldt). Each step holds the coordinate that changes most, so the curve is
 * followed round a fold like anywhere else. */
#ifndef PREDPREY_CONTINUATION_H
#define PREDPREY_CONTINUATION_H

#include "bounds.h"
#include "nonlinear_system.h"

/* In scaled lengths: no coordinate moves by more than this share of its scale in one step. */
#define PP_LONGEST_BRANCH_STEP 0.12

typedef struct {
  pp_point x;     /* the state, and then the parameter */
  size_t held;    /* the coordinate that changes most on the way to the next point */
  bool at_border; /* the state has just reached one of its limits */

  /* These are set by `assess`. */
  int unstable;  /* how many modes grow */
  bool stable;   /* all decay */
  double margin; /* a measure that dips where some mode is about to change from one to the other */
} pp_branch_point;

typedef struct {
  pp_branch_point *points; /* a growing array */
  size_t count;
} pp_curve;

typedef struct {
  pp_nonlinear_system system;      /* with one more unknown than equations */
  size_t n;                        /* the size of the state, so coordinate n is the parameter */
  pp_range limits[PP_COORDINATES]; /* a curve ends exactly where it reaches one */
  pp_vector ceiling;               /* it also ends once the state is larger than this */

  void *data; /* for the functions below */
  /* The lengths by which steps are measured at x, one for each coordinate. */
  void (*scale)(const void *data, const double *x, double *scale);
  /* Fills in the stability of a point. False on a halt. */
  bool (*assess)(void *data, pp_branch_point *point);
} pp_continuation;

/* Follows the curve both ways from the root `seed`, into an empty `curve`. At the seed, the points
 * are in the order of the sign of `direction` in the parameter; with 0 there is only the seed.
 * False if the curve was lost before its ends, or was too intricate to follow with care. */
bool pp_trace_curve(const pp_continuation *c, const double *seed, double direction,
                    pp_curve *curve);

/* The root at a share of the way between two near ones, along the coordinate `held`. */
bool pp_point_between(const pp_continuation *c, const double *a, const double *b, size_t held,
                      double share, double *x);

/* Whether the root x lies on the curve. */
bool pp_curve_passes(const pp_continuation *c, const pp_curve *curve, const double *x);

/* False on a halt. */
bool pp_curve_insert(pp_context *context, pp_curve *curve, size_t place,
                     const pp_branch_point *point);

#endif
