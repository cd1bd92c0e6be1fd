/* Values are closed forms, or roots of one found with SciPy: the budworm's folds are the extremes
 * of r(x), and Bazykin's those of d(x), with his Hopf point where the trace is 0. */
#include "client.h"

#define BUDWORM(capacity) "equations=x'=r*x*(1-x/" capacity ")-x^2/(1%2Bx^2)&vary=r"
#define ENRICHMENT "model=rosenzweig-macarthur&vary=K&from=0.5&to=8"

static cJSON *sweep(const char *query) {
  return get_json("/v1/sweep?peaks=true&count=2&%s", query);
}

static const struct {
  const char *query, *kinds;
  double values[3];
} CASES[] = {
    {BUDWORM("10") "&x0=8&from=0.1&to=0.8", "fold fold ", {0.3839707316, 0.5595250124}},
    {BUDWORM("10") "&x0=0.1&from=0.8&to=0", "fold fold ", {0.5595250124, 0.3839707316}},
    {BUDWORM("10") "&x0=1&from=1e-3&to=1e3&scale=log", "fold fold ", {0.3839707316, 0.5595250124}},
    {BUDWORM("5.1962") "&x0=1&from=0&to=5", "fold fold ", {0.6495160719, 0.6495160866}},
    {"equations=x'=x-x*y/(1%2B0.3*x)-0.01*x^2;y'=-y%2Bx*y/"
     "(1%2B0.3*x)-d*y^2&x0=5&y0=2&vary=d&from=0.25&to=0.5",
     "fold fold ",
     {0.2637431131, 0.4365438863}},
    {ENRICHMENT, "transcritical supercritical ", {6.0 / 7, 26.0 / 7}},
    {"equations=x'=x*(1-x)-h&x0=1&vary=h&from=0.1&to=0.4", "fold ", {0.25}},
    {"equations=x'=x*(a-x)&x0=1&vary=a&from=-1&to=1", "transcritical ", {0}},
    {"equations=x'=(x-1)*(a-x)&x0=1&vary=a&from=-1&to=2", "transcritical ", {1}},
    {"equations=x'=a*x%2Bx^3-x^5&x0=-1&vary=a&from=-1&to=1",
     "fold fold transcritical ",
     {-0.25, -0.25, 0}},
    {"equations=x'=1-(x-3)^2-a^2&x0=3&vary=a&from=-2&to=2", "fold fold ", {-1, 1}},
    {"equations=x'=10*(y-x);y'=x*(r-z)-y;z'=x*y-8/3*z&x0=1&y0=1&z0=1&vary=r&from=0&to=30",
     "transcritical subcritical subcritical ",
     {1, 470.0 / 19, 470.0 / 19}},
    {"equations=x'=(1e-4-1e4*a^2)*x-y-x^3;y'=x&x0=1&y0=0&vary=a&from=-1&to=2",
     "supercritical supercritical ",
     {-1e-4, 1e-4}},
    {"equations=x'=y;y'=m*(1-x^2)*y-x&x0=1&y0=0&vary=m&from=-1&to=1", "hopf ", {0}},
    {"equations=x'=a-x^3&x0=1&vary=a&from=-1&to=1", "", {0}},
    {"equations=x'=1-a*x&x0=1&vary=a&from=-1&to=1", "", {0}},
    {"vary=alpha&from=0&to=3", "", {0}},
};

START_TEST(every_bifurcation_is_found_from_any_start) {
  const cJSON *json = sweep(CASES[_i].query);
  char *kinds = "";
  for (const cJSON *b = item_at(json, "bifurcations")->child; b; b = b->next)
    kinds = text_of("%s%s ", kinds,
                    string_at(b, cJSON_HasObjectItem(b, "criticality") ? "criticality" : "kind"));
  ck_assert_str_eq(kinds, CASES[_i].kinds);
  for (int k = 0; k < size_at(json, "bifurcations"); k++)
    ck_assert_double_eq_tol(number_at(json, text_of("bifurcations.%d.value", k)),
                            CASES[_i].values[k], 1e-9);
  ck_assert(cJSON_IsTrue(item_at(json, "complete")));
}

START_TEST(a_branch_goes_round_its_folds_and_is_unstable_between_them) {
  const cJSON *json = sweep(BUDWORM("10") "&x0=8&from=0.1&to=0.8");
  ck_assert_int_eq(size_at(json, "branches"), 2);
  const double *r = numbers_at(json, "branches.1.value");
  const double *x = numbers_at(json, "branches.1.state.x");
  const int count = size_at(json, "branches.1.value");
  ck_assert(r[0] == 0.1 && r[count - 1] == 0.8);
  const cJSON *stable = item_at(json, "branches.1.stable")->child;
  for (int k = 0; k < count; k++, stable = stable->next) {
    assert_relative(r[k], x[k] / (1 + x[k] * x[k]) / (1 - x[k] / 10), 1e-12);
    const double rising = x[k] * x[k] * x[k] / 5 - x[k] * x[k] + 1; /* has the sign of r'(x) */
    if (fabs(rising) > 1e-9) ck_assert(cJSON_IsTrue(stable) == (rising > 0));
  }
}

START_TEST(a_diagram_that_may_lack_branches_is_not_complete) {
  const cJSON *line = sweep("equations=S'=-b*S*I;I'=b*S*I-I&S0=1&I0=1&vary=b&from=1&to=2");
  ck_assert(cJSON_IsFalse(item_at(line, "complete")) && warning_of(line, "not_isolated"));
  const cJSON *forced = sweep("equations=x'=a*sin(t)-x&x0=1&vary=a&from=1&to=2");
  ck_assert(cJSON_IsFalse(item_at(forced, "complete")) && size_at(forced, "branches") == 0);
}

START_TEST(troughs_are_the_local_minima) {
  const cJSON *json = sweep("equations=x'=y;y'=-x&x0=0&vary=y0&from=1&to=3&t1=12");
  ck_assert_int_eq(size_at(json, "troughs.x.1"), 2);
  assert_relative(number_at(json, "troughs.x.1.1"), -3, 1e-6);
}

START_TEST(a_picture_has_branches_and_no_zigzag_of_final_values) {
  const char *svg = get("/v1/sweep?" ENRICHMENT "&count=9&format=svg").body;
  assert_contains(svg, ">stable equilibrium<");
  assert_contains(svg, ">supercritical hopf 3.7143<");
  ck_assert_ptr_null(strstr(svg, ">final<"));
  assert_contains(get("/v1/sweep?" ENRICHMENT "&count=9&format=svg&stats=final").body, ">final<");
  assert_contains(get("/v1/sweep?" ENRICHMENT "&count=9&format=svg&peaks=true").body, ">minima<");
}

static const char *element_of(const char *svg, const char *label) {
  const char *at = strstr(svg, label);
  ck_assert_ptr_nonnull(at);
  while (strncmp(at, "<text", 5) != 0) at--;
  return at;
}

START_TEST(labels_of_close_folds_do_not_overprint) {
  const char *svg =
      get("%s", "/v1/sweep?" BUDWORM("5.2") "&x0=8&from=0.1&to=1&count=3&format=svg").body;
  const char *labels[] = {element_of(svg, ">fold 0.64927"), element_of(svg, ">fold 0.64928")};
  double gap[2] = {0, 0};
  for (size_t k = 0; k < 4; k++)
    gap[k % 2] +=
        (k / 2 ? 1 : -1) * strtod(strstr(labels[k / 2], k % 2 ? "y=\"" : "x=\"") + 3, NULL);
  const bool opposed = strstr(labels[0], "anchor=")[8] != strstr(labels[1], "anchor=")[8];
  ck_assert(fabs(gap[1]) >= 12 || (opposed && fabs(gap[0]) >= 12));
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, every_bifurcation_is_found_from_any_start, CASES);
  tcase_add_test(tests, a_branch_goes_round_its_folds_and_is_unstable_between_them);
  tcase_add_test(tests, a_diagram_that_may_lack_branches_is_not_complete);
  tcase_add_test(tests, troughs_are_the_local_minima);
  tcase_add_test(tests, a_picture_has_branches_and_no_zigzag_of_final_values);
  tcase_add_test(tests, labels_of_close_folds_do_not_overprint);
}
