/* That a fit finds the optimum, and what it says of it. */
#include "fitting.h"

/* SciPy's best from many starts. */
static const struct {
  const char *file, *query;
  double rss;
} EXPERIMENTS[] = {
    {"gause_1934_science_f01.csv", "time=Day&prey=Individuals_Prey&predator=Individuals_Predator",
     3.97284875},
    {"gause_1934_book_f39.1.csv", "prey=Schizo&predator=Paramecium", 3.60658992},
    {"huffaker_1963.csv",
     "model=logistic&time=Weeks&label=Species&value=Individuals&prey=Prey&predator=Predator&"
     "where=Treatment:60+weeks",
     54.0917079},
};

START_TEST(a_published_experiment_reaches_scipys_optimum) {
  const char *table = read_outside_file(EXPERIMENTS[_i].file, NULL);
  if (table)
    assert_relative(number_at(fit(EXPERIMENTS[_i].query, table), "rss"), EXPERIMENTS[_i].rss, 1e-7);
}

START_TEST(a_richer_model_fits_no_worse_than_one_that_it_contains) {
  static const char *const CHAIN[] = {"lotka-volterra", "logistic", "rosenzweig-macarthur",
                                      "beddington-deangelis"};
  const char *table =
      _i ? read_outside_file("VeilleuxMS_fig11a.csv", NULL) : data_file("nested.csv");
  double before = INFINITY;
  for (size_t k = 0; table && k < PP_COUNT(CHAIN); k++) {
    const double rss =
        number_at(fit(text_of("model=%s&prey=2&predator=%d", CHAIN[k], 3 + _i), table), "rss");
    ck_assert_double_le(rss, before * (1 + 1e-8));
    before = rss;
  }
}

START_TEST(a_capacity_that_runs_off_names_the_model_that_is_left) {
  const cJSON *json = fit("model=logistic", data_file("nested.csv"));
  assert_relative(number_at(json, "rss"), 5.6837395, 1e-7);
  assert_contains(warning_text(json, "simpler_model"), "model=lotka-volterra");
  ck_assert_ptr_null(warning_of(json, "not_converged"));
  json = fit("model=beddington-deangelis",
             get("/v1/trajectory?model=logistic&t1=5&steps=40&format=csv").body);
  assert_contains(warning_text(json, "simpler_model"), "model=logistic");
  assert_relative(number_at(json, "parameters.K"), 20000, 1e-5);
}

START_TEST(food_chains_reach_their_true_misfit_or_warn) {
  static const char *const NAMES[] = {"a1", "b1", "a2", "b2", "d1", "d2"};
  static const double DEFAULTS[] = {5, 3, 0.1, 2, 0.4, 0.01};
  ck_assert_double_le(number_at(fit("model=hastings-powell", data_file("food_chain.csv")), "rss"),
                      2.82746);
  uint64_t seed = 11;
  int reached = 0;
  for (int set = 0; set < 20; set++) {
    const char *truth = "model=hastings-powell&steps=99";
    for (size_t k = 0; k < PP_COUNT(NAMES); k++)
      truth =
          text_of("%s&%s=%g", truth, NAMES[k], DEFAULTS[k] * exp(0.4 * random_share(&seed) - 0.2));
    double misfit = 0;
    const cJSON *json = fit("model=hastings-powell",
                            noisy_table(get_json("/v1/trajectory?%s", truth), &seed, &misfit));
    reached += number_at(json, "rss") <= misfit;
    ck_assert_msg(number_at(json, "rss") <= misfit || size_at(json, "warnings"), "%s: %g for %g",
                  truth, number_at(json, "rss"), misfit);
  }
  ck_assert_int_ge(reached, 19);
}

START_TEST(a_long_table_is_searched_on_a_part_and_fitted_whole) {
  const cJSON *json =
      fit("model=logistic", get("/v1/trajectory?model=logistic&t1=5&steps=4500&format=csv").body);
  assert_relative(number_at(json, "parameters.K"), 20000, 1e-6);
  ck_assert_int_eq(number_at(json, "rows_used"), 4501);
}

/* Over this span a change in the start grows too much for one run to be steered. */
START_TEST(chaos_that_no_single_run_follows_is_called_a_local_optimum) {
  uint64_t seed = 5;
  double misfit = 0;
  const char *table = noisy_table(
      get_json("/v1/trajectory?model=hastings-powell&t1=1200&steps=200"), &seed, &misfit);
  const cJSON *json = fit("model=hastings-powell", table);
  ck_assert(number_at(json, "rss") <= misfit || warning_of(json, "local_optimum"));
}

START_TEST(replicates_share_parameters_and_have_a_start_each) {
  const cJSON *json = fit("group=run", data_file("two_runs.csv"));
  assert_relative(number_at(json, "parameters.alpha"), 1, 1e-3);
  assert_relative(number_at(json, "parameters.beta"), 0.1, 1e-3);
  assert_relative(number_at(json, "parameters.gamma"), 0.5, 1e-3);
  assert_relative(number_at(json, "parameters.delta"), 0.02, 1e-3);
  ck_assert_int_eq(size_at(json, "warnings"), 0);
  ck_assert_str_eq(string_at(json, "groups.1.name"), "B");
  assert_relative(number_at(json, "groups.0.initial.prey"), 10, 1e-3);
  assert_relative(number_at(json, "groups.1.series.prey.-1"), 21.58, 1e-3);
}

/* Under the log loss x' = a x is a straight line through ln x, which here is 0, 1, 3. */
#define LINE "t,x\n0,1\n1,2.718281828459045\n2,20.085536923187668\n"
#define GROWTH "equations=x'=a*x&"

static const struct {
  const char *query;
  double a, log_start;
  bool at_bound;
} BOUNDED[] = {
    {"bounds=a:0:2", 1.5, -1 / 6.0, false}, {"bounds=a::1", 1, 1 / 3.0, true},
    {"bounds=a:2:", 2, -2 / 3.0, true},     {"bounds=a:-3:0", 0, 4 / 3.0, true},
    {"bounds=x0:1:", 1.4, 0, true},         {"bounds=a:1:2&a=1", 1.5, -1 / 6.0, false},
    {"bounds=a::1,x0::1", 1, 0, true},
};

START_TEST(a_bounded_fit_is_the_constrained_regression) {
  const cJSON *json = fit(text_of(GROWTH "%s", BOUNDED[_i].query), LINE);
  ck_assert_double_eq_tol(number_at(json, "parameters.a"), BOUNDED[_i].a, 1e-5);
  ck_assert_double_eq_tol(log(number_at(json, "initial.x")), BOUNDED[_i].log_start, 1e-5);
  ck_assert_int_eq(warning_of(json, "at_bound") != NULL, BOUNDED[_i].at_bound);
}

static const char *const ROUTE_NAMES[] = {"label", "value", "where", "group", "bounds"};

START_TEST(a_typed_constant_may_have_the_name_of_a_request_parameter) {
  const char *name = ROUTE_NAMES[_i];
  const cJSON *json = fit(text_of("equations=x'=%s*x&%s=1&fix=%s", name, name, name), LINE);
  assert_relative(log(number_at(json, "initial.x")), 1 / 3.0, 1e-5);
}

START_TEST(a_lower_bound_of_zero_is_reached) {
  const cJSON *json = fit("equations=x'=-a*x&bounds=a:0:", LINE);
  ck_assert_double_eq(number_at(json, "parameters.a"), 0);
  assert_contains(warning_text(json, "at_bound"), "of a,");
}

START_TEST(bounds_free_an_exponent_that_is_held_by_default) {
  const char *table =
      get("/v1/trajectory?model=rosenzweig-macarthur&q=1.2&K=8&t1=60&steps=50&format=csv").body;
  assert_relative(number_at(fit("model=rosenzweig-macarthur&bounds=q:1:3", table), "parameters.q"),
                  1.2, 1e-4);
}

static const char *const BAD_BOUNDS[][2] = {{"bounds=alpha:1", "two limits"},
                                            {"bounds=alfa:0:1", "Did you mean alpha"},
                                            {"bounds=alpha:x:1", "not a number"},
                                            {"bounds=alpha:2:1", "no room"},
                                            {"bounds=alpha::0", "no room"},
                                            {"bounds=alpha:0:,alpha::2", "twice"},
                                            {"bounds=alpha:0:1&alpha=2", "outside its bounds"}};

START_TEST(bad_bounds_are_refused_with_their_cause) {
  assert_problem(fit_bytes(BAD_BOUNDS[_i][0], data_file("nested.csv"), 0), 400, "bounds",
                 BAD_BOUNDS[_i][1]);
}

START_TEST(a_typed_constant_with_no_guess_may_be_negative) {
  assert_relative(number_at(fit("equations=x'=-a*x", LINE), "parameters.a"), -1.5, 1e-5);
  const cJSON *json =
      fit("equations=prey'=a*prey%2Bb*prey*predator;predator'=c*predator%2Bd*prey*predator",
          get("/v1/trajectory?steps=60&format=csv").body);
  assert_relative(number_at(json, "parameters.b"), -0.001, 1e-5);
  assert_relative(number_at(json, "parameters.c"), -10, 1e-5);
}

/* With x' = 0 the root of the start is the mean of the roots. */
START_TEST(the_sqrt_loss_compares_roots_and_allows_zeros) {
  const cJSON *json = fit("equations=x'=0&loss=sqrt", "t,x\n0,0\n1,4\n2,16");
  assert_relative(number_at(json, "initial.x"), 4, 1e-5);
  assert_relative(number_at(json, "rss"), 8, 1e-9);
}

START_TEST(residuals_that_run_in_waves_are_reported) {
  uint64_t seed = 3;
  double misfit = 0;
  const char *table =
      noisy_table(get_json("/v1/trajectory?model=logistic&t1=6&steps=80"), &seed, &misfit);
  ck_assert_ptr_nonnull(warning_of(fit("", table), "patterned_residuals"));
  ck_assert_ptr_null(warning_of(fit("model=logistic", table), "patterned_residuals"));
}

START_TEST(csv_has_the_data_the_fit_and_the_residuals) {
  ck_assert_str_eq(
      fit_bytes("equations=x'=0;y'=0&y0=3&fix=y0&loss=linear&group=g&format=csv&digits=4",
                "g,t,x\n\"=a,b\",0,1\n\"=a,b\",1,3\nc,5,10\nc,6,20", 0)
          .body,
      "group,t,x,x_fit,x_residual,y,y_fit,y_residual\n"
      "\"'=a,b\",0,1,2,-1,,3,\n\"'=a,b\",1,3,2,1,,3,\nc,5,10,15,-5,,3,\nc,6,20,15,5,,3,\n");
}

/* The speed of the build must not decide a search. */
static void start_patient_service(void) { current = service_start("--max-seconds=150"); }

static void stop_patient_service(void) { service_stop(&current); }

void add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, start_patient_service, stop_patient_service);
  add_table_test(tests, a_published_experiment_reaches_scipys_optimum, EXPERIMENTS);
  tcase_add_loop_test(tests, a_richer_model_fits_no_worse_than_one_that_it_contains, 0, 2);
  tcase_add_test(tests, a_capacity_that_runs_off_names_the_model_that_is_left);
  tcase_add_test(tests, food_chains_reach_their_true_misfit_or_warn);
  tcase_add_test(tests, a_long_table_is_searched_on_a_part_and_fitted_whole);
  tcase_add_test(tests, chaos_that_no_single_run_follows_is_called_a_local_optimum);
  tcase_add_test(tests, replicates_share_parameters_and_have_a_start_each);
  add_table_test(tests, a_bounded_fit_is_the_constrained_regression, BOUNDED);
  add_table_test(tests, a_typed_constant_may_have_the_name_of_a_request_parameter, ROUTE_NAMES);
  tcase_add_test(tests, a_lower_bound_of_zero_is_reached);
  tcase_add_test(tests, bounds_free_an_exponent_that_is_held_by_default);
  add_table_test(tests, bad_bounds_are_refused_with_their_cause, BAD_BOUNDS);
  tcase_add_test(tests, a_typed_constant_with_no_guess_may_be_negative);
  tcase_add_test(tests, the_sqrt_loss_compares_roots_and_allows_zeros);
  tcase_add_test(tests, residuals_that_run_in_waves_are_reported);
  tcase_add_test(tests, csv_has_the_data_the_fit_and_the_residuals);
}
