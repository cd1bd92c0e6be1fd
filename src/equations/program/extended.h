/* Evaluation in extended range: each value has an exponent of its own, which cannot underflow.
 * It keeps x / (x + y) right while both die out. */
#ifndef PREDPREY_EXTENDED_H
#define PREDPREY_EXTENDED_H

#include "program.h"

/* The number fraction * 2^exponent. */
typedef struct {
  double fraction, exponent;
} pp_extended;

/* scale e^z */
pp_extended pp_extended_exp(double scale, double z);

/* As pp_program_run. `extended` has an entry a node, and the first `inputs` are given. Operands
 * that the code does not compute come from `values`, which also gets every result, rounded. */
void pp_program_run_extended(const pp_program *program, size_t inputs, pp_extended *extended,
                             double *values);

/* A quotient, a logarithm or a root can be far from 0 while its operand has underflowed. Returns
 * that operand, or NO_NODE for any other node. */
pp_ref pp_underflow_prone_operand(const pp_tape *tape, const pp_node *node);

#endif
