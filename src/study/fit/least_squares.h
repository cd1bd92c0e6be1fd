/* Least squares by the Levenberg-Marquardt method (MINPACK's lmder), within bounds. */
#ifndef PREDPREY_LEAST_SQUARES_H
#define PREDPREY_LEAST_SQUARES_H

#include "descent.h"

/* Moves the candidate's estimate to the optimum, and fills in the rest. */
void pp_descend(const pp_descent *descent, pp_candidate *candidate);
/* `variance` is that of one residual. */
void pp_standard_errors(const pp_descent *descent, const pp_estimate *estimate, double variance,
                        pp_estimate *errors);

#endif
