/* Divides a formula, such as the rate of a variable x, by x, symbolically. Dividing the numbers
 * would give 0 / 0 once x underflows, and noise before that in terms such as 1 - exp(-a x). */
#ifndef PREDPREY_FACTOR_H
#define PREDPREY_FACTOR_H

#include "tape.h"

/* The quotient holds for positive x. NO_NODE if x is no factor, or on a halt. */
pp_ref pp_factor_out(pp_tape *tape, pp_ref root, pp_ref x);

#endif
