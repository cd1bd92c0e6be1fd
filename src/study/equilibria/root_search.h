/* Finds the equilibria on one face by interval branch and prune.
 *
 * A box is split until each part is proved to have no root, or just the one that Newton's method
 * finds in it. Parts that stay undecided are only sampled. */
#ifndef PREDPREY_ROOT_SEARCH_H
#define PREDPREY_ROOT_SEARCH_H

#include "equilibrium_system.h"

enum { PP_MOST_ROOTS = 64 };

typedef struct {
  const pp_problem *problem;
  const pp_system *system;    /* plain */
  const pp_state_box *region; /* its sides may be infinite */
  bool bounded;               /* none is */
  double effort;              /* about how many nodes it may bound */

  pp_point roots[PP_MOST_ROOTS]; /* the isolated ones */
  size_t count;
  bool proven;    /* there are no others */
  bool continuum; /* there is a curve of them */
} pp_root_search;

/* False on a halt. */
bool pp_search_face(pp_context *context, pp_root_search *search, pp_face face);
/* Moves the point to an isolated equilibrium near it. False unless that is new to `roots`. */
bool pp_search_near(pp_context *context, pp_root_search *search, double *point);
/* Whether an equilibrium is one of a curve of them. False on a halt. */
bool pp_is_on_curve(pp_context *context, const pp_problem *problem, const pp_system *plain,
                    const double *state);

#endif
