#include "extended.h"

static pp_wide normal(double fraction, double exponent) {
  int shift = 0;
  if (fraction == 0 || !isfinite(fraction)) return (pp_wide){fraction, 0};
  fraction = frexp(fraction, &shift);
  return (pp_wide){fraction, exponent + shift};
}

static double shifted(double fraction, double exponent) {
  return ldexp(fraction, (int)pp_min(pp_max(exponent, -4000), 4000));
}

static double narrow(pp_wide w) { return shifted(w.fraction, w.exponent); }

static pp_wide power_of_two(double factor, double exponent) {
  if (!isfinite(exponent)) return normal(factor * exp2(exponent), 0);
  const double whole = floor(exponent);
  return normal(factor * exp2(exponent - whole), whole);
}

pp_wide pp_wide_exp(double scale, double z) {
  const pp_wide factor = normal(scale, 0);
  const pp_wide power = fabs(z) < 700 ? normal(exp(z), 0) : power_of_two(1, z / M_LN2);
  return normal(factor.fraction * power.fraction, factor.exponent + power.exponent);
}

static pp_wide add(pp_wide a, pp_wide b) {
  if (a.fraction == 0 || b.fraction == 0) return a.fraction == 0 ? b : a;
  const double exponent = pp_max(a.exponent, b.exponent);
  return normal(shifted(a.fraction, a.exponent - exponent) +
                    shifted(b.fraction, b.exponent - exponent),
                exponent);
}

/* The operations that need more than the nearest doubles, for an operand that has left them. */
static bool operate_on_faint(pp_operation operation, pp_wide a, double b, pp_wide *result) {
  const double log_size = log2(fabs(a.fraction)) + a.exponent;
  const double sign = copysign(1, a.fraction);
  switch (operation) {
  case OP_POWER: *result = power_of_two(pow(sign, b), b * log_size); return true;
  case OP_SQRT: *result = power_of_two(sqrt(sign), log_size / 2); return true;
  case OP_CBRT: *result = power_of_two(sign, log_size / 3); return true;
  case OP_LOG: *result = normal(log(sign) + log_size * M_LN2, 0); return true;
  case OP_LOG10: *result = normal(log(sign) + log_size * M_LN2 / M_LN10, 0); return true;
  default:
    *result = a; /* for a function that leaves 0 with slope 1 */
    return pp_is_function(operation) && pp_operate(operation, 0, 0, 0) == 0 && a.exponent < 0;
  }
}

static pp_wide operate(pp_operation operation, pp_wide a, pp_wide b, double c) {
  const double fraction = pp_operate(operation, a.fraction, b.fraction, c);
  switch (operation) {
  case OP_ADD: return add(a, b);
  case OP_SUBTRACT: return add(a, (pp_wide){-b.fraction, b.exponent});
  case OP_NEGATE: return (pp_wide){fraction, a.exponent};
  case OP_MULTIPLY:
  case OP_TIMES: return normal(fraction, a.exponent + b.exponent);
  case OP_DIVIDE:
  case OP_RATIO: return normal(fraction, a.exponent - b.exponent);
  case OP_SELECT: return normal(fraction, c != 0 ? a.exponent : b.exponent);
  default: break;
  }
  pp_wide result;
  if (fabs(a.exponent) > 100 && operate_on_faint(operation, a, narrow(b), &result)) return result;
  return normal(pp_operate(operation, narrow(a), narrow(b), c), 0);
}

void pp_code_run_wide(const pp_code *code, size_t inputs, pp_wide *wide, double *values) {
  const pp_instruction *end = code->instructions + code->length;
  for (const pp_instruction *at = code->instructions; at < end; at++) {
    if (at->a >= inputs) wide[at->a] = normal(values[at->a], 0);
    if (at->b >= inputs) wide[at->b] = normal(values[at->b], 0);
  }
  for (const pp_instruction *at = code->instructions; at < end; at++) {
    wide[at->result] = operate(at->operation, wide[at->a], wide[at->b], values[at->c]);
    values[at->result] = narrow(wide[at->result]);
  }
}

pp_ref pp_delicate_operand(const pp_tape *tape, const pp_node *node) {
  const pp_operation operation = node->operation;
  const pp_node *exponent = &tape->nodes[node->b];
  const bool root =
      operation == OP_POWER && !(exponent->operation == OP_NUMBER && exponent->number >= 0.1);
  const pp_ref operand = operation == OP_DIVIDE                                 ? node->b
                         : root || operation == OP_LOG || operation == OP_LOG10 ? node->a
                                                                                : NO_NODE;
  return operand != NO_NODE && tape->nodes[operand].degree ? operand : NO_NODE;
}
