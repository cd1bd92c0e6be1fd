/* Named formulas at the rows of a trajectory. Values are from closed forms. */
#include "fitting.h"

#define SPRING "x' = y; y' = -x; x(0) = 1; y(0) = 0; "

static reply run(const char *equations, const char *more) {
  return get("/v1/trajectory?steps=10&%s&equations=%s", more, escaped(equations));
}

START_TEST(an_output_has_a_value_at_every_row) {
  const cJSON *json = run(SPRING "P = 2*x*y + t", "outputs=P").json;
  for (int row = 0; row <= 10; row++)
    ck_assert_double_eq_tol(numbers_at(json, "outputs.P")[row], row / 2.0 - sin(row), 1e-8);
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  json = get_json("/v1/trajectory?model=rosenzweig-macarthur&outputs=F&stop=prey<0.5");
  assert_relative(number_at(json, "outputs.F.-1"), 0.5 / 1.25, 1e-8);
}

START_TEST(tables_and_pictures_have_outputs) {
  const char *text = SPRING "E = x^2 + y^2; twice = 2*x";
  assert_contains(run(text, "outputs=twice,E,E&format=csv").body, "t,x,y,twice,E\n0,1,0,2,1\n");
  assert_contains(run(text, "outputs=twice,E&format=svg").body, ">twice<");
}

START_TEST(the_error_covers_the_outputs) {
  const char *text = "x' = 1 - x; x(0) = 2; gap = x - 1";
  const cJSON *json =
      get_json("/v1/trajectory?times=11,12&t0=0&rtol=1e-3&outputs=gap&equations=%s", escaped(text));
  assert_relative(number_at(json, "outputs.gap.0"), exp(-11), 1e-3);
  /* Euler's steps of 0.5 give 0.5^k for exp(-k / 2). */
  json = run(text, "method=euler&outputs=gap").json;
  assert_relative(number_at(json, "error_estimate"), exp(-1) - 0.25, 1e-6);
  json = get_json("/v1/trajectory?times=11,12&t0=0&method=ode23&outputs=gap&equations=%s",
                  escaped(text));
  assert_contains(warning_text(json, "inaccurate"), "off by");
}

START_TEST(an_undefined_output_is_null) {
  const cJSON *json = run(SPRING "L = log(x)", "outputs=L").json;
  ck_assert(cJSON_IsNull(item_at(json, "outputs.L.4")));
  ck_assert_double_eq(number_at(warning_of(json, "undefined_output"), "t"), 2);
  assert_relative(number_at(json, "outputs.L.10"), log(cos(5)), 1e-7);
}

START_TEST(a_constant_that_jumps_is_an_output_and_no_species) {
  const cJSON *json =
      run("x' = h; x(0) = 1; h = 1; every 2: h = h/2", "outputs=h&extinction=0.75").json;
  ck_assert_int_eq(size_at(json, "initial"), 1);
  ck_assert_double_eq(number_at(json, "parameters.h"), 1);
  ck_assert_double_eq(number_at(json, "outputs.h.-1"), 0.25);
}

START_TEST(there_can_be_32_outputs) {
  const char *text = SPRING "F1 = x + 1";
  const char *names = "outputs=F1";
  for (int k = 2; k <= 32; k++) {
    text = text_of("%s; F%d = x + %d", text, k, k);
    names = text_of("%s,F%d", names, k);
  }
  ck_assert_double_eq(number_at(run(text, names).json, "outputs.F32.0"), 33);
  assert_problem(run(text_of("%s; G = x/2", text), text_of("%s,G", names)), 400, "outputs",
                 "at most 32");
  assert_problem(get("/v1/trajectory?model=hastings-powell&outputs=H"), 400, "outputs",
                 "nearest is");
  assert_problem(get("/v1/trajectory?outputs=prey"), 400, "outputs", "not a named formula");
}

START_TEST(other_routes_take_a_text_with_outputs) {
  const cJSON *json = get_json("/v1/analysis?outputs=E&equations=%s", escaped(SPRING "E = x*y"));
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  json = get_json("/v1/analysis?model=rosenzweig-macarthur&outputs=F");
  assert_contains(warning_text(json, "ignored_parameter"), "outputs");
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_test(tests, an_output_has_a_value_at_every_row);
  tcase_add_test(tests, tables_and_pictures_have_outputs);
  tcase_add_test(tests, the_error_covers_the_outputs);
  tcase_add_test(tests, an_undefined_output_is_null);
  tcase_add_test(tests, a_constant_that_jumps_is_an_output_and_no_species);
  tcase_add_test(tests, there_can_be_32_outputs);
  tcase_add_test(tests, other_routes_take_a_text_with_outputs);
}
