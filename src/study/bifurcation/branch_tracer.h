/* What continuation needs in order to follow equilibria along a sweep's axis: their equations, the
 * sizes of its steps, and the stability of each point. */
#ifndef PREDPREY_BRANCH_TRACER_H
#define PREDPREY_BRANCH_TRACER_H

#include <predprey/sweep.h>

#include "continuation.h"
#include "equilibrium_system.h"

/* The axis is searched at the ends of this many intervals, and no step is longer than one. It is a
 * prime, so that no place falls on a round value, where bifurcations often lie. */
enum { PP_INTERVALS = 241 };

typedef struct {
  pp_context *context;
  pp_problem problem; /* with parameters of its own */
  const pp_sweep_axis *axis;
  size_t n;
  const pp_state_box *given; /* the sides that the caller sets; NaN for the others */
  pp_state_box region;
  pp_vector floor;               /* a size that is small for each species */
  pp_vector ceiling;             /* and one that is as good as infinite */
  pp_range seen[PP_MAX_SPECIES]; /* the range of its equilibria */
  double stride;                 /* 1, or more for longer steps along one curve of very many */
  pp_family family;
  pp_system system; /* at the point that was last assessed */

  /* For the face that is being traced. */
  pp_equilibrium_system equations;
  pp_continuation continuation;
} pp_branch_tracer;

/* These return false on a halt. */

/* Gives the problem this value on the axis. */
bool pp_set_axis_value(pp_branch_tracer *tracer, double value);

/* Sets `equations` and `continuation` for the curves of one face. The caller frees the first. */
bool pp_tracer_enter_face(pp_branch_tracer *tracer, pp_face face);

/* Fills in the stability of a point from its x, and gives its equilibrium. */
bool pp_assess_point(pp_branch_tracer *tracer, pp_branch_point *point, pp_equilibrium *equilibrium);

/* The lengths by which steps are measured at x. */
void pp_branch_scale(const pp_branch_tracer *tracer, const double *x, double *scale);

#endif
