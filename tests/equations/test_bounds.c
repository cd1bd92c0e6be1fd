#include "harness.h"

#include "bounds.h"

static double random_value(uint64_t *seed) {
  static const double ROUND[] = {0, 1, -1, 2, 3, -2, 0.5};
  if (random_bits(seed) % 3 == 0) return ROUND[random_bits(seed) % PP_COUNT(ROUND)];
  return (random_share(seed) - 0.5) * pow(10, 6 * random_share(seed) - 3);
}

START_TEST(a_range_holds_every_value_that_is_defined) {
  const pp_operation operation = (pp_operation)_i;
  const bool unary = pp_is_function(operation) || operation == OP_NEGATE || operation == OP_ABS;
  const pp_node node = {.operation = operation, .b = unary ? 0 : 1, .c = 2, .degree = 1};
  uint64_t seed = (uint64_t)_i;
  int defined = 0;
  for (int trial = 0; trial < 20000; trial++) {
    pp_range ranges[3];
    double at[3];
    for (int k = 0; k < 3; k++) {
      const double a = random_value(&seed);
      const double b = trial % 4 == k ? a : random_value(&seed);
      ranges[k] = (pp_range){fmin(a, b), fmax(a, b)};
      at[k] = trial % 5 == 0
                  ? a
                  : fmin(fmax(a + random_share(&seed) * (b - a), ranges[k].low), ranges[k].high);
    }
    if (operation == OP_RATIO) { /* it is sin(b) / b or the like */
      ranges[0] = (pp_range){-1, 1};
      at[0] = sin(at[1]);
    }
    const double value = pp_operate(operation, at[0], at[node.b], at[2]);
    const pp_range range = pp_bound(&node, ranges);
    if (!isfinite(value)) continue;
    defined++;
    if (!(range.low <= value && value <= range.high))
      ck_abort_msg("%g of %g, %g is not in [%g, %g]", value, at[0], at[1], range.low, range.high);
  }
  ck_assert_int_gt(defined, 5000);
}

START_TEST(ranges_are_no_wider_than_they_must_be) {
  static const struct {
    pp_operation operation;
    pp_range a, b, expected;
  } CASES[] = {{OP_SIN, {1, 2}, {0, 0}, {0.8414709848078965, 1}},
               {OP_COS, {3, 4}, {0, 0}, {-1, -0.6536436208636119}},
               {OP_POWER, {-3, 2}, {4, 4}, {0, 81}},
               {OP_DIVIDE, {1, 2}, {-4, -2}, {-1, -0.25}},
               {OP_MAX, {-1, 2}, {0, 0}, {0, 2}},
               {OP_SQRT, {-1, 4}, {0, 0}, {0, 2}}};
  for (size_t k = 0; k < PP_COUNT(CASES); k++) {
    const pp_node node = {.operation = CASES[k].operation, .b = 1, .degree = 1};
    const pp_range range = pp_bound(&node, (pp_range[]){CASES[k].a, CASES[k].b});
    assert_relative(range.low, CASES[k].expected.low, 1e-15);
    assert_relative(range.high, CASES[k].expected.high, 1e-15);
  }
}

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, a_range_holds_every_value_that_is_defined, 0, OP_NUMBER);
  tcase_add_test(tests, ranges_are_no_wider_than_they_must_be);
}
