#include "operation.h"

#define LOGARITHM_FAULTS "the logarithm of zero", "the logarithm of a negative number"
#define SINGULAR_AT(point) .has_singularity = true, .singular = (point)

/* A reach of 6 is about one period of a sine, or a factor of 400 in an exponential. */
const pp_rule PP_RULES[OP_NUMBER] = {
    [OP_EXP] = {.reach = 6},
    [OP_EXPM1] = {.reach = 6},
    [OP_LOG] = {SINGULAR_AT(0), LOGARITHM_FAULTS},
    [OP_LOG1P] = {SINGULAR_AT(-1), LOGARITHM_FAULTS},
    [OP_SQRT] = {SINGULAR_AT(0), NULL, "the square root of a negative number"},
    [OP_SIN] = {.reach = 6},
    [OP_COS] = {.reach = 6},
    [OP_TAN] = {.reach = 1.5},
    [OP_TANH] = {.reach = 4},
    [OP_LOG10] = {SINGULAR_AT(0), LOGARITHM_FAULTS},
    [OP_CBRT] = {SINGULAR_AT(0)},
    [OP_ATAN] = {.reach = 3, SINGULAR_AT(0)}, /* its poles are at i and -i */
    [OP_SINH] = {.reach = 6},
    [OP_COSH] = {.reach = 6},
};

const char *pp_operation_fault(pp_operation operation, double a, double b) {
  const pp_rule *rule = &PP_RULES[operation];
  if (operation == OP_DIVIDE) return b == 0 ? "a division by zero" : NULL;
  if (operation != OP_POWER) {
    if (a == rule->singular) return rule->at_singular;
    return a < rule->singular ? rule->below_singular : NULL;
  }
  if (a == 0 && b < 0) return "zero to a negative power";
  return a < 0 && b != floor(b) ? "a fractional power of a negative number" : NULL;
}
