/* Newton's method, also for systems whose equations are not independent.
 *
 * Throughout, `scale` has a typical size for each coordinate, so that nothing depends on the units.
 * The coordinate `held` keeps its value; it may be PP_NONE. */
#ifndef PREDPREY_NEWTON_H
#define PREDPREY_NEWTON_H

#include "nonlinear_system.h"

/* Enough iterations for the linear convergence to a multiple root. */
enum { PP_SLOW_NEWTON = 150 };

/* Moves the point to a root. False if it finds none within this many iterations. */
bool pp_newton(const pp_nonlinear_system *system, const double *scale, size_t held, int iterations,
               double *point);

/* The tangent of a curve of roots: how each coordinate changes for each unit that `held` does.
 * False where that is not unique. */
bool pp_tangent(const pp_nonlinear_system *system, const double *scale, size_t held,
                const double *point, double *tangent);

/* Solves a linear system of the same shape, and returns its rank. Each row of `entries` has the
 * columns and then `sides` right sides; they are overwritten. `solution` gets a row of `sides` for
 * each column, with 0 for an unknown that is held or left open. */
size_t pp_solve_scaled(const pp_nonlinear_system *system, const double *scale, size_t held,
                       double *entries, size_t sides, double *solution);

#endif
