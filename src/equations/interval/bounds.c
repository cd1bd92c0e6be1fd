#include "bounds.h"

#include <float.h>

static const pp_range EVERYTHING = {-INFINITY, INFINITY};

static pp_range between(double a, double b) {
  return a != a || b != b ? EVERYTHING : (pp_range){pp_min(a, b), pp_max(a, b)};
}

static pp_range hull(pp_range a, pp_range b) {
  return (pp_range){pp_min(a.low, b.low), pp_max(a.high, b.high)};
}

static pp_range corners(pp_operation operation, pp_range a, pp_range b) {
  return hull(
      between(pp_operate(operation, a.low, b.low, 0), pp_operate(operation, a.low, b.high, 0)),
      between(pp_operate(operation, a.high, b.low, 0), pp_operate(operation, a.high, b.high, 0)));
}

static pp_range magnitude(pp_range a) { return (pp_range){pp_distance(a, 0), pp_largest(a)}; }

static pp_range divide(pp_range a, pp_range b) {
  if (b.low < 0 && b.high > 0) return EVERYTHING;
  if (b.low != 0 && b.high != 0 && pp_largest(a) <= DBL_MAX) return corners(OP_DIVIDE, a, b);
  if (b.low == 0 && b.high == 0) return EVERYTHING;
  return corners(
      OP_TIMES, a,
      (pp_range){b.high == 0 ? -INFINITY : 1 / b.high, b.low == 0 ? INFINITY : 1 / b.low});
}

/* `a` is the range of f(b), where f is expm1, log1p, sin or another function with f(0) = 0 and
 * f'(0) = 1. For these, f(b) / b lies within |b| of 1 while |b| <= 0.5. That can be tighter than
 * the quotient's bounds. */
static pp_range ratio(pp_range a, pp_range b) {
  const pp_range near_one = {1 - pp_largest(b), 1 + pp_largest(b)};
  const pp_range quotient = divide(a, b);
  const bool quotient_is_tighter = pp_distance(b, 0) > 0 && pp_width(quotient) < pp_width(near_one);
  return pp_largest(b) <= 0.5 && !quotient_is_tighter ? near_one : quotient;
}

static pp_range power(pp_range a, pp_range b) {
  if (b.low != b.high || b.low != floor(b.low)) {
    if (a.low < 0 && b.low != b.high) return EVERYTHING;
    return corners(OP_POWER, (pp_range){pp_max(a.low, 0), a.high}, b);
  }
  if (fmod(b.low, 2) == 0) a = magnitude(a);
  if (b.low < 0 && a.low < 0 && a.high >= 0) return EVERYTHING;
  return between(pow(a.low, b.low), pow(a.high, b.low));
}

/* Whether the range holds phase + k period. */
static bool holds_phase(pp_range a, double phase, double period) {
  const double slack = 4 * DBL_EPSILON * pp_largest(a);
  return !(floor((a.high + slack - phase) / period) < ceil((a.low - slack - phase) / period));
}

static pp_range function(pp_operation operation, pp_range a) {
  if (PP_RULES[operation].below_singular) a.low = pp_max(a.low, PP_RULES[operation].singular);
  if (operation == OP_COSH) a = magnitude(a);
  if (operation == OP_TAN && holds_phase(a, M_PI / 2, M_PI)) return EVERYTHING;
  const bool wave = operation == OP_SIN || operation == OP_COS;
  if (wave && !(pp_width(a) < 2 * M_PI)) return (pp_range){-1, 1};
  pp_range ends = between(pp_operate(operation, a.low, 0, 0), pp_operate(operation, a.high, 0, 0));
  const double crest = operation == OP_SIN ? M_PI / 2 : 0;
  if (wave && holds_phase(a, crest, 2 * M_PI)) ends.high = 1;
  if (wave && holds_phase(a, crest + M_PI, 2 * M_PI)) ends.low = -1;
  return ends;
}

static pp_range bound_before_widening(const pp_node *node, pp_range a, pp_range b, pp_range c) {
  switch (node->operation) {
  case OP_ADD: return between(a.low + b.low, a.high + b.high);
  case OP_SUBTRACT: return between(a.low - b.high, a.high - b.low);
  case OP_NEGATE: return (pp_range){-a.high, -a.low};
  case OP_MULTIPLY:
  case OP_TIMES:
    return node->a == node->b ? corners(OP_TIMES, magnitude(a), magnitude(a))
                              : corners(OP_TIMES, a, b);
  case OP_RATIO: return ratio(a, b);
  case OP_DIVIDE: return divide(a, b);
  case OP_POWER: return power(a, b);
  case OP_SELECT:
    if (pp_distance(c, 0) > 0) return a;
    return pp_largest(c) == 0 ? b : hull(a, b);
  case OP_LESS: return (pp_range){a.high < b.low, a.low < b.high};
  case OP_AT_MOST: return (pp_range){a.high <= b.low, a.low <= b.high};
  case OP_EQUAL:
    return (pp_range){a.low == b.high && a.high == b.low, a.low <= b.high && b.low <= a.high};
  case OP_MIN:
  case OP_MAX: return corners(node->operation, a, b);
  case OP_ABS: return magnitude(a);
  default: return function(node->operation, a);
  }
}

/* Moves a bound outwards by its rounding: down if `direction` is -1, and up if it is 1. */
static double round_outwards(double bound, double direction, pp_operation operation) {
  /* The bounds are on the values that a run computes, and those of exp, sin and the like do not
   * cross a bound of exactly 1 or -1. Widening it would let 1 - exp(-x) appear negative for x >= 0.
   */
  if (pp_is_function(operation) && fabs(bound) == 1) return bound;
  return bound * (1 + direction * copysign(DBL_EPSILON, bound));
}

pp_range pp_bound(const pp_node *node, const pp_range *ranges) {
  const pp_range r = bound_before_widening(node, ranges[node->a], ranges[node->b], ranges[node->c]);
  /* A node of degree 0 is constant between switches, so its bounds are its computed values. */
  if (!node->degree) return r;
  return (pp_range){round_outwards(r.low, -1, node->operation),
                    round_outwards(r.high, 1, node->operation)};
}

void pp_bound_tape(const pp_tape *tape, size_t count, const double *constants, pp_range *ranges) {
  for (size_t k = tape->variables + 1; k < count; k++)
    ranges[k] = tape->nodes[k].inputs ? pp_bound(&tape->nodes[k], ranges)
                                      : (pp_range){constants[k], constants[k]};
}

bool pp_may_have_pole(const pp_tape *tape, pp_ref ref, const pp_range *ranges) {
  const pp_node *node = &tape->nodes[ref];
  if (node->operation == OP_DIVIDE) return pp_distance(ranges[node->b], 0) == 0;
  if (node->operation == OP_POWER)
    return ranges[node->b].low < 0 && pp_distance(ranges[node->a], 0) == 0;
  return pp_is_function(node->operation) && ranges[ref].low == -INFINITY &&
         ranges[ref].high == INFINITY;
}

bool pp_may_leave_domain(const pp_tape *tape, pp_ref ref, const pp_range *ranges) {
  const pp_node *node = &tape->nodes[ref];
  if (node->operation == OP_POWER) {
    const pp_range exponent = ranges[node->b];
    const bool whole = exponent.low == exponent.high && exponent.low == floor(exponent.low);
    return ranges[node->a].low < 0 && !whole;
  }
  return pp_is_function(node->operation) &&
         pp_operation_fault(node->operation, ranges[node->a].low, 0);
}
