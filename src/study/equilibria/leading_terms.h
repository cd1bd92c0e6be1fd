/* Bounds formulas over many powers of ten by their leading terms.
 *
 * Plain intervals say nothing of x^2 - x^3 or x / (1 + x) when x runs from 1e3 to infinity. Here
 * each node is a power of |x| times a range, and a sum takes out its highest power. */
#ifndef PREDPREY_LEADING_TERMS_H
#define PREDPREY_LEADING_TERMS_H

#include "equilibrium_system.h"

/* Whether the leading powers of one column, which must keep clear of 0, show that some residual is
 * never 0 in the box. The system's ranges must be those of the box. */
bool pp_leading_terms_exclude(const pp_equilibrium_system *equations, const pp_range *box,
                              size_t column);

#endif
