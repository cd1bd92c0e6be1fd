/* A curve of equilibria over a sweep's axis, on one face of the orthant. */
#ifndef PREDPREY_BRANCH_H
#define PREDPREY_BRANCH_H

#include <predprey/sweep.h>

#include "equilibrium_system.h"

/* A prime, so that no place falls on a round value, where bifurcations like to lie. */
enum { PP_INTERVALS = 241 };

typedef struct {
  pp_point x;     /* the state, and then the axis's value */
  size_t held;    /* the coordinate that changes most on the way to the next station */
  int unstable;   /* how many eigenvalues have a positive real part */
  bool stable;    /* all have a negative one */
  bool at_border; /* a species has just reached 0, so one eigenvalue is 0 */
  double margin;  /* the sum of the logarithms of their sizes, which dips where one nears 0 */
} pp_station;

typedef struct {
  pp_station *stations;
  size_t count, capacity;
} pp_curve;

typedef struct {
  pp_context *context;
  pp_problem problem; /* with parameters of its own */
  const pp_sweep_axis *axis;
  size_t n;
  pp_box region;
  pp_vector floor;               /* a size that is small for each species */
  pp_vector roof;                /* and one that is as good as infinite */
  pp_range seen[PP_MAX_SPECIES]; /* the range of its equilibria */
  double stride;                 /* 1, or more to hurry along one curve of very many */
  pp_family family;
  pp_system system;
  pp_field field; /* of the curve's face */
} pp_tracker;

bool pp_tracker_move(pp_tracker *t, double value);
/* The lengths by which steps are measured at x. */
void pp_tracker_scale(const pp_tracker *t, const double *x, double *scale);
/* Fills in a station from its x, and gives its eigenvalues. */
bool pp_survey(pp_tracker *t, pp_station *station, pp_equilibrium *spectrum);
/* The equilibrium at a share of the way between two near ones, along the coordinate `held`. */
bool pp_point_between(const pp_tracker *t, const double *a, const double *b, size_t held,
                      double share, double *x);
bool pp_curve_insert(pp_context *context, pp_curve *curve, size_t place, const pp_station *station);

/* The tracker's field must be that of the curve's face for both of these. */
bool pp_curve_passes(const pp_tracker *t, const pp_curve *curve, const double *x);
/* Follows the curve both ways from the seed. False if it was lost before its ends, or was too
 * intricate to follow with care. */
bool pp_trace_curve(pp_tracker *t, const double *seed, pp_curve *curve);

#endif
