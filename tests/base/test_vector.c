#include "harness.h"

#include "vector.h"

#include <float.h>

START_TEST(the_exponential_is_good_to_an_ulp) {
  uint64_t seed = 1;
  double worst = 0;
  for (int k = 0; k < 200000; k++) {
    const double u = (2 * random_share(&seed) - 1) * (k % 2 ? PP_EXP_RANGE : 2);
    worst = fmax(worst, (double)fabsl(pp_exp(pp_spread(u))[k % 4] / expl(u) - 1));
  }
  ck_assert_double_le(worst, DBL_EPSILON);
  ck_assert_double_eq(pp_exp(pp_spread(0))[0], 1);
}

/* (1 + e)(1 - e) - 1 is 0 in two roundings, and -e^2 in one. */
PP_INLINE void multiply_add(const double *in, double *out) { *out = in[0] * in[1] + in[2]; }
PP_COMPILE_VARIANTS(multiply_add, (const double *in, double *out), (in, out))

START_TEST(no_instruction_set_fuses_multiply_and_add) {
  static void (*volatile variants[])(const double *, double *) = PP_VARIANTS(multiply_add);
  for (pp_isa isa = PP_ISA_PORTABLE; isa <= pp_isa_best(); isa++) {
    double result = 1;
    variants[isa]((double[]){1 + 0x1p-30, 1 - 0x1p-30, -1}, &result);
    ck_assert_double_eq(result, 0);
  }
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, the_exponential_is_good_to_an_ulp);
  tcase_add_test(tests, no_instruction_set_fuses_multiply_and_add);
}
