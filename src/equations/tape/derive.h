/* Derivatives, as more nodes of the same tape. */
#ifndef PREDPREY_DERIVE_H
#define PREDPREY_DERIVE_H

#include "tape.h"

/* The derivative of a function's node by its operand. */
pp_ref pp_slope(pp_tape *tape, pp_ref node);

/* The derivatives of the roots in a direction, which has a node for each input. False on a halt. */
bool pp_derive(pp_tape *tape, const pp_ref *direction, const pp_ref *roots, size_t count,
               pp_ref *derivatives);

#endif
