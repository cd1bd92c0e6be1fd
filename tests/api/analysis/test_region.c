/* The region in which equilibria are sought, and what it leaves out. */
#include "client.h"

#define CUBIC "y0=0.5&equations=y'=y*(y%%2Ba)*(1-y)"

START_TEST(equilibria_below_zero_are_listed_apart) {
  const cJSON *json = get_json("/v1/analysis?a=3&" CUBIC);
  ck_assert_int_eq(size_at(json, "equilibria"), 2);
  ck_assert_int_eq(size_at(json, "negative_equilibria"), 1);
  assert_relative(number_at(json, "negative_equilibria.0.state.y"), -3, 1e-12);
  assert_relative(number_at(json, "negative_equilibria.0.eigenvalues.0.0"), -12, 1e-12);
  ck_assert(cJSON_IsTrue(item_at(json, "negative_complete")));
  for (int xmin = -5; xmin <= 0; xmin += 5)
    ck_assert_int_eq(
        size_at(get_json("/v1/analysis?a=3&xmin=%d&" CUBIC, xmin), "negative_equilibria"), 0);
}

/* Prey of gamma / delta = 5000 are above K, so predators would have to be negative. */
START_TEST(a_closed_form_has_negative_equilibria_too) {
  const cJSON *json = get_json("/v1/analysis?model=logistic&K=2500");
  assert_relative(number_at(json, "negative_equilibria.0.state.predator"), -2000, 1e-12);
}

START_TEST(a_sweep_takes_a_region) {
  const char *sweep = text_of("/v1/sweep?vary=a&from=1&to=3&count=2&peaks=true&" CUBIC);
  ck_assert_double_eq(number_at(get_json("%s", sweep), "region.min.y"), 0);
  const cJSON *json = get_json("%s&xmin=-2&xmax=0.5", sweep);
  ck_assert_double_eq(number_at(json, "region.min.y"), -2);
  ck_assert_int_eq(size_at(json, "branches"), 2);
  ck_assert_int_eq(size_at(json, "bifurcations"), 0);
  ck_assert(cJSON_IsTrue(item_at(json, "complete")));
  assert_relative(number_at(json, "branches.0.state.y.0"), -1, 1e-9);
  assert_relative(number_at(json, "branches.0.value.-1"), 2, 1e-9);
  json = get_json("/v1/sweep?vary=x0&from=1&to=2&count=2&xmin=3&equations=x'=xmin-x");
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  assert_relative(number_at(json, "final.x.0"), 3 - 2 * exp(-5), 1e-6);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_test(tests, equilibria_below_zero_are_listed_apart);
  tcase_add_test(tests, a_closed_form_has_negative_equilibria_too);
  tcase_add_test(tests, a_sweep_takes_a_region);
}
