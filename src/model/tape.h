/* Typed equations as a list of nodes in which operands come before their uses. Equal
 * subexpressions are one node. The first nodes are the inputs: the variables, then time. */
#ifndef PREDPREY_TAPE_H
#define PREDPREY_TAPE_H

#include <predprey/model.h>

#include "operation.h"

typedef uint32_t pp_ref;
#define NO_NODE UINT32_MAX

typedef struct {
  pp_operation operation;
  pp_ref a; /* a parameter's or an input's index, for those */
  pp_ref b; /* equals a when there is one operand */
  double number;
  uint64_t inputs; /* bit i: depends on input i */
  bool parametric; /* depends on a parameter */
} pp_node;

typedef struct pp_tape {
  pp_node *nodes;
  size_t count;
  size_t variables;
  pp_ref rate[PP_MAX_SPECIES];
  pp_ref growth[PP_MAX_SPECIES]; /* rate / x, where x is a factor of the rate */
  pp_ref start[PP_MAX_SPECIES];  /* where the start is a formula of parameters */

  pp_context *context; /* these three serve only while nodes are added */
  size_t capacity;
  pp_ref *table;
} pp_tape;

bool pp_tape_init(pp_tape *tape, pp_context *context, size_t variables);

/* These return NO_NODE when memory runs out or an operand is NO_NODE. Operations on numbers are
 * carried out at once, unless they fail. */
pp_ref pp_tape_number(pp_tape *tape, double number);
pp_ref pp_tape_parameter(pp_tape *tape, size_t index);
pp_ref pp_tape_binary(pp_tape *tape, pp_operation operation, pp_ref a, pp_ref b);
pp_ref pp_tape_unary(pp_tape *tape, pp_operation operation, pp_ref a);

bool pp_tape_is(const pp_tape *tape, pp_ref node, double number);

/* Fills in `growth`. False on a halt. */
bool pp_tape_factor(pp_tape *tape);

#endif
