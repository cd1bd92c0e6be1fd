/* `auto` takes its series from the tape. A wrong recurrence would be caught by the step's own
 * check, and only cost steps, so these count them too. */
#include "client.h"

/* x(t1) in closed form. */
static const struct {
  const char *equations;
  double t1, value;
  int most_steps;
} CLOSED_FORMS[] = {
    {"x' = exp(-x); x(0) = 0", 9, 2.302585092994046, 20},            /* ln(1 + t) */
    {"x' = 1/x; x(0) = 1", 12, 5, 25},                               /* sqrt(1 + 2 t) */
    {"x' = sqrt(x); x(0) = 1", 4, 9, 10},                            /* (1 + t/2)^2 */
    {"x' = -x*log(x); x(0) = 2", 1, 1.290454649087586, 10},          /* 2^(e^-t) */
    {"x' = sin(x); x(0) = 1", 2, 2.6559113476838987, 15},            /* 2 atan(e^t tan 1/2) */
    {"x' = cos(t*t)*t; x(0) = 0", 3, 0.2060592426208783, 20},        /* sin(t^2) / 2 */
    {"x' = tan(t); x(0) = 0", 1, 0.6156264703860141, 15},            /* -ln cos t */
    {"x' = tanh(t); x(0) = 0", 3, 2.309328504577785, 15},            /* ln cosh t */
    {"x' = -x^2.5; x(0) = 1", 2, 0.3968502629920499, 15},            /* (1 + 1.5 t)^(-2/3) */
    {"x' = -x^5; x(0) = -1", 20, -1.0 / 3, 30},                      /* -(1 + 4 t)^(-1/4) */
    {"x' = 2^t; x(0) = 0", 3, 10.098865286222745, 5},                /* (2^t - 1) / ln 2 */
    {"x' = (1+t)^t*(log(1+t) + t/(1+t)); x(0) = 1", 2, 9, 15},       /* (1 + t)^t */
    {"x' = 1 - exp(-x); x(0) = 1", 1, 1.7353256640555192, 10},       /* ln(1 + (e - 1) e^t) */
    {"x' = log(1 + x)*(1 + x); x(0) = 1", 1, 5.580885991017921, 10}, /* 2^(e^t) - 1 */
    {"s = 1 + t; u = s + s; x' = u*u - s/4 + u; x(0) = 0", 2, 41.666666666666664, 3},
    {"x' = abs(t - 1) + min(t, 2); x(0) = 0", 3, 6.5, 5},
    {"x' = sqrt(abs(t - 1)); x(0) = 0", 2, 4.0 / 3, 1000},
    {"x' = 1/(1 + exp(-1000*(t - 1))); x(0) = 1", 3, 3, 1000}, /* its exp overflows at first */
};

START_TEST(each_operation_has_its_series) {
  const cJSON *json = get_json("/v1/trajectory?steps=7&t1=%g&equations=%s", CLOSED_FORMS[_i].t1,
                               escaped(CLOSED_FORMS[_i].equations));
  assert_relative(number_at(json, "series.x.-1"), CLOSED_FORMS[_i].value, 1e-10);
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  ck_assert_double_le(number_at(json, "stats.steps") + number_at(json, "stats.rejected"),
                      CLOSED_FORMS[_i].most_steps);
}

/* f(a) / a has no series where a leaves 0. The value is from SciPy's DOP853. */
START_TEST(a_factor_can_start_at_zero) {
  const cJSON *json =
      get_json("/v1/trajectory?t1=1&equations=%s", escaped("x' = 1 - exp(-x*t); x(0) = 1"));
  assert_relative(number_at(json, "series.x.-1"), 1.4116626649530941, 1e-9);
}

START_TEST(a_pole_at_the_start_fails_there) {
  const cJSON *json = get_json("/v1/trajectory?equations=%s", escaped("x' = 1/t; x(0) = 0"));
  ck_assert_double_eq(number_at(warning_of(json, "undefined"), "t"), 0);
}

/* In t^8, the last terms of the first step are all 0. The integral is 1F1(1/8; 9/8; 1). */
START_TEST(a_series_with_gaps_is_not_taken_for_a_polynomial) {
  double sum = 0;
  for (int k = 0; k < 20; k++) sum += 1 / (tgamma(k + 1) * (8 * k + 1));
  assert_relative(
      number_at(get_json("/v1/trajectory?equations=x'=exp(t^8)&x0=1&t1=1"), "series.x.-1"), 1 + sum,
      1e-10);
}

START_TEST(a_named_model_typed_gives_the_same_numbers) {
  const cJSON *model = item_at(get_json("/v1/models"), text_of("models.%d", _i / 2));
  const char *values =
      text_of("t1=%g&method=%s", number_at(model, "span"), _i % 2 ? "rk4" : "auto");
  for (const cJSON *p = item_at(model, "parameters")->child; p; p = p->next)
    values = text_of("%s&%s=%.17g", values, string_at(p, "name"), number_at(p, "default"));
  for (const cJSON *s = item_at(model, "species")->child; s; s = s->next)
    values = text_of("%s&%s=%.17g", values, string_at(s, "parameter"), number_at(s, "default"));
  const cJSON *named = get_json("/v1/trajectory?model=%s&%s", string_at(model, "name"), values);
  const cJSON *typed =
      get_json("/v1/trajectory?equations=%s&%s", escaped(string_at(model, "equations")), values);
  assert_relative(number_at(typed, "series.predator.-1"), number_at(named, "series.predator.-1"),
                  _i % 2 ? 0 : 1e-10);
}

/* Runs of one sweep that are extinct, negative, stiff or kinked must not disturb their neighbours.
 */
START_TEST(a_lane_gives_what_it_would_alone) {
  static const char *const SWEEPS[][3] = {
      {"x'=x*(1-x*x)&t1=1", "x0", "from=-2&to=2&count=21"},
      {"x'=-a*(x-cos(t))&x0=0&t1=20", "a", "from=0.1&to=1e6&scale=log&count=23"},
      {"x'=max(a-t,0)-x&x0=1", "a", "from=-1&to=6&count=19"},
      {"x'=-x^a&x0=2", "a", "from=1&to=4&count=7"}};
  const cJSON *sweep = get_json("/v1/sweep?equations=%s&vary=%s&%s&stats=final", SWEEPS[_i][0],
                                SWEEPS[_i][1], SWEEPS[_i][2]);
  for (int k = 0; k < size_at(sweep, "status"); k++) {
    const cJSON *alone =
        get_json("/v1/trajectory?equations=%s&%s=%.17g&steps=1", SWEEPS[_i][0], SWEEPS[_i][1],
                 number_at(sweep, text_of("axes.%s.%d", SWEEPS[_i][1], k)));
    assert_relative(number_at(sweep, text_of("final.x.%d", k)), number_at(alone, "series.x.-1"),
                    1e-7);
  }
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_test(tests, a_factor_can_start_at_zero);
  tcase_add_test(tests, a_pole_at_the_start_fails_there);
  add_table_test(tests, each_operation_has_its_series, CLOSED_FORMS);
  tcase_add_test(tests, a_series_with_gaps_is_not_taken_for_a_polynomial);
  tcase_add_loop_test(tests, a_named_model_typed_gives_the_same_numbers, 0, 12);
  tcase_add_loop_test(tests, a_lane_gives_what_it_would_alone, 0, 4);
}
