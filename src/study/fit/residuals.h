/* A descent's residuals, as a function of its unknowns. Each segment has a block of them: its rows
 * for one species after another, and then its gap to the next segment if it is joined. */
#ifndef PREDPREY_RESIDUALS_H
#define PREDPREY_RESIDUALS_H

#include "unknown.h"

#define PP_HOPELESS 1e6 /* the residual of a row that the run does not reach */

enum { PP_MAX_UNKNOWNS = PP_MAX_FITTED + PP_MAX_STARTS };

typedef struct {
  const pp_descent *d;
  pp_estimate estimate; /* where the residuals were last asked for */
  pp_unknown *unknowns;
  size_t count, shared; /* the unknowns, and the parameters among them, which come first */
  size_t size;          /* the residuals */
  size_t offsets[PP_MAX_GROUPS + 1];
  double unit; /* of a residual, under the loss */

  double fixed[PP_MAX_FITTED]; /* the parameters that are held, and NaN */
  pp_options options;
  pp_solver *solvers[2]; /* for one run a segment, and for one an unknown */
  pp_family family;
  pp_system system;
  struct pp_trial *trials;
} pp_residuals;

/* These return false on a halt. */
bool pp_residuals_init(pp_residuals *r, const pp_descent *d, const pp_estimate *estimate);
void pp_residuals_free(pp_residuals *r);
/* Sets r->estimate. */
void pp_residuals_move(pp_residuals *r, const double *x);
bool pp_residuals_at(pp_residuals *r, const double *x, double *out);
/* A column an unknown: how the residuals change from `base`, which is their value at x, when that
 * unknown alone moves by its step. */
bool pp_residuals_changes(pp_residuals *r, const double *x, const double *base, const double *steps,
                          double *columns);
/* Whether they run in waves. */
bool pp_residuals_patterned(const pp_residuals *r, const double *residuals);

#endif
