#include "harness.h"
#include "variates.h"

START_TEST(the_logarithm_agrees_with_libm) {
  for (uint64_t k = 0; k < 20000; k++) {
    const double u = pp_draw_at(1, k).first;
    assert_relative(pp_exponential(u), -log(u), 1e-10);
  }
  for (uint64_t word = 0; word <= UINT32_MAX; word += UINT32_MAX) {
    const pp_draw extreme = pp_draw_of(word, word);
    ck_assert(extreme.second > 0 && extreme.second * 3 < 3);
    assert_relative(pp_exponential(extreme.first), -log(extreme.first), 1e-10);
  }
}

static const double MEANS[] = {0.01, 3, 23.9, 24, 400};

/* Kolmogorov's distance passes 1.95 / sqrt(n) once in a thousand times at most. */
START_TEST(counts_have_the_poisson_distribution) {
  enum { DRAWS = 200000, MOST = 600 };
  const double mean = MEANS[_i];
  static double seen[MOST];
  for (uint64_t k = 0; k < DRAWS; k++) seen[(int)pp_poisson(mean, pp_draw_at(_i, k))]++;
  double gap = 0;
  for (int k = 0; k < MOST; k++) {
    gap += seen[k] / DRAWS - exp(k * log(mean) - mean - lgamma(k + 1));
    if (fabs(gap) > 1.95 / sqrt(DRAWS)) ck_abort_msg("off by %g at %d", gap, k);
  }
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, the_logarithm_agrees_with_libm);
  add_table_test(tests, counts_have_the_poisson_distribution, MEANS);
}
