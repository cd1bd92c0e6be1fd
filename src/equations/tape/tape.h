/* A tape holds formulas as a list of nodes, in which operands come before their uses (a Wengert
 * list). Equal subexpressions are one node. The first nodes are the inputs: the variables, then
 * time. */
#ifndef PREDPREY_TAPE_H
#define PREDPREY_TAPE_H

#include <predprey/equations.h>

#include "operation.h"

enum { PP_MAX_INPUTS = 64 }; /* a node has a bit for each */

typedef uint32_t pp_ref; /* the index of a node */
#define NO_NODE UINT32_MAX

typedef struct {
  pp_operation operation;
  pp_ref a;    /* a parameter's or an input's index, for those */
  pp_ref b, c; /* equal to a where there are fewer operands */
  /* As a polynomial in the inputs and the functions of them. With 0 it does not move: it is
   * constant, or changes only with a switch. */
  uint32_t degree;
  double number;
  uint64_t inputs; /* bit i: depends on input i */
} pp_node;

typedef struct {
  pp_node *nodes;
  size_t count;
  size_t variables;

  pp_context *context; /* these three serve only while nodes are added */
  size_t capacity;
  pp_ref *table;
} pp_tape;

bool pp_tape_init(pp_tape *tape, pp_context *context, size_t variables);
void pp_tape_free(pp_tape *tape);

/* These return NO_NODE when memory runs out or an operand is NO_NODE. Operations on numbers are
 * carried out at once, unless they fail. */
pp_ref pp_tape_number(pp_tape *tape, double number);
pp_ref pp_tape_parameter(pp_tape *tape, size_t index);
pp_ref pp_tape_apply(pp_tape *tape, pp_operation operation, pp_ref a, pp_ref b, pp_ref c);

static inline pp_ref pp_tape_binary(pp_tape *tape, pp_operation operation, pp_ref a, pp_ref b) {
  return pp_tape_apply(tape, operation, a, b, a);
}

static inline pp_ref pp_tape_unary(pp_tape *tape, pp_operation operation, pp_ref a) {
  return pp_tape_apply(tape, operation, a, a, a);
}

static inline bool pp_tape_is(const pp_tape *tape, pp_ref node, double number) {
  return node != NO_NODE && tape->nodes[node].operation == OP_NUMBER &&
         tape->nodes[node].number == number;
}

/* A switch is a comparison or a floor whose operands change continuously, such as x > 1. Its
 * value is called its side. */
static inline bool pp_is_switch(const pp_tape *tape, const pp_node *node) {
  return pp_is_discrete(node->operation) &&
         (tape->nodes[node->a].degree || tape->nodes[node->b].degree);
}

/* min, max or abs as a choice between smooth branches. */
pp_ref pp_tape_choice(pp_tape *tape, pp_operation kink, pp_ref a, pp_ref b);

/* Marks which of the first `count` nodes the roots need. The operands of a switch count only with
 * `through_switches`. */
void pp_tape_mark(const pp_tape *tape, size_t count, const pp_ref *roots, size_t root_count,
                  bool through_switches, bool *needed);

/* Sets the values of the nodes that depend on an input, given the rest. */
void pp_tape_evaluate(const pp_tape *tape, size_t count, double *values);
/* Sets the values of the nodes that depend on no input. */
void pp_tape_bind(const pp_tape *tape, size_t count, const double *parameters, double *values);

/* Why a node's value is not finite, as a phrase such as "a division by zero". NULL if it is finite,
 * or has merely overflowed. */
const char *pp_tape_fault(const pp_tape *tape, const double *values, pp_ref ref);

#endif
