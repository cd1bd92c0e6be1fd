#include "operation.h"

#define LOGARITHM_FAULTS "the logarithm of zero", "the logarithm of a negative number"

const pp_rule PP_RULES[OP_NUMBER] = {
    [OP_MIN] = {.name = "min"},
    [OP_MAX] = {.name = "max"},
    [OP_ABS] = {.name = "abs"},
    [OP_EXP] = {.name = "exp", 6},
    [OP_EXPM1] = {.name = NULL, 6},
    [OP_LOG] = {.name = "log", 0, true, 0, LOGARITHM_FAULTS},
    [OP_LOG1P] = {.name = NULL, 0, true, -1, LOGARITHM_FAULTS},
    [OP_SQRT] = {.name = "sqrt", 0, true, 0, NULL, "the square root of a negative number"},
    [OP_SIN] = {.name = "sin", 6},
    [OP_COS] = {.name = "cos", 6},
    [OP_TAN] = {.name = "tan", 1.5},
    [OP_TANH] = {.name = "tanh", 4},
};

const char *pp_operation_fault(pp_operation operation, double a, double b) {
  const pp_rule *rule = &PP_RULES[operation];
  if (operation == OP_DIVIDE) return b == 0 ? "a division by zero" : NULL;
  if (operation != OP_POWER)
    return a == rule->singular  ? rule->at_singular
           : a < rule->singular ? rule->below_singular
                                : NULL;
  if (a == 0 && b < 0) return "zero to a negative power";
  return a < 0 && b != floor(b) ? "a fractional power of a negative number" : NULL;
}
