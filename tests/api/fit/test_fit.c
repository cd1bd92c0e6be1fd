#include "fitting.h"

/* The optimum that SciPy finds from many starts. */
START_TEST(the_lynx_and_hare_fit_matches_scipy) {
  static const char *const FILES[] = {"hudson-bay-lynx-hare.csv", "Lynx_Hare.csv", "hare_lynx.csv",
                                      "populations.txt"};
  const char *table = read_outside_file(FILES[_i], NULL);
  if (!table) return;
  const double unit = _i < 2 ? 1 : 1000;
  const char *query = _i == 3 ? "prey=hare&predator=3" : "";
  if (_i == 3) assert_problem(fit_bytes("", table, 0), 400, "body", "'carrot'");
  const cJSON *json = fit(query, table);
  assert_relative(number_at(json, "rss"), 2.01866115, 1e-7);
  assert_relative(number_at(json, "parameters.alpha"), 0.540159, 1e-4);
  assert_relative(number_at(json, "parameters.beta"), 0.0271654 / unit, 1e-4);
  assert_relative(number_at(json, "parameters.gamma"), 0.796386, 1e-4);
  assert_relative(number_at(json, "parameters.delta"), 0.0236946 / unit, 1e-4);
  assert_relative(number_at(json, "initial.prey"), 34.6024 * unit, 1e-4);
  assert_relative(number_at(json, "initial.predator"), 5.84451 * unit, 1e-4);
  assert_relative(number_at(json, "standard_errors.alpha"), 0.0595, 0.01);
  assert_relative(number_at(json, "standard_errors.gamma"), 0.0839, 0.01);
  ck_assert_int_eq(size_at(json, "warnings"), _i < 3);
  json = fit(text_of("loss=linear&%s", query), table);
  assert_relative(number_at(json, "rss"), 594.744561 * unit * unit, 1e-7);
  assert_relative(number_at(json, "parameters.alpha"), 0.481199, 1e-4);
}

START_TEST(synthetic_sets_reach_their_true_misfit) {
  uint64_t seed = 7;
  int reached = 0;
  for (int set = 0; set < 100; set++) {
    double u[8];
    for (int k = 0; k < 8; k++) u[k] = random_share(&seed);
    const double alpha = pow(10, 4 * u[0] - 2);
    const double gamma = alpha * pow(4, 2 * u[1] - 1);
    const double x = pow(10, 9 * u[2] - 3);
    const double y = pow(10, 9 * u[3] - 3);
    const char *truth =
        text_of("alpha=%g&gamma=%g&beta=%g&delta=%g&prey0=%g&predator0=%g", alpha, gamma, alpha / y,
                gamma / x, x * exp(1.2 * cos(7 * u[4])), y * exp(1.2 * sin(7 * u[4])));
    const int cycles = 2 + set % 9;
    const int rows = cycles * (8 + (int)(8 * u[5]));
    const cJSON *run =
        get_json("/v1/trajectory?%s&steps=%d&t1=%g", truth, rows - 1,
                 cycles * number_at(get_json("/v1/analysis?%s", truth), "behavior.period"));
    double misfit = 0;
    const char *table = noisy_table(run, &seed, &misfit);
    reached += number_at(fit("", table), "rss") <= misfit;
  }
  printf("%d of 100 synthetic sets reached the true misfit\n", reached);
  ck_assert_int_ge(reached, 98);
}

static const char *const MODELS[][3] = {
    {"model=logistic&K=30000&t1=5", "parameters.K", "30000"},
    {"model=rosenzweig-macarthur&K=6&t1=60", "parameters.K", "6"},
    {"model=beddington-deangelis&K=7&t1=60", "parameters.K", "7"},
    {"model=holling-tanner&s=0.15&t1=80", "parameters.s", "0.15"},
    {"model=hastings-powell&b1=2.5&t1=100", "parameters.b1", "2.5"},
    {"equations=x'=r*x*(1-x/K)&r=0.3&K=40&x0=1&t1=30", "parameters.K", "40"},
};

START_TEST(every_model_recovers_its_own_curve) {
  const char *model = MODELS[_i][0];
  const cJSON *json = fit(text_of("%.*s", (int)strcspn(model, "&"), model),
                          get("/v1/trajectory?%s&steps=50&format=csv", model).body);
  assert_relative(number_at(json, MODELS[_i][1]), strtod(MODELS[_i][2], NULL), 1e-4);
  ck_assert(cJSON_Compare(item_at(get_json("%s", string_at(json, "trajectory")), "series"),
                          item_at(json, "series"), true));
}

#define CLEAN                                                                                      \
  "t,prey,predator\n2000,1500.5,4\n2001,2400,6\n2002,3500,10\n2003,3800,35\n2004,1800,59\n2005,"   \
  "1000,41\n"

START_TEST(a_table_reads_the_same_however_it_was_saved) {
  static const char *const FORMS[] = {
      "\xef\xbb\xbfMy counts\r\n\r\nYear;Prey "
      "(n);Predator;\r\n2000;1.500,5;4;\r\n2001;2.400;6;\r\n;;;\r\n2002;3500;10;\r\n2003;3800;35;"
      "\r\n2004;1800;59;\r\n2005;1000;41;",
      "# t prey predator\r2005  1000 41\r2000\t1500.5 4\r2001 2400 6\r2002 3500 10\r2003 3800 "
      "35\r2004 1800 59\r2006 NA NaN\r",
      "date,predator,prey,caf\xe9\n2000-01-01,4,\"1,500.5\",a\n2001-01-01,6,\"2,400\"\n2002-01-01,"
      "10,3500\n2003-01-01,35,3800\n2004-01-01,59,1800\n2005-01-01,41,1000",
      "{\"t\":[2000,2001,2002,2003,2004,2005],\"series\":{\"prey\":[1500.5,2400,3500,3800,1800,"
      "1000],\"predator\":[4,6,10,35,59,41]}}"};
  const cJSON *expected = item_at(fit("", CLEAN), "data");
  for (size_t k = 0; k < PP_COUNT(FORMS); k++)
    ck_assert_msg(cJSON_Compare(item_at(fit("", FORMS[k]), "data"), expected, true), "form %zu", k);
  char wide[2 * sizeof CLEAN] = "\xff\xfe";
  for (size_t k = 0; CLEAN[k]; k++) wide[2 + 2 * k] = CLEAN[k];
  ck_assert(cJSON_Compare(item_at(fit_bytes("", wide, sizeof wide).json, "data"), expected, true));
  ck_assert(
      warning_of(fit("", "t,prey\n0,5\n1,9\n2,4\n3,2\n4,3\n5,6\n6,9\n7,3"), "unobserved_species"));
  ck_assert(warning_of(fit("", CLEAN "2006,,19\n"), "data_left_out"));
  ck_assert_double_eq(number_at(fit("alpha=0.5&fix=alpha", CLEAN), "parameters.alpha"), 0.5);
  ck_assert(warning_of(fit("equations=prey'=a*b*prey&prey=prey", CLEAN), "undetermined_parameter"));
  ck_assert(warning_of(fit("equations=prey'=a*prey&prey=prey", CLEAN), "poor_fit"));
}

START_TEST(a_bad_table_is_told_its_fault) {
  static const char *const CASES[][2] = {{"", "empty"},
                                         {"1,2,3\n2,3,4\n3,4,1\n", "too few rows"},
                                         {"1,2,3\n2,2,4\n3,2,5\n4,2,1\n", "constant"},
                                         {"PK\3\4\x14\x08", "spreadsheet"},
                                         {CLEAN "2006,0,1", "loss=linear"},
                                         {CLEAN "2006,12a,1", "Row 8, column 2: '12a'"},
                                         {CLEAN "2006,1,5,1", "Row 8 has 4 cells"},
                                         {"1;2,000;3\n2;3,500;4\n", "decimal=point"}};
  for (size_t k = 0; k < PP_COUNT(CASES); k++)
    assert_problem(fit_bytes("", CASES[k][0], 0), 400, "body", CASES[k][1]);
  assert_problem(fit_bytes("", keep(calloc(5 << 20, 1)), 5 << 20), 413, NULL, "larger");
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_loop_test(tests, the_lynx_and_hare_fit_matches_scipy, 0, 4);
  tcase_add_test(tests, synthetic_sets_reach_their_true_misfit);
  add_table_test(tests, every_model_recovers_its_own_curve, MODELS);
  tcase_add_test(tests, a_table_reads_the_same_however_it_was_saved);
  tcase_add_test(tests, a_bad_table_is_told_its_fault);
}
