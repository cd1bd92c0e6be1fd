/* Conditions, jumps, slides and populations in typed equations. Values are from closed forms. */
#include "client.h"

static const cJSON *solve(const char *equations, const char *rest) {
  return get_json("/v1/trajectory?equations=%s&%s", escaped(equations), rest);
}

static const struct {
  const char *formula;
  double value;
} FORMULAS[] = {
    {"(1 < 2) + 2*(2 <= 2) + 4*(1 > 2) + 8*(2 >= 3) + 16*(2 == 2) + 32*(2 != 2)", 19},
    {"(1 < 2 < 3) + 2*(3 > 2 > 2) + 4*(1 < 3 < 2)", 1},
    {"(1 or 0 and 0) + 2*(not 1 < 0) + 4*(not 0 and 0) + 8*(2 and 3)", 11},
    {"if(0, log(-1), 3) + if(1, 4, 1/0)", 7},
    {"mod(7, 3) + 10*mod(-7, 3) + 100*mod(7, -3)", -179},
    {"floor(-1.5) + 10*ceil(-1.5) + 100*sign(-3) + sign(0)", -112},
    {"step(0) + 2*heav(-1e-300) + 4*step(1)", 5},
    {"pow(2, 5) + cbrt(-27) + log10(1000) + 4*atan(1)/pi", 33},
    {"cosh(log(2)) + 10*sinh(log(2))", 8.75},
    {"interp(5, [0, 10, 20], [1, 3, 2]) + interp(-1, [0, 1], [7, 9]) + interp(2, [0, 1], [7, 9])",
     18},
    {"2(3 - 1) + (2)(3) + 2pi/pi + 2.^3./4.*3", 18},
};

START_TEST(a_formula_has_its_value) {
  const cJSON *json = solve(text_of("x' = %s; x(0) = 0", FORMULAS[_i].formula), "t1=1&steps=1");
  assert_relative(number_at(json, "series.x.1"), FORMULAS[_i].value, 1e-14);
}

/* x(t1), with no warning, by `auto` and by the other adaptive methods. */
static const struct {
  const char *equations;
  double t1, value;
  bool auto_only; /* it goes below any atol */
} RUNS[] = {
    {"x' = if(3 <= t < 3.001, 1000, 0); x(0) = 1", 100, 2, false},
    {"x' = floor(t); x(0) = 0", 10.5, 50, false},
    {"x' = mod(t, 1); x(0) = 0", 20, 10, false},
    {"x' = interp(t, [0, 10, 20], [1, 3, 2]); x(0) = 0", 30, 65, false},
    {"x' = 1000*exp(-(1000*(t - 7))^2); x(0) = 1", 100, 2.772453850905516,
     false}, /* 1 + sqrt(pi) */
    {"x' = 1; x(0) = 0; at t = 1, 2: x = 2*x", 3, 7, false},
    {"x' = 0; y' = 0; x(0) = 1; y(0) = 5; at t = 1: x = y, y = x; at t = 1: x = x - y", 2, 4,
     false},
    {"x' = 0; x(0) = 0; every 1: x = x + 1", 5, 5, false},
    {"x' = 0; x(0) = 0; every 0.1 from 0 until 0.3: x = x + 1", 5, 4, false},
    {"x' = 0; x(0) = 0; every 2 from -3: x = x + 1; at t = -1, 6: x = 100", 5, 3, false},
    {"x' = 1; x(0) = 5; when x > 1: x = 0", 1, 6, false},
    {"x' = 1; y' = 0; x(0) = 0; y(0) = 0; when x > 1: y = 2; when y > 1: x = 10", 2, 11, false},
    {"x' = x; x(0) = 0; at t = 1: x = 1", 2, 2.718281828459045, false},
    {"x' = -sign(x - 2) + t/4; x(0) = 3", 6, 2.5, false}, /* slides at 2 until t = 4 */
    {"x'' = -x - 0.3*sign(x'); x(0) = 2; x'(0) = 0", 30, -0.2,
     false}, /* loses 0.6 a swing, and sticks */
    {"x' = -sign(x - 1); y' = x - 1.5*sign(y); x(0) = 2; y(0) = 1", 9, 1, false},
    {"x' = -x; x(0) = 1; at t = 1: x = x - x/2", 80, 9.024256939227075e-36, true},
    {"x' = -x; x(0) = 1; at t = 1: x = x - exp(-1)/2", 80, 9.024256939227075e-36, true},
    {"x' = -x; x(0) = 1; at t = 1: x = x - 1; at t = 2: x = x + 1", 2, 0.7674558420651704, false},
    {"x' = 0; x(0) = 0; every 0.1 from -99.9: x = x + 1", 0.7, 8, false},
    {"x' = 0; n' = n*(1 - n) - if(n > 0.5, 1, 0); x(0) = 0; n(0) = 0.1; when n >= 0.5: x = x + 1",
     9.5, 1, false},
    /* n reaches 50 at ln 9, and then yields 25 a year. */
    {"x' = if(n > 50, 40, 0); n' = n*(1 - n/100) - if(n >= 50, 40, 0); x(0) = 0; n(0) = 10", 10,
     195.06938556659452, false},
    {"x' = n; n' = n - if(n > 0, 2, 0); x(0) = 0; n(0) = 1", 100, 0.3862943611198906,
     false}, /* 2 ln 2 - 1 */
    {"x' = if(n > 0, 1, 0); n' = -n; x(0) = 0; n(0) = 1", 1000, 1000, true},
    {"x -> y : 2*x; y -> 0 : y; 0 -> 2 x : 3; x(0) = 0; y(0) = 0", 1, 2.593994150290162, false},
    {"% decay\nk <- 2\ndxdt = -k.*x\nx(0) = 1", 1, 0.1353352832366127, false},
    {"der(x) = -2x; x(0) = 1", 1, 0.1353352832366127, false},
    {"at = 1; every = 2; and = 3; step = 4; mod = 5; dxdt = 6; when = 7\n"
     "x' = at + every + and + step + mod + dxdt + when; x(0) = 0",
     1, 28, false},
};

START_TEST(every_adaptive_method_follows_the_equations) {
  static const char *const METHODS[] = {"auto", "ode23&rtol=1e-10&atol=1e-12",
                                        "ode45&rtol=1e-10&atol=1e-12",
                                        "stiff&rtol=1e-10&atol=1e-12"};
  for (size_t k = 0; k < (RUNS[_i].auto_only ? 1 : PP_COUNT(METHODS)); k++) {
    const cJSON *json =
        solve(RUNS[_i].equations, text_of("t1=%g&steps=1&method=%s", RUNS[_i].t1, METHODS[k]));
    assert_relative(number_at(json, "series.x.1"), RUNS[_i].value, k ? 1e-6 : 1e-9);
    ck_assert_int_eq(size_at(json, "warnings"), 0);
  }
}

START_TEST(a_switch_is_found_in_a_step_that_ends_at_time_zero) {
  assert_relative(number_at(solve("x' = abs(t - 2); x(0) = 0", "t0=10&t1=0"), "series.x.-1"), -34,
                  1e-12);
  const cJSON *json = solve("x' = if(t > -10, -0.05, 0.01)*x; x(0) = 1", "t0=-100&t1=0");
  assert_relative(number_at(json, "series.x.-1"), exp(0.4), 1e-12);
}

/* Each run comes back to 0.5. */
START_TEST(a_sweep_that_rounds_onto_an_equilibrium_says_so) {
  const cJSON *json = get_json(
      "/v1/sweep?vary=a&from=5&to=40&count=8&t1=6.283185307179586&stats=final&equations=%s",
      escaped("x' = a*sin(t)*x*(1-x); x(0) = 0.5"));
  ck_assert_str_eq(string_at(json, "status.0"), "ok");
  for (int k = 0; k < 8; k++)
    ck_assert(fabs(numbers_at(json, "final.x")[k] - 0.5) < 1e-6 ||
              strcmp(string_at(json, text_of("status.%d", k)), "inaccurate") == 0);
}

/* 3 * 0.1 is not the 0.3 of the grid. */
START_TEST(a_row_at_a_jump_has_the_values_after_it) {
  const char *method = (const char *[]){"auto", "euler", "rk4", "implicit-midpoint", "ode45"}[_i];
  const cJSON *json = solve("x' = 1; x(0) = 0; every 0.1 from 0: x = x + 1",
                            text_of("t1=0.7&steps=7&method=%s", method));
  const double *x = numbers_at(json, "series.x");
  for (int row = 0; row <= 7; row++) assert_relative(x[row], 1 + 1.1 * row, 1e-14);
  ck_assert_int_eq(size_at(json, "events"), 8);
  ck_assert_str_eq(string_at(json, "events.7.kind"), "jump");
  assert_relative(number_at(json, "events.7.state.x"), 8.7, 1e-14);
}

START_TEST(a_fixed_step_is_cut_at_a_jump) {
  const cJSON *json =
      solve("x' = 1; y' = 1; x(0) = 0; y(0) = 0; every 0.25: x = 0; when y > 0.7: y = 0",
            "t1=0.9&steps=3&method=euler");
  assert_relative(number_at(json, "series.x.-1"), 0.15, 1e-12);
  assert_relative(number_at(json, "series.y.-1"), 0.2, 1e-12);
}

START_TEST(a_species_below_the_range_of_a_double_can_jump) {
  const cJSON *json = solve("x' = if(t < 1, -1000, 1000)*x; x(0) = 1; at t = 1: x = x/2", "t1=2");
  assert_relative(number_at(json, "series.x.-1"), 0.5, 1e-9);
}

START_TEST(a_sweep_varies_the_period_of_a_jump) {
  const cJSON *json = get_json("/v1/sweep?vary=T&from=0&to=2&count=5&t1=6&method=%s&equations=%s",
                               _i ? "rk4" : "auto", escaped("x' = x; x(0) = 1; every T: x = x/2"));
  ck_assert_str_eq(string_at(json, "status.0"), "failed");
  for (int k = 1; k < 5; k++)
    assert_relative(numbers_at(json, "final.x")[k], exp(6) / pow(2, 12.0 / k), 1e-7);
  assert_relative(number_at(json, "max.x.4"), exp(6) / 4, 1e-7);
}

START_TEST(a_fit_finds_the_share_of_a_cull) {
  char *table = text_of("t,x\n");
  for (int k = 0; k <= 12; k++)
    table = text_of("%s%g,%.17g\n", table, k / 2.0, 3 * exp(0.2 * k) * pow(0.7, floor(k / 2.0)));
  const reply r = send_request(
      (request){.target = text_of("/v1/fit?equations=%s", escaped("x' = r*x; every 1: x = kept*x")),
                .headers = {"Content-Type: text/csv"},
                .body = table});
  ck_assert_msg(r.status == 200, "%s", r.body);
  assert_relative(number_at(r.json, "parameters.kept"), 0.7, 1e-5);
}

/* The bounces end at sqrt(2/9.8) (1 + 0.8) / (1 - 0.8). */
static const struct {
  const char *equations;
  double t;
} CHATTER[] = {
    {"x'' = -9.8; x(0) = 1; x'(0) = 0; when x < 0: x' = -0.8*x'", 4.065785563073631},
    {"x' = 1; x(0) = -1; when x > 0: x = -1; when x < -0.5: x = 1", 1},
};

START_TEST(endless_jumps_end_the_run) {
  const cJSON *json = solve(CHATTER[_i].equations, "t1=10");
  ck_assert_str_eq(string_at(json, "status"), "failed");
  assert_relative(number_at(warning_of(json, "chattering"), "t"), CHATTER[_i].t, 1e-7);
}

/* Far out, y / x grows without bound, so that x' = -x and y' = -y / 2. z counts that time. */
START_TEST(a_collapse_goes_on_below_the_range_of_a_double) {
  const cJSON *json =
      solve("x' = x*(1-x) - 2*x*y/(x+y); y' = y*(-0.5 + x/(x+y)); x(0) = 0.5; y(0) = 0.5\n"
            "z' = if(t > 2000, y/(x+y), 0); z(0) = 0",
            _i ? "t1=1e6" : "t1=3000");
  ck_assert_str_eq(string_at(json, "status"), "ok");
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  ck_assert(number_at(json, "series.x.-1") == 0 && number_at(json, "series.y.-1") == 0);
  assert_relative(number_at(json, "series.z.-1"), (_i ? 1e6 : 3000) - 2000, 1e-8);
}

START_TEST(a_declared_population_dies_out_and_can_return) {
  const cJSON *json = solve("x' = -1; x(0) = 2; at t = 5: x = x + 3; at t = 6: x = x - 9",
                            text_of("t1=7&steps=7&populations=x&method=%s", _i ? "rk4" : "auto"));
  const double expected[] = {2, 1, 0, 0, 0, 3, 0, 0};
  for (int row = 0; row <= 7; row++)
    ck_assert_double_eq_tol(numbers_at(json, "series.x")[row], expected[row], 1e-12);
  ck_assert_str_eq(string_at(json, "events.0.kind"), "extinction");
  assert_relative(number_at(json, "events.0.t"), 2, 1e-12);
  ck_assert_str_eq(string_at(json, "events.-1.kind"), "extinction");
}

START_TEST(the_axis_of_a_population_that_is_fed_is_no_nullcline) {
  const cJSON *json =
      get_json("/v1/phase-plane?equations=x'=1-x*y;y'=x-y&x0=1&y0=2&xmin=0&xmax=3&ymin=0&ymax=3");
  ck_assert_int_eq(size_at(json, "nullclines.x"), 1);
}

START_TEST(only_a_declared_population_loses_its_negative_equilibria) {
  ck_assert_int_eq(size_at(get_json("/v1/analysis?equations=x'=1-x^2&x0=0.5"), "equilibria"), 2);
  ck_assert_int_eq(
      size_at(get_json("/v1/analysis?equations=x'=1-x^2&x0=0.5&populations=x"), "equilibria"), 1);
}

START_TEST(growth_to_a_ceiling_has_no_event) {
  const cJSON *json =
      get_json("/v1/trajectory?model=logistic&predator0=0&stop=prey>20000&peaks=true&method=%s",
               _i ? "ode45" : "auto");
  ck_assert_str_eq(string_at(json, "status"), "ok");
  ck_assert_int_eq(size_at(json, "events"), 0);
  ck_assert_int_eq(size_at(json, "warnings"), !!warning_of(json, "uncertain_event"));
}

/* The true doubling takes ln 2. */
START_TEST(the_error_covers_the_time_of_a_stop) {
  const cJSON *json = solve("x' = x; x(0) = 1", "t1=1&steps=100&method=euler&stop=x>2");
  ck_assert_double_ge(number_at(json, "error_estimate"), number_at(json, "events.0.t") - log(2));
}

static const struct {
  const char *equations, *rest, *cause;
} CAUSES[] = {
    {"x' = 20*sin(t)*x*(1-x); x(0) = 0.5", "t1=6.283185307179586", "resting value"},
    {"x' = -x; z' = 1 - cos(x); x(0) = 1e-6; z(0) = 0", "", "lose digits"},
    {"x' = 10*(y-x); y' = x*(28-z) - y; z' = x*y - 8/3*z; x(0) = 1; y(0) = 1; z(0) = 1", "t1=60",
     "chaos"},
};

START_TEST(a_warning_names_its_cause) {
  const cJSON *json = solve(CAUSES[_i].equations, CAUSES[_i].rest);
  assert_contains(string_at(warning_of(json, "inaccurate"), "message"), CAUSES[_i].cause);
}

START_TEST(pasted_names_are_read_and_reported) {
  const cJSON *json = solve("x' = -βxy; y' = 0; x(0) = 1; y(0) = 2", "%CE%B2=0.5&t1=1");
  assert_relative(number_at(json, "series.x.-1"), exp(-1), 1e-9);
  assert_contains(string_at(warning_of(json, "read_as_product"), "message"), "β*x*y");
  ck_assert_double_eq(number_at(get_json("/v1/trajectory?%%CE%%B1=1.5"), "parameters.alpha"), 1.5);
  json = solve("x' = populations; x(0) = 0", "populations=2&t1=1");
  assert_relative(number_at(json, "series.x.-1"), 2, 1e-14);
}

/* Each follows "x(0) = 1; ". */
static const struct {
  const char *equations, *phrase;
} ERRORS[] = {
    {"x' = if(x, 1)", "if"},
    {"x' = mod(x)", "mod"},
    {"x'(0)=3", "no equation"},
    {"x' = sinn(x)", "sin"},
    {"x' = -x(t - 1)", "delay"},
    {"x' = t % 1", "mod("},
    {"x' = 1/2x", "(a/b)*c"},
    {"x' = x t", "%2B"},
    {"x' = x <", "column"},
    {"x' = interp(t, [0, 1], [1])", "interp"},
    {"x' = interp(t, [1, 0], [1, 2])", "ascend"},
    {"x' = 1; at t = x: x = 0", "no variable"},
    {"x' = 1; at t = 1 x = 0", "column"},
    {"x' = 1; at t = 1: t = 0", "t is neither"},
    {"x' = 1; at t = 1: x = 0, x = 1", "twice"},
    {"x' = 1; at t = 1/0: x = 0", "finite"},
    {"x' = 1; every 0: x = 0", "not positive"},
    {"x' = 1; every -1: x = 0", "not positive"},
    {"x' = 1; every 1e-20: x = 0", "too short"},
    {"x' = 1; when x: x = 0", "inequality"},
    {"x' = 1; when x == 2: x = 0", "inequality"},
    {"x -> 0", ":"},
    {"x'' = -x", "x'(0)"},
};

START_TEST(a_bad_form_is_told_its_fault) {
  assert_problem(
      get("/v1/trajectory?equations=%s", escaped(text_of("x(0) = 1; %s", ERRORS[_i].equations))),
      400, "equations", ERRORS[_i].phrase);
}

START_TEST(jumps_and_populations_must_suit_the_request) {
  const char *jumping = escaped("x' = 1; x(0) = -1; every 1e-9: x = 0");
  assert_problem(get("/v1/trajectory?t1=-1&equations=%s", jumping), 400, "t1", "cannot be undone");
  assert_problem(get("/v1/trajectory?equations=%s", jumping), 422, NULL, "work limit");
  assert_problem(get("/v1/trajectory?populations=x&equations=%s", jumping), 400, "populations",
                 "negative");
  assert_problem(get("/v1/trajectory?populations=y&equations=%s", jumping), 400, "populations",
                 "It has x.");
  const cJSON *json = solve("x' = 1; x(0) = -2; at t = 1: x = log(x)", "");
  assert_contains(string_at(warning_of(json, "undefined"), "message"), "logarithm");
}

START_TEST(there_can_be_64_jump_statements) {
  char *text = text_of("x' = 1; x(0) = 0");
  for (int k = 1; k <= 64; k++) text = text_of("%s; when t > %d: x = x + 1", text, k);
  assert_relative(number_at(solve(text, "t1=65.5"), "series.x.-1"), 129.5, 1e-12);
  assert_problem(get("/v1/trajectory?equations=%s", escaped(text_of("%s; at t = 1: x = 0", text))),
                 422, "equations", "at most 64");
}

/* N rests on 70 until the season turns at t = 5.2557471, and then crashes. The value is from SciPy,
 * restarted there. */
#define SEASONAL_SLIDE                                                                             \
  "N' = N*(0.8*(1 - N/100) + 1.5*sin(2*pi*t/10)) - if(N > 70, h*N, 0); N(0) = 40"

START_TEST(a_slide_is_left_wherever_time_starts) {
  const char *interval = text_of("t0=%d&t1=%d", 1000 * _i, 1000 * _i + 9);
  const cJSON *json = solve(SEASONAL_SLIDE, text_of("h=1.9&%s", interval));
  assert_relative(number_at(json, "series.N.-1"), 7.5268051704, 1e-10);
  json = solve(SEASONAL_SLIDE, text_of("h=1.9&%s&method=stiff", interval));
  assert_relative(number_at(json, "series.N.-1"), 7.5268051704, 2e-3);
  json = get_json("/v1/sweep?vary=h&from=1.9&to=5&count=5&%s&equations=%s", interval,
                  escaped(SEASONAL_SLIDE));
  for (int k = 0; k < 5; k++) assert_relative(numbers_at(json, "final.N")[k], 7.5268051704, 1e-9);
}

/* N slides on 40 until its threshold jumps to 70 at t = 5. From there it grows logistically. */
static const char *const STEPPED_THRESHOLDS[] = {"if(t < 5, 40, 70)", "40 + 30*step(P - 5)",
                                                 "40 + 30*floor(t/5)"};

START_TEST(a_slide_is_left_when_its_threshold_jumps) {
  const cJSON *json = solve(text_of("N' = N*(1 - N/100) - if(N > %s, 2*N, 0); N(0) = 10\n"
                                    "P' = 1; P(0) = 0",
                                    STEPPED_THRESHOLDS[_i]),
                            "times=0,4,6,9");
  assert_relative(number_at(json, "series.N.1"), 40, 1e-12);
  assert_relative(number_at(json, "series.N.2"), 100 / (1 + 1.5 * exp(-1)), 1e-10);
  assert_relative(number_at(json, "series.N.3"), 70, 1e-12);
}

START_TEST(every_species_can_rest_on_a_switch_at_once) {
  char *text = text_of("%s", "");
  for (int k = 0; k < 32; k++)
    text = text_of("%sN%d' = N%d*(1 - N%d/100) - %d*step(N%d); N%d(0) = 50\n", text, k, k, k,
                   30 + k, k, k);
  const cJSON *json = solve(text, "t1=20&steps=1");
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  for (int k = 0; k < 32; k++) ck_assert(number_at(json, text_of("series.N%d.1", k)) == 0);
}

START_TEST(an_emptied_stock_stays_empty_when_the_quota_ends) {
  const cJSON *json = solve("N' = N*(1 - N/100) - if(t < 10, 30, 0)*sign(N); N(0) = 50", "t1=100");
  ck_assert(number_at(json, "series.N.-1") == 0);
}

/* The stock is gone at t = sqrt(80) atan(sqrt(5)) / 2 = 5.144128, and has yielded 30 a year. */
static const char *const QUOTAS[] = {"30*step(N)", "if(N >= 0, 30, 0)", "if(N > 0, 30, 0)",
                                     "30*step(N/100)", "30*(1 - (N < 0))"};

START_TEST(a_quota_empties_a_stock_and_no_more) {
  const cJSON *json = solve(
      text_of("N' = N*(1 - N/100) - %s; Y' = %s; N(0) = 50; Y(0) = 0", QUOTAS[_i], QUOTAS[_i]),
      "t0=1980&t1=2980");
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  ck_assert(number_at(json, "series.N.-1") == 0);
  assert_relative(number_at(json, "series.Y.-1"), 30 * sqrt(20) * atan(sqrt(5)), 1e-9);
}

/* x and y reach their thresholds at the same instant. x stays there, and y passes. */
START_TEST(switches_that_flip_together_are_slid_along_apart) {
  const cJSON *json =
      solve("x' = if(x > 1, -1, 1); y' = if(y > 1, 3, 1); z' = if(y > 1, 1, 0)*if(x > 1, 2, 0)\n"
            "x(0) = 0; y(0) = 0; z(0) = 0",
            "t1=3");
  assert_relative(number_at(json, "series.x.-1"), 1, 1e-12);
  assert_relative(number_at(json, "series.y.-1"), 7, 1e-12);
  assert_relative(number_at(json, "series.z.-1"), 2, 1e-12);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, a_formula_has_its_value, FORMULAS);
  add_table_test(tests, every_adaptive_method_follows_the_equations, RUNS);
  tcase_add_loop_test(tests, a_row_at_a_jump_has_the_values_after_it, 0, 5);
  tcase_add_test(tests, a_switch_is_found_in_a_step_that_ends_at_time_zero);
  tcase_add_test(tests, a_sweep_that_rounds_onto_an_equilibrium_says_so);
  tcase_add_test(tests, a_fixed_step_is_cut_at_a_jump);
  tcase_add_test(tests, a_species_below_the_range_of_a_double_can_jump);
  tcase_add_loop_test(tests, a_sweep_varies_the_period_of_a_jump, 0, 2);
  tcase_add_test(tests, a_fit_finds_the_share_of_a_cull);
  add_table_test(tests, endless_jumps_end_the_run, CHATTER);
  tcase_add_loop_test(tests, a_collapse_goes_on_below_the_range_of_a_double, 0, 2);
  tcase_add_loop_test(tests, a_declared_population_dies_out_and_can_return, 0, 2);
  tcase_add_loop_test(tests, growth_to_a_ceiling_has_no_event, 0, 2);
  tcase_add_test(tests, the_axis_of_a_population_that_is_fed_is_no_nullcline);
  tcase_add_test(tests, only_a_declared_population_loses_its_negative_equilibria);
  tcase_add_test(tests, the_error_covers_the_time_of_a_stop);
  add_table_test(tests, a_warning_names_its_cause, CAUSES);
  tcase_add_test(tests, pasted_names_are_read_and_reported);
  add_table_test(tests, a_bad_form_is_told_its_fault, ERRORS);
  tcase_add_test(tests, jumps_and_populations_must_suit_the_request);
  tcase_add_test(tests, there_can_be_64_jump_statements);
  tcase_add_loop_test(tests, a_slide_is_left_wherever_time_starts, 0, 4);
  add_table_test(tests, a_slide_is_left_when_its_threshold_jumps, STEPPED_THRESHOLDS);
  tcase_add_test(tests, every_species_can_rest_on_a_switch_at_once);
  tcase_add_test(tests, an_emptied_stock_stays_empty_when_the_quota_ends);
  add_table_test(tests, a_quota_empties_a_stock_and_no_more, QUOTAS);
  tcase_add_test(tests, switches_that_flip_together_are_slid_along_apart);
}
