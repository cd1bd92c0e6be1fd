/* Newton's method on a field, also where its equations are not independent. */
#ifndef PREDPREY_NEWTON_H
#define PREDPREY_NEWTON_H

#include "equilibrium_system.h"

/* Solves the system in the field's matrix, each row of which has the columns and then `sides` right
 * sides. `scale` has a size for each coordinate. An unknown that is `held` (a coordinate, or
 * PP_NONE) or left undecided gets 0. Returns a row of `sides` for each column, and sets the rank.
 */
const double *pp_eliminate(const pp_field *field, size_t sides, const double *scale, size_t held,
                           size_t *rank);

/* Moves the point, but for its coordinate `held`, to where the field rests. */
bool pp_newton(const pp_field *field, const double *scale, size_t held, int iterations,
               double *point);
/* Enough for the slow approach to a multiple root. */
enum { PP_PATIENT = 150 };

/* Rounding blurs a multiple root in its last half or more. If a point of five digits within the
 * blur rests exactly, moves there. */
void pp_sharpen(const pp_field *field, double *point);

/* How the point must move to stay at rest, for each unit that `held` moves. */
bool pp_tangent(const pp_field *field, const double *scale, size_t held, const double *point,
                double *tangent);

#endif
