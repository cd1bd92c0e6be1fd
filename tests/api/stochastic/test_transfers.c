/* Terms that move an animal from one species to another. */
#include "client.h"

static cJSON *simulate(const char *equations, const char *more) {
  return get_json("/v1/stochastic?steps=1&%s&equations=%s", more, escaped(equations));
}

/* Each of 20 animals ends in either patch with even odds, so the variance is 20 / 4. */
START_TEST(migration_keeps_the_total) {
  const char *text = "A' = B - A; B' = A - B; A(0) = 10; B(0) = 10";
  const cJSON *json = simulate(text, "t1=20&runs=20000");
  assert_relative(number_at(json, "mean.A.-1") + number_at(json, "mean.B.-1"), 20, 1e-12);
  assert_relative(number_at(json, "sd.A.-1"), sqrt(5), 0.02);
  ck_assert_int_eq(size_at(json, "reactions"), 2);
  ck_assert_int_eq(size_at(simulate(text, "transfers=false"), "reactions"), 4);
}

static const struct {
  const char *loss, *gain;
  bool same;
} TERMS[] = {
    {"a*x*y/(x + y + 1)", "y*(a/(1 + y + x))*x", true},
    {"x/10", "0.1*x", true},
    {"a*x^2", "x*a*x", true},
    {"if(t < 1, a*x, 0)", "if(t < 1, x*a, 0)", true},
    {"a*x", "b*x", false}, /* though their values are equal */
    {"a*x", "0.5*a*x", false},
    {"x/(1 + y)", "x*exp(1 + y)", false},
    {"if(t < 1, x, 0)", "if(t < 2, x, 0)", false},
};

START_TEST(only_the_same_term_is_a_transfer) {
  const cJSON *json =
      simulate(text_of("x' = -%s; y' = %s; z' = -a*b*z", TERMS[_i].loss, TERMS[_i].gain),
               "a=1&b=1&x0=5&y0=1&z0=0&t1=0.01&runs=1");
  ck_assert_int_eq(size_at(json, "reactions.0.change"), TERMS[_i].same ? 2 : 1);
  ck_assert_int_eq(size_at(json, "reactions"), TERMS[_i].same ? 2 : 3);
}

START_TEST(a_counter_joins_the_event_that_it_counts) {
  const cJSON *json = simulate("S' = -S*I/50; C' = S*I/50; I' = S*I/50 - I/2; R' = I/2",
                               "S0=99&I0=1&R0=0&C0=0&t1=40");
  ck_assert_int_eq(size_at(json, "reactions"), 2);
  assert_relative(number_at(json, "mean.S.-1") + number_at(json, "mean.I.-1") +
                      number_at(json, "mean.R.-1"),
                  100, 1e-12);
  assert_relative(number_at(json, "mean.S.-1") + number_at(json, "mean.C.-1"), 99, 1e-12);
}

START_TEST(a_patch_with_two_neighbours_sends_each_animal_to_one) {
  const cJSON *json = simulate("A' = B - A; B' = (A - B) + (C - B); C' = B - C", "A0=9&B0=0&C0=0");
  ck_assert_int_eq(size_at(json, "reactions"), 4);
  assert_relative(number_at(json, "mean.A.-1") + number_at(json, "mean.B.-1") +
                      number_at(json, "mean.C.-1"),
                  9, 1e-12);
}

/* Each animal survives with the probability exp(-0.25 - 0.75). */
START_TEST(a_constant_that_jumps_is_not_rounded) {
  const cJSON *json =
      simulate("x' = -h*x; h = 0.25; at t = 1: h = 0.75", "x0=50&size=2&t1=2&runs=5000");
  assert_relative(number_at(json, "mean.x.-1"), 50 * exp(-1), 0.01);
  assert_relative(number_at(json, "sd.x.-1"), sqrt(100 * exp(-1) * (1 - exp(-1))) / 2, 0.04);
  ck_assert_int_eq(size_at(json, "mean"), 1);
  ck_assert_int_eq(size_at(json, "warnings"), 0);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_test(tests, migration_keeps_the_total);
  add_table_test(tests, only_the_same_term_is_a_transfer, TERMS);
  tcase_add_test(tests, a_counter_joins_the_event_that_it_counts);
  tcase_add_test(tests, a_patch_with_two_neighbours_sends_each_animal_to_one);
  tcase_add_test(tests, a_constant_that_jumps_is_not_rounded);
}
