#include "operation.h"

/* The derivative of f(a) / a is (f' - f / a) / a, which cancels near 0. There it is the series
 * first + second a + third a^2. */
static double ratio_slope(double a, double ratio, double f_slope, double first, double second,
                          double third) {
  return fabs(a) < 1e-4 ? first + a * (second + a * third) : (f_slope - ratio) / a;
}

static double unary_slope(pp_operation operation, double a, double value) {
  switch (operation) {
  case OP_NEGATE: return -1;
  case OP_EXP: return value;
  case OP_LOG: return 1 / a;
  case OP_SQRT: return 0.5 / value;
  case OP_SIN: return cos(a);
  case OP_COS: return -sin(a);
  case OP_TAN: return 1 + value * value;
  case OP_TANH: return 1 - value * value;
  case OP_ABS: return (a > 0) - (a < 0);
  case OP_EXPM1_RATIO: return ratio_slope(a, value, exp(a), 1.0 / 2, 1.0 / 3, 1.0 / 8);
  case OP_LOG1P_RATIO: return ratio_slope(a, value, 1 / (1 + a), -1.0 / 2, 2.0 / 3, -3.0 / 4);
  case OP_SIN_RATIO: return ratio_slope(a, value, cos(a), 0, -1.0 / 3, 0);
  case OP_TAN_RATIO: return ratio_slope(a, value, 1 + tan(a) * tan(a), 0, 2.0 / 3, 0);
  default: return ratio_slope(a, value, 1 - tanh(a) * tanh(a), 0, -2.0 / 3, 0);
  }
}

void pp_operation_slopes(pp_operation operation, double a, double b, double value, double *slopes) {
  switch (operation) {
  case OP_ADD:
  case OP_SUBTRACT:
    slopes[0] = 1;
    slopes[1] = operation == OP_ADD ? 1 : -1;
    break;
  case OP_MULTIPLY:
    slopes[0] = b;
    slopes[1] = a;
    break;
  case OP_DIVIDE:
    slopes[0] = 1 / b;
    slopes[1] = -value / b;
    break;
  case OP_POWER:
    slopes[0] = b == 0 ? 0 : b * pow(a, b - 1);
    slopes[1] = value == 0 ? 0 : value * log(a);
    break;
  case OP_MIN:
  case OP_MAX:
    slopes[0] = value == a;
    slopes[1] = value != a;
    break;
  default: slopes[0] = unary_slope(operation, a, value); slopes[1] = 0;
  }
}

const char *pp_operation_fault(pp_operation operation, double a, double b) {
  if (operation == OP_LOG1P_RATIO) a += 1;
  switch (operation) {
  case OP_DIVIDE: return b == 0 ? "a division by zero" : NULL;
  case OP_POWER:
    if (a == 0 && b < 0) return "zero to a negative power";
    return a < 0 && b != floor(b) ? "a fractional power of a negative number" : NULL;
  case OP_LOG:
  case OP_LOG1P_RATIO:
    if (a == 0) return "the logarithm of zero";
    return a < 0 ? "the logarithm of a negative number" : NULL;
  case OP_SQRT: return a < 0 ? "the square root of a negative number" : NULL;
  default: return NULL;
  }
}
