/* The operations of typed equations. */
#ifndef PREDPREY_OPERATION_H
#define PREDPREY_OPERATION_H

#include "vector.h"

#include <math.h>

/* Each operation and its value for the operands a and b. The last five are f(a) / a, continued to
 * a = 0; only per-capita rates use them. */
#define OPERATIONS(X)                                                                              \
  X(OP_ADD, a + b)                                                                                 \
  X(OP_SUBTRACT, a - b)                                                                            \
  X(OP_MULTIPLY, (a * b))                                                                          \
  X(OP_DIVIDE, a / b)                                                                              \
  X(OP_POWER, pow(a, b))                                                                           \
  X(OP_MIN, a != a ? a : pp_min(a, b))                                                             \
  X(OP_MAX, a != a ? a : pp_max(a, b))                                                             \
  X(OP_NEGATE, -a)                                                                                 \
  X(OP_EXP, exp(a))                                                                                \
  X(OP_LOG, log(a))                                                                                \
  X(OP_SQRT, sqrt(a))                                                                              \
  X(OP_SIN, sin(a))                                                                                \
  X(OP_COS, cos(a))                                                                                \
  X(OP_TAN, tan(a))                                                                                \
  X(OP_TANH, tanh(a))                                                                              \
  X(OP_ABS, fabs(a))                                                                               \
  X(OP_EXPM1_RATIO, a == 0 ? 1 : expm1(a) / a)                                                     \
  X(OP_LOG1P_RATIO, a == 0 ? 1 : log1p(a) / a)                                                     \
  X(OP_SIN_RATIO, a == 0 ? 1 : sin(a) / a)                                                         \
  X(OP_TAN_RATIO, a == 0 ? 1 : tan(a) / a)                                                         \
  X(OP_TANH_RATIO, a == 0 ? 1 : tanh(a) / a)

#define AS_ENUMERATOR(name, value) name,
typedef enum { OPERATIONS(AS_ENUMERATOR) OP_NUMBER, OP_PARAMETER, OP_INPUT } pp_operation;

static inline bool pp_has_operands(pp_operation operation) { return operation < OP_NUMBER; }

#define AS_RETURN(name, value)                                                                     \
  case name: return value;

/* An operation of one operand ignores b. */
PP_INLINE double pp_operate(pp_operation operation, double a, double b) {
  switch (operation) {
    OPERATIONS(AS_RETURN)
  default: return NAN;
  }
}

/* The derivatives by a and by b, given the operation's value. */
void pp_operation_slopes(pp_operation operation, double a, double b, double value, double *slopes);

/* Why these operands are outside the operation's domain, or NULL. */
const char *pp_operation_fault(pp_operation operation, double a, double b);

#endif
