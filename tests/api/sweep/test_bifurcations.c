/* Values are closed forms, or roots of one found with SciPy: the budworm's folds are the extremes
 * of r(x), and Bazykin's those of d(x), with his Hopf point where the trace is 0. Those of
 * Q - u + a tanh(u) lie where cosh(u)^2 = a, and those of Q - u + 2 / (1 + u^2) at u = -1 and at
 * the real root of u^3 - u^2 + 3 u + 1. */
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
    {"equations=x'=a*x%2Bx^3-x^5&x0=1&vary=a&from=-1&to=1",
     "fold fold transcritical ",
     {-0.25, -0.25, 0}},
    {"equations=T'=Q-T%2B1.2*tanh(T-273)&T0=280&vary=Q&from=270&to=280",
     "fold fold ",
     {272.9436094147, 273.0563905853}},
    {"equations=T'=Q-T%2B2*tanh(T-273)&T0=280&vary=Q&from=0&to=600",
     "fold fold ",
     {272.4671600246, 273.5328399754}},
    {"equations=u=x-1e4;x'=Q%2Bu-u^3&x0=1e4&vary=Q&from=-1&to=1",
     "fold fold ",
     {-0.3849001795, 0.3849001795}},
    {"equations=u=30*(x-381);x'=Q-u%2B2/(1%2Bu^2)&x0=381&vary=Q&from=-137&to=1978",
     "fold fold ",
     {-2.1348844977, -2}},
    {"equations=s'=D*(10-s)-2*s*x/(1%2Bs);x'=x*(s/(1%2Bs)-D)&s0=10&x0=0.1&vary=D&from=0&to=1.2",
     "transcritical ",
     {10.0 / 11}},
    /* Where 4 sech(x)^2 sech(y)^2 = 1, by SciPy. */
    {"equations=x'=2*tanh(y)-x;y'=2*tanh(x)-y%2BI&x0=1&y0=1&vary=I&from=0&to=2",
     "fold ",
     {0.9826174363}},
    {"equations=x'=(a-1)*x&x0=1&vary=a&from=0&to=2", "transcritical ", {1}},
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

START_TEST(an_s_far_from_zero_is_one_branch_whatever_the_range) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 20; trial++) {
    const double from = 272 - pow(10, 3 * random_share(&seed));
    const cJSON *json =
        sweep(text_of("equations=T'=Q-T%%2B1.2*tanh(T-273)&T0=280&vary=Q&from=%.3f&to=%.3f", from,
                      274 + pow(10, 3 * random_share(&seed))));
    ck_assert_int_eq(size_at(json, "branches"), 1);
    ck_assert_int_eq(size_at(json, "bifurcations"), 2);
  }
}

static double least_on_branches(const cJSON *json, const char *path) {
  double least = INFINITY;
  for (const cJSON *b = item_at(json, "branches")->child; b; b = b->next)
    for (const cJSON *x = item_at(b, path)->child; x; x = x->next)
      least = fmin(least, x->valuedouble);
  return least;
}

START_TEST(a_pitchfork_is_whole_but_an_epidemic_is_never_negative) {
  const cJSON *pitchfork = sweep("equations=x'=r*x-x^3&x0=1&vary=r&from=-1&to=4");
  assert_relative(least_on_branches(pitchfork, "state.x"), -2, 1e-12);
  const cJSON *epidemic = sweep("equations=S'=0.02-b*S*I-0.02*S;E'=b*S*I-0.22*E;I'=0.2*E-0.12*I&"
                                "S0=0.99&E0=0&I0=0.01&vary=b&from=0&to=1");
  ck_assert(least_on_branches(epidemic, "state.I") == 0);
  ck_assert_int_eq(size_at(epidemic, "bifurcations"), 1);
  assert_relative(number_at(epidemic, "bifurcations.0.value"), 0.132, 1e-9);
}

/* n alike competitors, of which the first has the growth r1. */
static char *community(int n) {
  char *ones = "1";
  char *matrix = "-1";
  for (int k = 1; k < n; k++) ones = text_of("%s,1", ones);
  for (int k = 1; k < n * n; k++)
    matrix = text_of("%s%c%s", matrix, k % n ? ',' : ';', k % (n + 1) ? "-0.1" : "-1");
  return text_of("model=generalized&r=%s&x0=%s&A=%s&vary=r1", ones, ones, matrix);
}

/* It can invade m others from r1 = m / (9 + m). Only with all ten is their equilibrium stable. */
START_TEST(a_large_community_has_its_stable_branches_first_and_each_threshold) {
  const cJSON *json = sweep(text_of("%s&from=0.05&to=3&t1=300", community(11)));
  ck_assert(cJSON_IsFalse(item_at(json, "complete")));
  for (int k = 0; k < 2; k++) {
    const cJSON *branch = item_at(json, text_of("branches.%d", k));
    const int end = k ? size_at(branch, "value") - 1 : 0;
    ck_assert(number_at(branch, text_of("value.%d", end)) == (k ? 3 : 0.05));
    ck_assert(cJSON_IsTrue(item_at(branch, text_of("stable.%d", end))));
  }
  for (int m = 1; m <= 10; m++) {
    const cJSON *b = item_at(json, "bifurcations")->child;
    while (b && fabs(number_at(b, "value") - m / (9.0 + m)) > 1e-9) b = b->next;
    ck_assert_msg(b, "none for %d others", m);
  }
}

START_TEST(a_branch_goes_round_its_folds_and_is_unstable_between_them) {
  const cJSON *json = sweep(BUDWORM("10") "&x0=8&from=0.1&to=0.8");
  ck_assert_int_eq(size_at(json, "branches"), 2);
  const double *r = numbers_at(json, "branches.0.value");
  const double *x = numbers_at(json, "branches.0.state.x");
  const int count = size_at(json, "branches.0.value");
  ck_assert(r[0] == 0.1 && r[count - 1] == 0.8);
  const cJSON *stable = item_at(json, "branches.0.stable")->child;
  for (int k = 0; k < count; k++, stable = stable->next) {
    assert_relative(r[k], x[k] / (1 + x[k] * x[k]) / (1 - x[k] / 10), 1e-12);
    const double rising = x[k] * x[k] * x[k] / 5 - x[k] * x[k] + 1; /* has the sign of r'(x) */
    if (fabs(rising) > 1e-9) ck_assert(cJSON_IsTrue(stable) == (rising > 0));
  }
}

START_TEST(a_diagram_that_may_lack_branches_is_not_complete) {
  const cJSON *line = sweep("equations=S'=-b*S*I;I'=b*S*I-I&S0=1&I0=1&vary=b&from=1&to=2");
  ck_assert(cJSON_IsFalse(item_at(line, "complete")) && warning_of(line, "not_isolated"));
  const cJSON *kink = sweep("equations=x'=a-abs(x)&x0=1&vary=a&from=-1&to=1");
  ck_assert(cJSON_IsFalse(item_at(kink, "complete")));
  const cJSON *jump = sweep("equations=x'=if(a<0,-1,1)*(x-1)&x0=1&vary=a&from=-1&to=1");
  ck_assert(cJSON_IsFalse(item_at(jump, "complete")) && size_at(jump, "bifurcations") == 0);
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

static const char *const FALLS[] = {"from=-1&peaks=true", "from=-1", "from=-0.3&peaks=true"};

/* The parabola spans -1 to 1, so its axis has the tick 0.5 unless it is flattened. */
START_TEST(runs_that_fall_off_a_fold_do_not_flatten_it) {
  const char *svg =
      get("/v1/sweep?equations=x'=r-x^2&x0=1&vary=r&to=1&format=svg&%s", FALLS[_i]).body;
  assert_contains(svg, ">0.5<");
  ck_assert_ptr_null(strstr(svg, ">-10<"));
}

START_TEST(a_thicket_has_labels_only_on_its_stable_branches) {
  const char *svg =
      get("/v1/sweep?%s&from=0.05&to=3&count=2&peaks=true&show=x1&format=svg", community(5)).body;
  const char *label = strstr(svg, ">transcritical ");
  ck_assert(label && label == strstr(svg, ">transcritical 0.30769<"));
  ck_assert_ptr_null(strstr(label + 1, ">transcritical "));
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

/* For x' = k x - y + f and y' = x + k y + g, Guckenheimer and Holmes give the sign of the first
 * Lyapunov coefficient as that of
 *   f_xxx + f_xy (f_xx + f_yy) - g_xy (g_xx + g_yy) - f_xx g_xx + f_yy g_yy.
 * The cubic term is chosen to put it just either side of 0, so that every term counts. */
START_TEST(criticality_follows_the_planar_formula) {
  uint64_t seed = (uint64_t)_i / 2;
  double f[3]; /* the second derivatives: by x x, x y and y y */
  double g[3];
  for (size_t k = 0; k < 3; k++) f[k] = 4 * random_share(&seed) - 2;
  for (size_t k = 0; k < 3; k++) g[k] = 4 * random_share(&seed) - 2;
  const double quadratic = f[1] * (f[0] + f[2]) - g[1] * (g[0] + g[2]) - f[0] * g[0] + f[2] * g[2];
  const char *equations =
      text_of("x' = k*x - y + %.17g*x^2/2 + %.17g*x*y + %.17g*y^2/2 + %.17g*x^3/6\n"
              "y' = x + k*y + %.17g*x^2/2 + %.17g*x*y + %.17g*y^2/2",
              f[0], f[1], f[2], (_i % 2 ? 1e-3 : -1e-3) - quadratic, g[0], g[1], g[2]);
  const cJSON *json =
      sweep(text_of("vary=k&from=-0.01&to=0.02&x0=0&y0=0&equations=%s", escaped(equations)));
  const cJSON *point = item_at(json, "bifurcations")->child;
  while (point && fabs(number_at(point, "value")) > 1e-9) point = point->next;
  ck_assert_ptr_nonnull(point);
  ck_assert_str_eq(string_at(point, "criticality"), _i % 2 ? "subcritical" : "supercritical");
}

START_TEST(a_model_without_equilibria_has_an_empty_diagram) {
  const cJSON *json = sweep("equations=x'=a&x0=1&vary=a&from=1&to=2");
  ck_assert_int_eq(size_at(json, "branches") + size_at(json, "bifurcations"), 0);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, every_bifurcation_is_found_from_any_start, CASES);
  tcase_add_test(tests, an_s_far_from_zero_is_one_branch_whatever_the_range);
  tcase_add_test(tests, a_pitchfork_is_whole_but_an_epidemic_is_never_negative);
  tcase_add_test(tests, a_large_community_has_its_stable_branches_first_and_each_threshold);
  tcase_add_test(tests, a_branch_goes_round_its_folds_and_is_unstable_between_them);
  tcase_add_test(tests, a_diagram_that_may_lack_branches_is_not_complete);
  tcase_add_test(tests, troughs_are_the_local_minima);
  tcase_add_test(tests, a_picture_has_branches_and_no_zigzag_of_final_values);
  add_table_test(tests, runs_that_fall_off_a_fold_do_not_flatten_it, FALLS);
  tcase_add_test(tests, a_thicket_has_labels_only_on_its_stable_branches);
  tcase_add_test(tests, labels_of_close_folds_do_not_overprint);
  tcase_add_loop_test(tests, criticality_follows_the_planar_formula, 0, 6);
  tcase_add_test(tests, a_model_without_equilibria_has_an_empty_diagram);
}
