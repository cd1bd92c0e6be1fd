/* Symbolic differentiation, in forward mode. The derivatives are more nodes of the same tape. */
#ifndef PREDPREY_DERIVE_H
#define PREDPREY_DERIVE_H

#include "tape.h"

/* The derivative of a function's node by its operand. */
pp_ref pp_slope(pp_tape *tape, pp_ref node);

/* The derivatives of the roots in a direction, which has a node for each input. False on a halt. */
bool pp_derive(pp_tape *tape, const pp_ref *direction, const pp_ref *roots, size_t count,
               pp_ref *derivatives);

/* A column of a Jacobian: the input that it differentiates by, and a node that multiplies it. That
 * is 1 for d/dx, and x for d/d(ln x). */
typedef struct {
  pp_ref input, factor;
} pp_jacobian_column;

/* Writes the derivative of each root by each column to `matrix`, by rows. There can be up to
 * PP_MAX_SPECIES roots. False on a halt. */
bool pp_tape_jacobian(pp_tape *tape, const pp_ref *roots, size_t rows,
                      const pp_jacobian_column *columns, size_t column_count, pp_ref *matrix);

#endif
