#include "extended.h"

static pp_extended normalised(double fraction, double exponent) {
  int shift = 0;
  if (fraction == 0 || !isfinite(fraction)) return (pp_extended){fraction, 0};
  fraction = frexp(fraction, &shift);
  return (pp_extended){fraction, exponent + shift};
}

static double shifted(double fraction, double exponent) {
  return ldexp(fraction, (int)pp_min(pp_max(exponent, -4000), 4000));
}

static double to_double(pp_extended w) { return shifted(w.fraction, w.exponent); }

static pp_extended power_of_two(double factor, double exponent) {
  if (!isfinite(exponent)) return normalised(factor * exp2(exponent), 0);
  const double whole = floor(exponent);
  return normalised(factor * exp2(exponent - whole), whole);
}

pp_extended pp_extended_exp(double scale, double z) {
  const pp_extended factor = normalised(scale, 0);
  const pp_extended power = fabs(z) < 700 ? normalised(exp(z), 0) : power_of_two(1, z / M_LN2);
  return normalised(factor.fraction * power.fraction, factor.exponent + power.exponent);
}

static pp_extended add(pp_extended a, pp_extended b) {
  if (a.fraction == 0 || b.fraction == 0) return a.fraction == 0 ? b : a;
  const double exponent = pp_max(a.exponent, b.exponent);
  return normalised(shifted(a.fraction, a.exponent - exponent) +
                        shifted(b.fraction, b.exponent - exponent),
                    exponent);
}

/* Applies a function to an operand that is far outside the usual range. False if the function can
 * just as well take the nearest double. */
static bool operate_out_of_range(pp_operation operation, pp_extended a, double b,
                                 pp_extended *result) {
  const double log_size = log2(fabs(a.fraction)) + a.exponent;
  const double sign = copysign(1, a.fraction);
  switch (operation) {
  case OP_POWER: *result = power_of_two(pow(sign, b), b * log_size); return true;
  case OP_SQRT: *result = power_of_two(sqrt(sign), log_size / 2); return true;
  case OP_CBRT: *result = power_of_two(sign, log_size / 3); return true;
  case OP_LOG: *result = normalised(log(sign) + log_size * M_LN2, 0); return true;
  case OP_LOG10: *result = normalised(log(sign) + log_size * M_LN2 / M_LN10, 0); return true;
  default:
    *result = a; /* near 0, sin(a) = a, and so on for every other function with f(0) = 0 */
    return pp_is_function(operation) && pp_operate(operation, 0, 0, 0) == 0 && a.exponent < 0;
  }
}

static pp_extended operate(pp_operation operation, pp_extended a, pp_extended b, double c) {
  const double fraction = pp_operate(operation, a.fraction, b.fraction, c);
  switch (operation) {
  case OP_ADD: return add(a, b);
  case OP_SUBTRACT: return add(a, (pp_extended){-b.fraction, b.exponent});
  case OP_NEGATE: return (pp_extended){fraction, a.exponent};
  case OP_MULTIPLY:
  case OP_TIMES: return normalised(fraction, a.exponent + b.exponent);
  case OP_DIVIDE:
  case OP_RATIO: return normalised(fraction, a.exponent - b.exponent);
  case OP_SELECT: return normalised(fraction, c != 0 ? a.exponent : b.exponent);
  default: break;
  }
  pp_extended result;
  if (fabs(a.exponent) > 100 && operate_out_of_range(operation, a, to_double(b), &result))
    return result;
  return normalised(pp_operate(operation, to_double(a), to_double(b), c), 0);
}

void pp_program_run_extended(const pp_program *program, size_t inputs, pp_extended *extended,
                             double *values) {
  const pp_instruction *end = program->instructions + program->length;
  for (const pp_instruction *at = program->instructions; at < end; at++) {
    if (at->a >= inputs) extended[at->a] = normalised(values[at->a], 0);
    if (at->b >= inputs) extended[at->b] = normalised(values[at->b], 0);
  }
  for (const pp_instruction *at = program->instructions; at < end; at++) {
    extended[at->result] = operate(at->operation, extended[at->a], extended[at->b], values[at->c]);
    values[at->result] = to_double(extended[at->result]);
  }
}

pp_ref pp_underflow_prone_operand(const pp_tape *tape, const pp_node *node) {
  const pp_operation operation = node->operation;
  const pp_node *exponent = &tape->nodes[node->b];
  /* Even 1e-308^0.1 is negligible, so only lower powers count. */
  const bool low_power =
      operation == OP_POWER && !(exponent->operation == OP_NUMBER && exponent->number >= 0.1);
  pp_ref operand = NO_NODE;
  if (operation == OP_DIVIDE) operand = node->b;
  if (low_power || operation == OP_LOG || operation == OP_LOG10) operand = node->a;
  return operand != NO_NODE && tape->nodes[operand].degree ? operand : NO_NODE;
}
