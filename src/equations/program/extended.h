/* Evaluation with an exponent that cannot underflow, for x / (x + y) as both die out. */
#ifndef PREDPREY_WIDE_H
#define PREDPREY_WIDE_H

#include "program.h"

/* An operand below this may have lost digits, or be about to. */
#define PP_FAINT 1e-250

/* fraction 2^exponent. An exponent of 0 makes any double one. */
typedef struct {
  double fraction, exponent;
} pp_wide;

/* scale e^z */
pp_wide pp_wide_exp(double scale, double z);

/* As pp_code_run. `wide` has an entry a node, and the first `inputs` are given. Operands that the
 * code does not compute come from `values`, which also gets every result, rounded. */
void pp_code_run_wide(const pp_code *code, size_t inputs, pp_wide *wide, double *values);

/* Whether the node's value can matter while its operand is too small for a double: that operand, or
 * NO_NODE. */
pp_ref pp_delicate_operand(const pp_tape *tape, const pp_node *node);

#endif
