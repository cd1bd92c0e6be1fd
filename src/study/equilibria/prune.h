/* What interval arithmetic proves about the equilibria in a box, which has a range a column. */
#ifndef PREDPREY_PRUNE_H
#define PREDPREY_PRUNE_H

#include "equilibrium_system.h"

typedef enum { PP_NO_ROOT, PP_AT_MOST_ONE_ROOT, PP_ANY_ROOTS } pp_verdict;

/* Shrinks the box without losing a root. Sets each column's share in the spread of the residuals,
 * or NaN where that is not known. */
pp_verdict pp_prune(const pp_equilibrium_system *equations, pp_range *box, double *shares);

#endif
