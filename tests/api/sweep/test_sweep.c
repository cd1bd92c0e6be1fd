#include "client.h"

#include <predprey/context.h>

static const struct {
  const char *common, *name, *range;
  double tolerance; /* 0: the lanes do the very same arithmetic */
} SWEEPS[] = {
    {"", "alpha", "from=1&to=3&count=37", 1e-6},
    {"t1=-5", "predator0", "from=0&to=3000&count=5", 1e-6},
    {"method=euler", "gamma", "from=5&to=10&count=33", 0},
    {"method=rk4", "prey0", "from=100&to=9000&count=7&scale=log", 0},
    {"method=symplectic", "alpha", "from=1&to=3&count=5", 1e-11},
    {"method=implicit-midpoint", "alpha", "from=1&to=3&count=5", 1e-11},
    {"method=ode45", "alpha", "from=1&to=3&count=5", 1e-13},
    {"extinction=1900", "alpha", "from=1&to=3&count=5", 1e-6},
    {"model=rosenzweig-macarthur&K=3", "r", "from=1&to=1e6&count=7&scale=log", 1e-6},
    {"model=rosenzweig-macarthur", "q", "from=1&to=2&count=5", 1e-6},
    {"alpha=1&beta=1&gamma=1&delta=1&predator0=1&t1=900", "prey0", "from=2&to=800&count=5", 1e-6},
    {"equations=prey'=prey*(a-predator-sin(t)/"
     "2);predator'=predator*(prey-1);prey(0)=2*a&predator0=1",
     "a", "from=1&to=2&count=6", 1e-6},
    {"model=generalized&species=prey,predator&r=1,-1&A=0,-1;1,0&x0=2,1", "A1_1",
     "from=-1&to=0&count=5", 1e-6},
};

START_TEST(every_run_agrees_with_its_trajectory) {
  const char *name = SWEEPS[_i].name;
  const cJSON *sweep =
      get_json("/v1/sweep?%s&vary=%s&%s", SWEEPS[_i].common, name, SWEEPS[_i].range);
  for (int k = 0; k < size_at(sweep, "status"); k++) {
    const cJSON *single =
        get_json("/v1/trajectory?%s&%s=%.17g&peaks=true&every=1000", SWEEPS[_i].common, name,
                 number_at(sweep, text_of("axes.%s.%d", name, k)));
    if (SWEEPS[_i].tolerance == 1e-6)
      ck_assert_str_eq(string_at(sweep, text_of("status.%d", k)), "ok");
    assert_relative(number_at(sweep, text_of("final.prey.%d", k)),
                    number_at(single, "series.prey.-1"), SWEEPS[_i].tolerance);
    double highest = fmax(number_at(single, "series.prey.0"), number_at(single, "series.prey.-1"));
    for (const cJSON *event = item_at(single, "events")->child; event; event = event->next)
      highest = fmax(highest, number_at(event, "state.prey"));
    assert_relative(number_at(sweep, text_of("max.prey.%d", k)), highest,
                    fmax(SWEEPS[_i].tolerance, 1e-13));
  }
}

/* ln(predator)' = delta prey - gamma, so the mean of the prey follows from the two ends. */
START_TEST(the_mean_is_over_time_after_the_discarded_part) {
  const cJSON *sweep =
      get_json("/v1/sweep?vary=alpha,gamma&from=1,5&to=3,15&count=3,5&discard=1.3&%s",
               _i ? "method=rk4&steps=4000" : "");
  for (int k = 0; k < 15; k++) {
    const double gamma = 5 + 2.5 * (k % 5);
    const double *y =
        numbers_at(get_json("/v1/trajectory?alpha=%d&gamma=%g&t0=0&times=1.3,5", 1 + k / 5, gamma),
                   "series.predator");
    assert_relative(number_at(sweep, text_of("mean.prey.%d", k)),
                    (gamma + log(y[1] / y[0]) / 3.7) / 0.002, 1e-6);
  }
}

START_TEST(final_states_alone_are_the_same) {
  const char *target = text_of("/v1/sweep?method=rk4&vary=prey0&from=0.5&to=2&count=67&model=%s",
                               string_at(get_json("/v1/models"), text_of("models.%d.name", _i)));
  const double *alone = numbers_at(get_json("%s&check=false&stats=final", target), "final.prey");
  ck_assert_mem_eq(alone, numbers_at(get_json("%s&check=false", target), "final.prey"),
                   67 * sizeof *alone);
}

START_TEST(peaks_are_the_local_maxima) {
  const cJSON *sweep = get_json("/v1/sweep?vary=alpha&from=2&to=3&count=5&peaks=true");
  ck_assert_int_eq(size_at(sweep, "peaks.prey.0"), 3);
  assert_relative(number_at(sweep, "peaks.prey.0.2"), 10978.016641, 1e-6);
}

START_TEST(a_bad_run_spoils_no_other) {
  const cJSON *sweep =
      get_json("/v1/sweep?vary=predator0&from=0&to=100&count=%d&t1=400", _i ? 9 : 2);
  ck_assert_str_eq(string_at(sweep, "status.0"), "diverged");
  ck_assert(cJSON_IsNull(item_at(sweep, "max.prey.0")) && warning_of(sweep, "diverged"));
  ck_assert_str_eq(string_at(sweep, "status.-1"), "ok");
  assert_relative(number_at(sweep, "max.prey.-1"), 10978.016641, 1e-6);
}

START_TEST(chaos_is_inaccurate_but_keeps_its_values) {
  const cJSON *sweep =
      get_json("/v1/sweep?model=hastings-powell&vary=b1&from=2&to=3&count=2&t1=6000");
  ck_assert_str_eq(string_at(sweep, "status.0"), "ok");
  ck_assert_str_eq(string_at(sweep, "status.1"), "inaccurate");
  ck_assert_double_gt(number_at(sweep, "max.top.1"), 8);
}

START_TEST(a_bad_sweep_is_told_its_fault) {
  assert_problem(get("/v1/sweep?vary=alhpa&from=1&to=2"), 400, "vary", "mean alpha");
  assert_problem(get("/v1/sweep?vary=alpha,gamma&from=1&to=2,3"), 400, "from", "one for each");
  assert_problem(get("/v1/sweep?vary=alpha&from=-1&to=2"), 400, "from", "negative");
  assert_problem(get("/v1/sweep?vary=alpha&from=0&to=2&scale=log"), 400, "scale", "zero");
  assert_problem(get("/v1/sweep?vary=alpha&from=1&to=2&discard=5"), 400, "discard", "nothing");
  assert_problem(get("/v1/sweep"), 400, "vary", "needs vary");
  assert_problem(get("/v1/sweep?vary=alpha,gamma&from=1,5&to=3,15&count=200,200&t1=5000"), 422,
                 NULL, "would fit");
  assert_problem(get("/v1/sweep?vary=alpha&from=1&to=3&count=1e15"), 422, NULL, "would fit");
}

START_TEST(a_sweep_of_200_by_200_is_within_the_limits) {
  const cJSON *sweep =
      get_json("/v1/sweep?vary=alpha,gamma&from=1,5&to=3,15&count=200,200&stats=final");
  ck_assert_int_eq(size_at(sweep, "final.prey"), 40000);
  ck_assert_int_eq(size_at(sweep, "warnings"), 0);
}

START_TEST(bytes_do_not_depend_on_instructions_or_threads) {
  static const char *const TARGETS[] = {
      "/v1/sweep?model=holling-tanner&vary=s&from=0.05&to=1&count=150&peaks=true&t1=50",
      "/v1/sweep?vary=alpha,gamma&from=1,5&to=3,15&count=11,13&method=rk4&steps=200&format=csv",
      "/v1/sweep?equations=x'=sin(t)*a-x^3&x0=1&vary=a&from=1&to=2&count=70",
      "/v1/trajectory?steps=3000"};
  const char *expected = get("%s", TARGETS[_i]).body;
  for (pp_isa isa = PP_ISA_PORTABLE; isa <= pp_isa_best(); isa++) {
    current =
        service_start(text_of("--vector %s --workers %d", pp_isa_name(isa), 1 + 2 * (int)isa));
    const reply r = get("%s", TARGETS[_i]);
    ck_assert(r.status == 200 && strcmp(r.body, expected) == 0);
    service_stop(&current);
  }
}

/* N only approaches K. It passes 100 where K is above that, at t = ln((K - 10) / (K - 100)). */
START_TEST(a_level_that_is_only_approached_stops_no_run) {
  const cJSON *json = get_json(
      "/v1/sweep?equations=N'=r*(K-N)&N0=10&stop=N>100&t1=100&stats=final&vary=K,r&from=100,0.5"
      "&to=110,2&count=2,8&method=%s",
      _i ? "ode45" : "auto");
  for (int k = 0; k < 16; k++) {
    ck_assert_str_eq(string_at(json, text_of("status.%d", k)), k < 8 ? "ok" : "stopped");
    assert_relative(numbers_at(json, "final.N")[k], 100, _i && k < 8 ? 2e-3 : 1e-9);
  }
}

/* x = 1 + a t, from t = 0 back to -2. */
START_TEST(a_mean_keeps_its_sign_when_time_runs_backwards) {
  const cJSON *json =
      get_json("/v1/sweep?equations=x'=a&x0=1&t1=-2&vary=a&from=3&to=4&count=2&stats=mean");
  assert_relative(number_at(json, "mean.x.0"), -2, 1e-12);
}

/* The runs fill several batches. The first is the worst: one Euler step gives 2 for e. */
START_TEST(the_estimate_is_that_of_the_worst_run) {
  const cJSON *json = get_json("/v1/sweep?equations=x'=a*x&x0=1&t1=1&vary=a&from=1&to=0&count=2000"
                               "&method=euler&steps=1&stats=final");
  ck_assert_double_gt(number_at(json, "error_estimate"), 0.9 * (1 - 2 / exp(1)));
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, every_run_agrees_with_its_trajectory, SWEEPS);
  tcase_add_loop_test(tests, the_mean_is_over_time_after_the_discarded_part, 0, 2);
  tcase_add_loop_test(tests, final_states_alone_are_the_same, 0, 6);
  tcase_add_test(tests, a_mean_keeps_its_sign_when_time_runs_backwards);
  tcase_add_test(tests, the_estimate_is_that_of_the_worst_run);
  tcase_add_test(tests, peaks_are_the_local_maxima);
  tcase_add_loop_test(tests, a_bad_run_spoils_no_other, 0, 2);
  tcase_add_test(tests, chaos_is_inaccurate_but_keeps_its_values);
  tcase_add_test(tests, a_bad_sweep_is_told_its_fault);
  tcase_add_test(tests, a_sweep_of_200_by_200_is_within_the_limits);
  tcase_add_loop_test(tests, bytes_do_not_depend_on_instructions_or_threads, 0, 4);
  tcase_add_loop_test(tests, a_level_that_is_only_approached_stops_no_run, 0, 2);
}
