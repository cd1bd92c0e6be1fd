/* Divides the rate of a variable x by x, symbolically. Dividing the numbers would give 0 / 0 once x
 * underflows, and noise before that in terms such as 1 - exp(-a x). */
#ifndef PREDPREY_FACTOR_H
#define PREDPREY_FACTOR_H

#include "tape.h"

/* A growth holds for positive x, and is NO_NODE where x is no factor. False on a halt. */
bool pp_factor_rates(pp_tape *tape, const pp_ref *rates, pp_ref *growths);

#endif
