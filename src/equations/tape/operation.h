/* The operations of a tape, and their values. */
#ifndef PREDPREY_OPERATION_H
#define PREDPREY_OPERATION_H

#include "vector.h"

/* Each operation and its value for the operands a, b and c. In OP_TIMES a zero wins over a factor
 * that is infinite or undefined. OP_RATIO is f(b) / b, continued to b = 0. */
#define ARITHMETIC(X)                                                                              \
  X(OP_ADD, a + b)                                                                                 \
  X(OP_SUBTRACT, a - b)                                                                            \
  X(OP_MULTIPLY, (a * b))                                                                          \
  X(OP_DIVIDE, a / b)                                                                              \
  X(OP_NEGATE, -a)
#define OPERATIONS(X)                                                                              \
  ARITHMETIC(X)                                                                                    \
  X(OP_TIMES, a == 0 || b == 0 ? 0 : a * b)                                                        \
  X(OP_RATIO, b == 0 ? 1 : a / b)                                                                  \
  X(OP_POWER, b == 1 ? a : pow(a, b))                                                              \
  X(OP_SELECT, c != c ? c : c != 0 ? a : b)                                                        \
  X(OP_LESS, a != a || b != b ? NAN : a < b ? 1.0 : 0.0)                                           \
  X(OP_AT_MOST, a != a || b != b ? NAN : a <= b ? 1.0 : 0.0)                                       \
  X(OP_EQUAL, a != a || b != b ? NAN : a == b ? 1.0 : 0.0)                                         \
  X(OP_FLOOR, floor(a) + 0.0)                                                                      \
  X(OP_MIN, a != a ? a : pp_min(a, b))                                                             \
  X(OP_MAX, a != a ? a : pp_max(a, b))                                                             \
  X(OP_ABS, fabs(a))                                                                               \
  X(OP_EXP, exp(a))                                                                                \
  X(OP_EXPM1, expm1(a))                                                                            \
  X(OP_LOG, log(a))                                                                                \
  X(OP_LOG1P, log1p(a))                                                                            \
  X(OP_SQRT, sqrt(a))                                                                              \
  X(OP_SIN, sin(a))                                                                                \
  X(OP_COS, cos(a))                                                                                \
  X(OP_TAN, tan(a))                                                                                \
  X(OP_TANH, tanh(a))                                                                              \
  X(OP_LOG10, log10(a))                                                                            \
  X(OP_CBRT, cbrt(a))                                                                              \
  X(OP_ATAN, atan(a))                                                                              \
  X(OP_SINH, sinh(a))                                                                              \
  X(OP_COSH, cosh(a))

#define AS_ENUMERATOR(name, value) name,
typedef enum { OPERATIONS(AS_ENUMERATOR) OP_NUMBER, OP_PARAMETER, OP_INPUT } pp_operation;

static inline bool pp_has_operands(pp_operation operation) { return operation < OP_NUMBER; }
/* A smooth function of one operand. */
static inline bool pp_is_function(pp_operation operation) {
  return operation >= OP_EXP && operation < OP_NUMBER;
}
/* Its value is piecewise constant. */
static inline bool pp_is_discrete(pp_operation operation) {
  return operation >= OP_LESS && operation <= OP_FLOOR;
}

#define AS_RETURN(name, value)                                                                     \
  case name: return value;

/* An operation ignores the operands that it does not have. */
PP_INLINE double pp_operate(pp_operation operation, double a, double b, double c) {
  switch (operation) {
    OPERATIONS(AS_RETURN)
  default: return NAN;
  }
}

/* What is known of an operation beside its value. Its derivative is in derive.c, and its series
 * follows from that. */
typedef struct {
  /* A function has no hidden features while its operand moves by less than `reach`, or by less than
   * a few times its distance from `singular`. */
  double reach;
  bool has_singularity;
  double singular;
  const char *at_singular, *below_singular; /* the faults */
} pp_rule;

extern const pp_rule PP_RULES[OP_NUMBER];

/* Why these operands are outside the operation's domain, or NULL. */
const char *pp_operation_fault(pp_operation operation, double a, double b);

#endif
