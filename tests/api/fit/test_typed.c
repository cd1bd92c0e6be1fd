/* A fit reads typed equations as the other routes do. */
#include "fitting.h"

static const char COUNTS[] = "t,N\n0,5\n1,12\n2,30\n3,55\n4,80\n5,93\n6,99\n";

static cJSON *fit_text(const char *equations, const char *more, const char *table) {
  return fit(text_of("%s&equations=%s", more, escaped(equations)), table);
}

static const char *exact_table(double (*value)(double t)) {
  const char *table = "year,N";
  for (int k = 0; k <= 12; k++) table = text_of("%s\n%g,%.17g", table, 0.4 * k, value(0.4 * k));
  return table;
}

static double logistic(double t) { return 200 / (1 + 19 * exp(-1.5 * t)); }

START_TEST(a_pasted_product_is_fitted_by_its_factors) {
  static const char *const TEXTS[][4] = {{"dN/dt = rN(1 - N/K)", "", "r", "K"},
                                         {"dN <- rN*(1 - N/K)", "", "r", "K"},
                                         {"N' = rN*N*(1 - N/KN)", "", "rN", "KN"},
                                         {"N' = rN(N - N^2/K)", "bounds=rN:0:9", "rN", "K"}};
  const cJSON *json = fit_text(TEXTS[_i][0], TEXTS[_i][1], exact_table(logistic));
  assert_relative(number_at(json, text_of("parameters.%s", TEXTS[_i][2])), 1.5, 1e-6);
  assert_relative(number_at(json, text_of("parameters.%s", TEXTS[_i][3])), 200, 1e-6);
}

static double seasonal(double t) { return 3 * exp(0.7 * (1 - cos(2 * M_PI * t)) / (2 * M_PI)); }

START_TEST(time_is_t_even_where_it_names_a_column) {
  const cJSON *json = fit_text("N' = a*N*sin(2*pi*time)", "time=year", exact_table(seasonal));
  ck_assert_int_eq(size_at(json, "parameters"), 1);
  assert_relative(number_at(json, "parameters.a"), 0.7, 1e-6);
}

/* The optimum is from a search over r of the closed form, for which the best K is a mean. */
START_TEST(a_start_that_is_a_formula_stays_one) {
  const cJSON *json = fit_text("N' = r*N*(1 - N/K); N(0) = K/10", "", COUNTS);
  assert_relative(number_at(json, "parameters.K"), 76.370199, 1e-5);
  assert_relative(number_at(json, "rss"), 0.52773400529, 1e-9);
  assert_relative(number_at(json, "initial.N"), number_at(json, "parameters.K") / 10, 1e-15);
}

START_TEST(what_no_observation_depends_on_stays_as_given) {
  const char *text = "N' = r*N*(1 - N/K); R' = N - w*R; R(0) = 0";
  const cJSON *json = fit_text(text, "w=0.25", exact_table(logistic));
  ck_assert_double_eq(number_at(json, "initial.R"), 0);
  ck_assert_double_eq(number_at(json, "parameters.w"), 0.25);
  ck_assert(cJSON_IsNull(item_at(json, "standard_errors.w")));
  assert_contains(warning_text(json, "not_fitted"), "depends on w,");
  assert_relative(number_at(json, "parameters.K"), 200, 1e-6);
}

static double harvested(double t) {
  return 5 * exp(t < 2.1 ? 0.8 * t : 0.8 * 2.1 + 0.3 * (t - 2.1));
}

START_TEST(a_constant_that_jumps_is_fitted_on_both_sides) {
  const cJSON *json = fit_text("N' = r*N; at t = 2.1: r = later", "", exact_table(harvested));
  assert_relative(number_at(json, "parameters.r"), 0.8, 1e-6);
  assert_relative(number_at(json, "parameters.later"), 0.3, 1e-6);
  ck_assert_int_eq(size_at(json, "warnings"), 0);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_loop_test(tests, a_pasted_product_is_fitted_by_its_factors, 0, 4);
  tcase_add_test(tests, time_is_t_even_where_it_names_a_column);
  tcase_add_test(tests, a_start_that_is_a_formula_stays_one);
  tcase_add_test(tests, what_no_observation_depends_on_stays_as_given);
  tcase_add_test(tests, a_constant_that_jumps_is_fitted_on_both_sides);
}
