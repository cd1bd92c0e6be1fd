/* Random runs against exact distributions. With n runs, Z = sqrt(n) (sample mean - mean) / sd, and
 * Y = sqrt(n / 2) (sample variance / sd^2 - 1) / sd_of_Y, are both about standard normal. */
#include "wire.h"

/* Under a sanitizer an event is many times dearer. The bounds are the same, in standard errors. */
#define RUNS (SANITIZED ? 400 : 10000)

static double z_of(double sample_mean, double mean, double sd, double runs) {
  return sqrt(runs) * (sample_mean - mean) / sd;
}

static double y_of(double sample_sd, double sd, double runs) {
  return sqrt(runs / 2) * (sample_sd * sample_sd / (sd * sd) - 1);
}

typedef struct {
  double z, y, extinct;
} scores;

/* The largest scores of a case in the form of stochastic.json. */
static scores score_case(const cJSON *known, double runs, int seed) {
  const char *query = keep(cJSON_PrintUnformatted(item_at(known, "query")));
  const reply r = send_request(
      (request){.target = text_of("/v1/stochastic?runs=%g&seed=%d", runs, seed), .body = query});
  ck_assert_msg(r.status == 200 && !size_at(r.json, "warnings"), "%.900s", r.body);
  scores worst = {0};
  for (const cJSON *s = item_at(known, "mean")->child; s; s = s->next) {
#define ROWS(json, field) numbers_at(json, text_of(field ".%s", s->string))
    const double *mean[] = {ROWS(r.json, "mean"), ROWS(known, "mean")};
    const double *sd[] = {ROWS(r.json, "sd"), ROWS(known, "sd")};
    const double *sd_of_y = ROWS(known, "sd_of_Y");
    const double *share = ROWS(r.json, "extinct");
    const double *risk = cJSON_HasObjectItem(known, "extinct") ? ROWS(known, "extinct") : NULL;
    ck_assert_int_eq(size_at(r.json, "t"), cJSON_GetArraySize(s));
    for (int row = 0; row < cJSON_GetArraySize(s); row++) {
      ck_assert(isfinite(mean[0][row] + sd[0][row] + share[row]));
      if (sd[1][row] == 0) {
        ck_assert(mean[0][row] == mean[1][row] && sd[0][row] == 0);
        continue;
      }
      worst.z = fmax(worst.z, fabs(z_of(mean[0][row], mean[1][row], sd[1][row], runs)));
      worst.y = fmax(worst.y, fabs(y_of(sd[0][row], sd[1][row], runs)) / sd_of_y[row]);
      /* One run's worth of variance lets a risk near 0 have a case or two. */
      if (risk)
        worst.extinct = fmax(
            worst.extinct,
            fabs(z_of(share[row], risk[row], sqrt(risk[row] * (1 - risk[row]) + 1 / runs), runs)));
    }
  }
  return worst;
}

/* The suite's bounds are 3 for Z and 5 for Y, at each of 50 times. A right simulator passes them
 * all with 85 to 97 seeds in 100, so a case that misses has one more try. A biased one misses both.
 */
static bool passes(const cJSON *known, double runs) {
  for (int seed = 1; seed <= 2; seed++) {
    const scores s = score_case(known, runs, seed);
    if (s.z < 3 && s.y < 5 && s.extinct < 3) return true;
  }
  return false;
}

START_TEST(the_discrete_stochastic_models_test_suite_passes) {
  const char *text = read_outside_file("dsmts.json", NULL);
  if (!text) return;
  const cJSON *cases = parse_json(text);
  ck_assert_int_eq(cJSON_GetArraySize(cases), 18);
  for (const cJSON *c = cases->child; c; c = c->next) {
    const char *name = string_at(c, "name");
    const bool shortened = strstr("dsmts-001-05 dsmts-002-04", name) && SANITIZED;
    ck_assert_msg(passes(c, shortened ? 16 : RUNS), "%s fails", name);
  }
}

START_TEST(predators_and_prey_match_the_master_equation) {
  const cJSON *cases = parse_json(read_file(SOURCE_DIR "/tests/data/stochastic.json", NULL));
  ck_assert(passes(cJSON_GetArrayItem(cases, _i), RUNS));
}

/* Births at b x and deaths at d x from 100 animals (Kendall), as a case. The simulation has its
 * births `bias` times too fast. */
static const cJSON *birth_and_death(double b, double d, double bias) {
  const char *lists[4] = {"100", "0", "1", "0"};
  for (int t = 10; t <= 50; t += 10) {
    const double growth = exp((b - d) * t);
    const double row[] = {100 * growth, sqrt(100 * (b + d) / (b - d) * growth * (growth - 1)), 1,
                          pow(d * (growth - 1) / (b * growth - d), 100)};
    for (size_t k = 0; k < 4; k++) lists[k] = text_of("%s,%.17g", lists[k], row[k]);
  }
  return parse_json(text_of("{\"query\":{\"equations\":\"x'=(b-d)*x\",\"b\":%g,\"d\":%g,\"x0\":100,"
                            "\"t1\":50,\"steps\":5},\"mean\":{\"x\":[%s]},\"sd\":{\"x\":[%s]},"
                            "\"sd_of_Y\":{\"x\":[%s]},\"extinct\":{\"x\":[%s]}}",
                            b * bias, d, lists[0], lists[1], lists[2], lists[3]));
}

START_TEST(a_rate_that_is_two_percent_off_fails) {
  ck_assert(passes(birth_and_death(0.1, 0.11, 1), RUNS));
  ck_assert(!passes(birth_and_death(0.1, 0.11, 1.02), RUNS));
  ck_assert(!passes(birth_and_death(0.1, 0.11, 0.98), RUNS));
}

typedef struct {
  double mean, variance;
} moments;

static moments poisson(double mean) { return (moments){mean, mean}; }
static moments survivors(double n, double p) { return (moments){n * p, n * p * (1 - p)}; }
static moments yule(double n, double t) { return (moments){n * exp(t), n * exp(t) * expm1(t)}; }

static moments immigration(double t) { return poisson(-20 * expm1(-t)); }
static moments seasons(double t) { return poisson(10 * (t + (1 - cos(5 * t)) / 5)); }
static moments seasonal_deaths(double t) { return survivors(400, exp(-(t + sin(t)) / 2)); }
static moments pulse(double t) { return poisson(t > 0.7 ? 10 * sqrt(M_PI) : 0); }
static moments switched(double t) { return poisson(10 * t + 20 * fmax(t - 1.7, 0)); }
static moments sawtooth(double t) { return poisson(10 * t); }
static moments ramp(double t) { return poisson(t < 2 ? 5 * t * t : 20 * t - 20); }
static moments restarted(double t) { return survivors(50, exp(-(t < 1.5 ? t : t - 1.5))); }
static moments repeated_restarts(double t) { return survivors(50, exp(-fmod(t, 0.7))); }
static moments in_thirds(double t) { return t < 0.5 ? (moments){1, 0} : survivors(1, 1.0 / 3); }
static moments sized(double t) { return (moments){2 * exp(-t), 2 * exp(-t) * -expm1(-t) / 50}; }
static moments pure_birth(double t) { return yule(1e7, t); }
static moments long_birth(double t) { return yule(1e6, t); }
static moments pure_death(double t) { return survivors(1e7, exp(-4 * t)); }
static moments balance(double t) { return (moments){1e7, -1e7 * expm1(-2 * t)}; }
static moments hunted(double t) { return survivors(5, exp(-expm1(t) / 50)); }
static moments great_seasons(double t) { return poisson(1e6 * seasons(t).mean); }
static moments great_switch(double t) { return poisson(1e9 * (t + 0.1 * fmax(t - 1.7, 0))); }
static moments great_pulse(double t) { return poisson(1e7 * t + 1e6 * pulse(t).mean); }

/* The remainder of a Poisson count on division by 3. */
static moments counted_round(double t) {
  moments m = {0};
  for (int k = 0; k < 60; k++) {
    const double chance = exp(k * log(t) - t - lgamma(k + 1));
    m.mean += chance * (k % 3);
    m.variance += chance * (k % 3) * (k % 3);
  }
  return (moments){m.mean, m.variance - m.mean * m.mean};
}

/* A Poisson count that stops at 3. */
static moments capped(double t) {
  const double p[] = {exp(-t), t * exp(-t), t * t / 2 * exp(-t)};
  const double rest = 1 - p[0] - p[1] - p[2];
  const double mean = p[1] + 2 * p[2] + 3 * rest;
  return (moments){mean, p[1] + 4 * p[2] + 9 * rest - mean * mean};
}

static const struct {
  const char *equations, *rest;
  moments (*at)(double t);
  bool leaps;
} FORMS[] = {
    {"x' = 20 - x", "x0=0", immigration, false},
    {"x' = 10*(1 + sin(5*t))", "x0=0", seasons, false},
    {"x' = -(1 + cos(t))*x/2", "x0=400", seasonal_deaths, false},
    {"x' = 1e6*exp(-((t - 0.7)/1e-5)^2)", "x0=0", pulse, false},
    {"x' = if(t > 1.7, 30, 10)", "x0=0", switched, false},
    {"x' = 20*mod(t, 1)", "x0=0", sawtooth, false},
    {"x' = interp(t, [0, 2], [0, 20])", "x0=0", ramp, false},
    {"x' = if(x < 3, 1, 0)", "x0=0", capped, false},
    {"x' = -x; at t = 1.5: x = 50", "x0=50", restarted, false},
    {"x' = -x; when t > 1.5: x = 50", "x0=50", restarted, false},
    {"x' = -x; every 0.7: x = 50", "x0=50", repeated_restarts, false},
    {"x' = 1; when x >= 3: x = 0", "x0=0", counted_round, false},
    {"x' = 1 + 0.0001*step(t - 9); when x + x >= 6: x = 0", "x0=0", counted_round, false},
    {"x' = 0; at t = 0.5: x = x/3", "x0=1", in_thirds, false},
    {"x' = -x", "x0=2&size=50", sized, false},
    {"x' = x", "x0=1e7", pure_birth, true},
    {"x' = x", "x0=1e6&t1=28", long_birth, true},
    {"x' = -4*x", "x0=1e7", pure_death, true},
    {"x' = 1e7 - x", "x0=1e7", balance, true},
    {"x' = -x*y/5e8; y' = y", "x0=5&y0=1e7", hunted, true},
    {"x' = 1e7*(1 + sin(5*t))", "x0=0", great_seasons, true},
    {"x' = 1e9*if(t > 1.7, 1.1, 1)", "x0=0", great_switch, true},
    {"x' = 1e7 + 1e12*exp(-((t - 0.7)/1e-5)^2)", "x0=0", great_pulse, true},
};

/* Some 90 scores of each kind are taken, so the bound is 4. */
START_TEST(means_and_variances_match_closed_forms) {
  const double runs = SANITIZED ? 100 : FORMS[_i].leaps ? 2000 : 10000;
  const cJSON *json =
      get_json("/v1/stochastic?equations=%s&%s%s&steps=4&runs=%g", escaped(FORMS[_i].equations),
               FORMS[_i].rest, strstr(FORMS[_i].rest, "t1") ? "" : "&t1=4", runs);
  ck_assert_int_eq(warning_of(json, "approximate") != NULL, FORMS[_i].leaps);
  for (int row = 1; row <= 4; row++) {
    const moments exact = FORMS[_i].at(numbers_at(json, "t")[row]);
    const double sd = sqrt(exact.variance);
    /* The kurtosis of a Poisson count of this variance, which the others here do not pass. */
    const double sd_of_y = sqrt(1 + 0.5 / (exact.variance * pow(number_at(json, "size"), 2)));
    ck_assert_double_lt(fabs(z_of(numbers_at(json, "mean.x")[row], exact.mean, sd, runs)), 4);
    ck_assert_double_lt(fabs(y_of(numbers_at(json, "sd.x")[row], sd, runs)) / sd_of_y, 4);
  }
}

/* The rows end early, so that `exact` is cheap; the far t1 makes `auto` leap at small counts, where
 * it is least accurate. */
START_TEST(leaping_agrees_with_exact) {
  const double runs = SANITIZED ? 40 : 1500;
  const char *target =
      text_of("/v1/stochastic?t0=0&t1=1e4&times=0.5,0.75,1,1.5&runs=%g&method=", runs);
  const cJSON *leaped = get_json("%sauto", target);
  const cJSON *exact = get_json("%sexact&seed=2", target);
  ck_assert(number_at(leaped, "stats.leaps") > 50 * runs && number_at(exact, "stats.leaps") == 0);
  for (int k = 0; k < 8; k++) {
    const char *place = text_of("%s.%d", k % 2 ? "prey" : "predator", k / 2);
    const double sd[] = {number_at(leaped, text_of("sd.%s", place)),
                         number_at(exact, text_of("sd.%s", place))};
    ck_assert_double_lt(
        fabs(z_of(number_at(leaped, text_of("mean.%s", place)),
                  number_at(exact, text_of("mean.%s", place)), hypot(sd[0], sd[1]), runs)),
        4);
    ck_assert_double_lt(fabs(log(sd[0] / sd[1])) * sqrt(runs), 4);
  }
}

static const char *const PROBLEMS[] = {
    "model=lotka-volterra",
    "model=rosenzweig-macarthur&t1=15",
    "equations=x'=x*(1-x/9)*(2-cos(t))-if(t>2,x*y,0);y'=x*y/4-y;every%201.25:x=x/2&x0=3&y0=2",
};

/* The noise falls as the square root of the size: tenfold from each of these to the next. */
START_TEST(with_size_the_mean_approaches_the_trajectory) {
  const cJSON *series = item_at(get_json("/v1/trajectory?%s&steps=20", PROBLEMS[_i]), "series");
  for (int power = 6; power <= 12; power += 2) {
    const cJSON *json =
        get_json("/v1/stochastic?%s&steps=20&runs=4&size=1e%d", PROBLEMS[_i], power);
    for (const cJSON *s = series->child; s; s = s->next)
      for (int row = 0; row <= 20; row++)
        assert_relative(numbers_at(json, text_of("mean.%s", s->string))[row],
                        cJSON_GetArrayItem(s, row)->valuedouble, 20 * pow(10, -power / 2.0));
  }
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_test(tests, the_discrete_stochastic_models_test_suite_passes);
  tcase_add_loop_test(tests, predators_and_prey_match_the_master_equation, 0, 2);
  tcase_add_test(tests, a_rate_that_is_two_percent_off_fails);
  add_table_test(tests, means_and_variances_match_closed_forms, FORMS);
  tcase_add_test(tests, leaping_agrees_with_exact);
  add_table_test(tests, with_size_the_mean_approaches_the_trajectory, PROBLEMS);
}
