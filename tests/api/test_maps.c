/* Maps on every route. Values are from closed forms, or from iterating in long double. */
#include "fitting.h"

#define LOGISTIC "x[n+1] = r*x*(1 - x)"
#define HOSTS "H[n+1] = 2*H*exp(-0.068*P); P[n+1] = H*(1 - exp(-0.068*P)); H(0) = 25; P(0) = 10"

static reply ask(const char *route, const char *equations, const char *more) {
  return get("/v1/%s?%s&equations=%s", route, more, escaped(equations));
}

static cJSON *answer(const char *route, const char *equations, const char *more) {
  const reply r = ask(route, equations, more);
  ck_assert_msg(r.status == 200, "%s", r.body);
  return r.json;
}

static const char *const FIBONACCI[] = {"x[n+1] = x[n] + x[n-1]",
                                        "x[t+1] = x + x[t-1]",
                                        "x(t+1) = x(t) + x(t - 1)",
                                        "x_{t+1} = x_t + x_{t-1}",
                                        "x[k+1] = ax_k + x(t-1); a = 1",
                                        "x[n+1] = x(1 + x[n-1]/x)",
                                        "x[n+1] = x + y; y[n+1] = x; y[0] = 1"};

START_TEST(each_spelling_gives_fibonaccis_numbers) {
  const cJSON *json = answer("trajectory", FIBONACCI[_i], "x0=1");
  ck_assert_int_eq(size_at(json, "t"), 51);
  assert_relative(number_at(json, "series.x.-1"), 32951280099, 1e-14);
  ck_assert_ptr_null(warning_of(json, "inaccurate"));
  const cJSON *read = answer("describe", FIBONACCI[_i], "");
  ck_assert_str_eq(string_at(read, "kind"), "map");
  ck_assert_int_eq(size_at(read, "jacobian"), 2);
  json = answer("trajectory", string_at(read, "equations"), "x0=1");
  assert_relative(number_at(json, "series.x.-1"), 32951280099, 1e-14);
}

static const struct {
  const char *route, *equations, *query, *parameter, *phrase;
} ERRORS[] = {
    {"trajectory", "x[n+1] = x; y' = 1", "", "equations", "not both"},
    {"trajectory", "x[n] = x[n-1]", "", "equations", "x[n+1] ="},
    {"trajectory", "x[n+2] = x", "", "equations", "x[n+1] ="},
    {"trajectory", "x[n+1] = y[n+1]; y[n+1] = x", "", "equations", "give its formula a name"},
    {"trajectory", "x[n+1] = x[n-0.5]", "", "equations", "whole number"},
    {"trajectory", "x[n+1] = F[n-1]; F = 2*x", "", "equations", "only a variable"},
    {"trajectory", "x[n+1] = x; at n = 2: x = 1", "", "equations", "no jumps"},
    {"trajectory", "x[n+1] = x", "x0=1&t1=2.5", "t1", "whole times"},
    {"trajectory", "x[n+1] = x", "x0=1&times=1,1.5,2", "times", "whole times"},
    {"trajectory", "x[n+1] = x", "x0=1&t1=-2", "t1", "backwards"},
    {"sweep", "x[n+1] = x", "vary=x0&from=1&to=2&discard=0.5", "discard", "whole number"},
    {"phase-plane", "x[n+1] = x[n-1]", "x0=1", "model", "no axis"},
    {"stochastic", "x[n+1] = x", "x0=1", "equations", "are a map"},
    {"spatial", "u[n+1] = u", "u0=1", "equations", "are a map"},
};

START_TEST(what_a_map_cannot_do_is_explained) {
  assert_problem(ask(ERRORS[_i].route, ERRORS[_i].equations, ERRORS[_i].query), 400,
                 ERRORS[_i].parameter, ERRORS[_i].phrase);
}

START_TEST(earlier_generations_count_among_the_32_variables) {
  const cJSON *json = answer("trajectory", "x[n+1] = x[n-31] + 1", "x0=0&t1=65");
  ck_assert_double_eq(number_at(json, "series.x.64"), 2);
  ck_assert_double_eq(number_at(json, "series.x.65"), 3);
  assert_problem(ask("trajectory", "x[n+1] = x[n-32]", "x0=0"), 422, "equations", "at most 32");
}

START_TEST(rows_and_events_are_whole_generations) {
  const cJSON *json = answer("trajectory", "x[n+1] = x/2; s = x + n",
                             "x0=64&t0=3&every=2&stop=x<3&outputs=s&steps=7");
  ck_assert(cJSON_Compare(item_at(json, "t"), parse_json("[3, 5, 7, 8]"), true));
  ck_assert(cJSON_Compare(item_at(json, "outputs.s"), parse_json("[67, 21, 11, 10]"), true));
  assert_contains(warning_text(json, "ignored_parameter"), "steps");
  json = answer("trajectory", "x[n+1] = x/2", "x0=64&extinction=8&t1=5");
  ck_assert(cJSON_Compare(item_at(json, "series.x"), parse_json("[64, 32, 16, 0, 0, 0]"), true));
  ck_assert_int_eq(size_at(json, "events"), 1);
  json = answer("trajectory", "x[n+1] = log(x)", "x0=2");
  ck_assert_int_eq(size_at(json, "t"), 3);
  assert_contains(warning_text(json, "undefined"), "logarithm");
  ck_assert_str_eq(string_at(answer("trajectory", "x[n+1] = x^2", "x0=2"), "status"), "diverged");
}

START_TEST(hosts_and_parasitoids_stay_right_until_they_underflow) {
  const cJSON *json = answer("trajectory", HOSTS, "t1=96");
  long double hosts = 25;
  long double parasitoids = 10;
  for (int t = 1; t <= 96; t++) {
    const long double exponent = -0.068L * parasitoids;
    parasitoids = -hosts * expm1l(exponent);
    hosts *= 2 * expl(exponent);
    assert_relative(number_at(json, text_of("series.P.%d", t)), (double)parasitoids, 1e-9);
  }
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  for (int growth = 2; growth <= 5; growth++) {
    json = answer("analysis", "H[n+1] = R*H*exp(-P/20); P[n+1] = H*(1 - exp(-P/20))",
                  text_of("R=%d&H0=25&P0=10", growth));
    ck_assert_str_eq(string_at(json, "behavior.kind"), "unbounded");
    ck_assert_str_eq(string_at(json, "behavior.direction"), "both");
  }
  /* Ricker's map underflows too, but is bounded. */
  json = answer("analysis", "x[n+1] = x*exp(12*(1 - x))", "x0=0.1");
  ck_assert_str_eq(string_at(json, "behavior.kind"), "undetermined");
}

/* At r = 4 the orbit is sin(2^n a)^2, which doubles follow to 1e-8 for 25 generations. */
START_TEST(only_what_amplifies_rounding_is_inaccurate) {
  const double t =
      number_at(warning_of(answer("trajectory", LOGISTIC, "r=4&x0=0.2"), "inaccurate"), "t");
  ck_assert(t >= 20 && t <= 26);
  static const char *const SOUND[] = {"x[n+1] = 3.5*x*(1 - x); x(0) = 0.2",
                                      "x[n+1] = x/3; x(0) = 1",
                                      "x[n+1] = 4*x*(1 - x); x(0) = 0.75",
                                      "x[n+1] = mod(5*x + 1, 64); x(0) = 1",
                                      "x[n+1] = 2.1*x*(1 - x[n-1]); x(0) = 0.2",
                                      "x[n+1] = max(0, x - 2.5); x(0) = 10",
                                      "x[n+1] = mod(x + 0.25, 1); x(0) = 0",
                                      "x[n+1] = x + (-1)^n; x(0) = 0",
                                      "x[n+1] = floor(sqrt(x)) + x; x(0) = 4",
                                      "x[n+1] = x*exp(2.3*(1 - x/100)); x(0) = 100",
                                      "x[n+1] = 1e20*(1 - (1 + x/2e20)^-2); x(0) = 0.3"};
  for (size_t k = 0; k < PP_COUNT(SOUND); k++)
    ck_assert_msg(!size_at(answer("trajectory", SOUND[k], "t1=2000"), "warnings"), "%s", SOUND[k]);
  static const char *const DOUBTFUL[] = {"x[n+1] = x*if(n < 40, 1e-10, 1e10)",
                                         "x[n+1] = 1e12*((1 + x/1e12) - 1)",
                                         "x[n+1] = sqrt(1 + x) - 1", "x[n+1] = 2*min(x, 1 - x)",
                                         "x[n+1] = x; y[n+1] = floor(1.15*y); y(0) = 100"};
  for (size_t k = 0; k < PP_COUNT(DOUBTFUL); k++)
    ck_assert_msg(warning_of(answer("trajectory", DOUBTFUL[k], "x0=0.3&t1=80"), "inaccurate"), "%s",
                  DOUBTFUL[k]);
}

/* The estimate must cover the true error, as far as long double can tell it. */
START_TEST(the_error_of_random_maps_is_within_its_estimate) {
  uint64_t seed = 24;
  for (int k = 0; k < 200; k++) {
    const double r = 0.2 + 3.2 * random_share(&seed);
    const double a = 0.1 + 0.5 * random_share(&seed);
    const cJSON *json =
        answer("trajectory", "H[n+1] = H*exp(r*(1 - H/10) - a*P); P[n+1] = H*(1 - exp(-a*P))",
               text_of("r=%.17g&a=%.17g&H0=5&P0=2&t1=60", r, a));
    long double hosts = 5;
    long double parasitoids = 2;
    const double *got = numbers_at(json, "series.H");
    const double allowed = number_at(json, "error_estimate");
    for (int t = 1; t <= 60 && allowed < 1e-3; t++) {
      const long double exponent = -a * parasitoids;
      parasitoids = -hosts * expm1l(exponent);
      hosts *= expl(r * (1 - hosts / 10) + exponent);
      assert_relative(got[t], (double)hosts, allowed);
    }
  }
}

START_TEST(fixed_points_and_cycles_are_found) {
  const cJSON *json = answer("analysis", LOGISTIC, "r=3.2&x0=0.2");
  assert_relative(number_at(json, "equilibria.1.state.x"), 1 - 1 / 3.2, 1e-12);
  assert_relative(number_at(json, "equilibria.1.multipliers.0.0"), 2 - 3.2, 1e-12);
  ck_assert(cJSON_IsFalse(item_at(json, "equilibria.1.stable")));
  ck_assert_double_eq(number_at(json, "behavior.period"), 2);
  assert_relative(number_at(json, "behavior.max.x"), (4.2 + sqrt(0.2 * 4.2)) / 6.4, 1e-10);
  json = answer("analysis", LOGISTIC, "r=2.99&x0=0.2");
  ck_assert(cJSON_IsTrue(item_at(json, "equilibria.1.stable")));
  assert_relative(number_at(json, "behavior.state.x"), 1 - 1 / 2.99, 1e-9);
  ck_assert(
      cJSON_IsNull(item_at(answer("analysis", LOGISTIC, "r=3&x0=0.2"), "equilibria.1.stable")));
  ck_assert_double_eq(number_at(answer("analysis", LOGISTIC, "r=3.83&x0=0.2"), "behavior.period"),
                      3);
  ck_assert_double_eq(number_at(answer("analysis", LOGISTIC, "r=0.9&x0=0.2"), "behavior.state.x"),
                      0);
  ck_assert_double_eq(number_at(answer("analysis", LOGISTIC, "r=2.5&x0=1"), "behavior.state.x"), 0);
  /* In doubles, the tent map falls onto 0 within 60 generations. */
  ck_assert_str_eq(
      string_at(answer("analysis", "x[n+1] = 2*min(x, 1 - x)", "x0=0.3"), "behavior.kind"),
      "undetermined");
}

START_TEST(a_sweep_draws_the_orbit_diagram) {
  const cJSON *json = answer(
      "sweep", LOGISTIC, "x0=0.2&vary=r&from=0.8&to=3.2&count=97&t1=1000&discard=990&peaks=true");
  ck_assert_int_eq(size_at(json, "peaks.x.96"), 10);
  assert_relative(number_at(json, "mean.x.96"), 4.2 / 6.4, 1e-12);
  assert_relative(number_at(json, "min.x.96"), (4.2 - sqrt(0.2 * 4.2)) / 6.4, 1e-12);
  assert_relative(number_at(json, "final.x.48"), 0.5, 1e-12);
  ck_assert_str_eq(string_at(json, "bifurcations.0.kind"), "transcritical");
  ck_assert_str_eq(string_at(json, "bifurcations.1.kind"), "period-doubling");
  assert_relative(number_at(json, "bifurcations.1.value"), 3, 1e-9);
  json = answer("sweep", "x[n+1] = r*x*(1 - x[n-1])", "x0=0.2&vary=r&from=1.5&to=2.15&peaks=true");
  ck_assert_str_eq(string_at(json, "bifurcations.0.kind"), "neimark-sacker");
  assert_relative(number_at(json, "bifurcations.0.value"), 2, 1e-9);
}

START_TEST(one_variable_has_a_cobweb) {
  const cJSON *json = answer("phase-plane", LOGISTIC, "r=2&x0=0.25&t1=1&xmin=0&xmax=1");
  ck_assert(cJSON_Compare(item_at(json, "orbits.0"),
                          parse_json("{\"x\": [0.25, 0.25, 0.375], \"y\": [0.25, 0.375, 0.375]}"),
                          true));
  ck_assert_double_eq(number_at(json, "graph.0.y.400"), 0.5);
  ck_assert_double_eq(number_at(json, "window.ymax"), 1);
  assert_contains(ask("phase-plane", LOGISTIC, "r=2&x0=0.25&format=svg").body,
                  "x in the next generation");
  ck_assert_int_eq(size_at(answer("phase-plane", HOSTS, "t1=9"), "orbits.0.x"), 10);
}

/* Beverton and Holt's map has the logistic curve as its orbit. */
START_TEST(a_map_is_fitted) {
  const char *table = "year,N";
  for (int k = 0; k <= 14; k += 2)
    table = text_of("%s\n%d,%.17g", table, 1990 + k, 100 / (1 + 24 * pow(1.5, -k)));
  const char *query = text_of("equations=%s", escaped("N[n+1] = R*N/(1 + (R - 1)*N/K)"));
  const cJSON *json = fit(query, table);
  assert_relative(number_at(json, "parameters.R"), 1.5, 1e-7);
  assert_relative(number_at(json, "parameters.K"), 100, 1e-7);
  ck_assert_int_eq(size_at(json, "t"), 15);
  ck_assert_int_eq(size_at(get_json("%s", string_at(json, "trajectory")), "warnings"), 0);
  assert_problem(fit_bytes(query, text_of("%s\n2004.5,93", table), 0), 400, "time", "whole times");
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, each_spelling_gives_fibonaccis_numbers, FIBONACCI);
  add_table_test(tests, what_a_map_cannot_do_is_explained, ERRORS);
  tcase_add_test(tests, earlier_generations_count_among_the_32_variables);
  tcase_add_test(tests, rows_and_events_are_whole_generations);
  tcase_add_test(tests, hosts_and_parasitoids_stay_right_until_they_underflow);
  tcase_add_test(tests, only_what_amplifies_rounding_is_inaccurate);
  tcase_add_test(tests, the_error_of_random_maps_is_within_its_estimate);
  tcase_add_test(tests, fixed_points_and_cycles_are_found);
  tcase_add_test(tests, a_sweep_draws_the_orbit_diagram);
  tcase_add_test(tests, one_variable_has_a_cobweb);
  tcase_add_test(tests, a_map_is_fitted);
}
