/* Periods and extremes were computed independently; equilibria follow from the equations by hand.
 */
#include "client.h"

static cJSON *analyse(const char *query) { return get_json("/v1/analysis?%s", query); }

static char *kinds_of(const cJSON *json) {
  char *kinds = "";
  for (const cJSON *e = item_at(json, "equilibria")->child; e; e = e->next)
    kinds = text_of("%s%s ", kinds, string_at(e, "kind"));
  return kinds;
}

static const struct {
  const char *query, *kinds, *behavior;
  bool complete;
} CASES[] = {
    {"", "saddle center ", "cycle", true},
    {"alpha=2e-9&gamma=1e-8&beta=1e-20&delta=2e3&prey0=5e-12&predator0=1e10", "saddle center ",
     "cycle", true},
    {"predator0=2000", "saddle center ", "equilibrium", true},
    {"predator0=0", "saddle center ", "unbounded", true},
    {"prey0=0", "saddle center ", "equilibrium", true},
    {"gamma=0", "degenerate degenerate ", "equilibrium", false},
    {"model=logistic", "saddle stable-focus saddle ", "equilibrium", true},
    {"model=rosenzweig-macarthur", "saddle unstable-focus saddle ", "cycle", true},
    {"model=rosenzweig-macarthur&K=3", "saddle stable-focus saddle ", "equilibrium", true},
    {"model=rosenzweig-macarthur&K=3.7", "saddle stable-focus saddle ", "equilibrium", true},
    {"model=rosenzweig-macarthur&K=3.7142", "saddle stable-focus saddle ", "undetermined", true},
    {"model=rosenzweig-macarthur&K=0.5", "saddle stable-node ", "equilibrium", true},
    {"model=rosenzweig-macarthur&K=3&r=1e6", "saddle stable-node saddle ", "equilibrium", true},
    {"model=holling-tanner", "unstable-focus saddle ", "cycle", true},
    {"model=hastings-powell", "saddle unstable-focus saddle saddle ", "undetermined", true},
    {"model=generalized&r=1,1&A=-1,-2;-2,-1&x0=0.2,0.1",
     "unstable-node stable-node saddle stable-node ", "equilibrium", true},
    {"equations=x'=y;y'=(1-x^2)*y-x&x0=1&y0=0", "unstable-focus ", "cycle", true},
    {"equations=u'=v;v'=-sin(u)&u0=2&v0=0", "saddle center saddle ", "cycle", false},
    {"equations=x'=-(x-1)^2&x0=2", "degenerate ", "equilibrium", false},
    {"equations=x'=1&x0=0", "", "unbounded", true},
    {"equations=x'=sin(t)-x&x0=0", "", "undetermined", false},
};

START_TEST(equilibria_and_runs_get_their_kinds) {
  const cJSON *json = analyse(CASES[_i].query);
  ck_assert_str_eq(kinds_of(json), CASES[_i].kinds);
  ck_assert_str_eq(string_at(json, "behavior.kind"), CASES[_i].behavior);
  ck_assert(cJSON_IsTrue(item_at(json, "complete")) == CASES[_i].complete);
}

static const struct {
  const char *query, *path;
  double value;
} FIGURES[] = {
    {"", "equilibria.1.state.prey", 5000},
    {"", "equilibria.1.state.predator", 2000},
    {"", "equilibria.1.eigenvalues.0.1", 4.47213595499958},
    {"", "behavior.period", 1.70183387},
    {"", "behavior.min.prey", 1725.169635},
    {"", "behavior.max.prey", 10978.016641},
    {"", "behavior.mean.prey", 5000},
    {"", "behavior.mean.predator", 2000},
    {"prey0=100&predator0=5000", "behavior.period", 3.45004695},
    {"prey0=100&predator0=5000", "behavior.max.prey", 29040.006865},
    {"model=rosenzweig-macarthur", "behavior.period", 18.5210516},
    {"model=rosenzweig-macarthur", "behavior.min.prey", 0.0729257},
    {"model=rosenzweig-macarthur", "behavior.max.prey", 3.3154463},
    {"model=rosenzweig-macarthur&K=3", "behavior.state.prey", 6.0 / 7},
    {"equations=x'=y;y'=(1-x^2)*y-x&x0=1&y0=0", "behavior.period", 6.6632868593},
    {"equations=x'=y;y'=-4*x&x0=1&y0=0", "behavior.period", M_PI},
};

START_TEST(equilibria_and_cycles_match_their_references) {
  assert_relative(number_at(analyse(FIGURES[_i].query), FIGURES[_i].path), FIGURES[_i].value, 1e-6);
}

static const struct {
  const char *query, *species, *direction;
} RUNAWAYS[] = {
    {"predator0=0", "prey", "up"},
    {"equations=x'=x^2&x0=1", "x", "up"},
    {"equations=N'=N*(1-N/100)-30&N0=50", "N", "down"},
    {"equations=x'=5-x;y'=-0.01&x0=1&y0=1", "y", "down"},
    {"equations=x'=v;v'=1&x0=0&v0=-1e6", "x", "up"}, /* after a long fall */
    {"equations=x'=y/9;y'=y/3-9*x&x0=1&y0=0", "y", "both"},
};

START_TEST(a_runaway_is_named_with_its_direction) {
  const cJSON *json = analyse(RUNAWAYS[_i].query);
  ck_assert_str_eq(string_at(json, "behavior.species"), RUNAWAYS[_i].species);
  ck_assert_str_eq(string_at(json, "behavior.direction"), RUNAWAYS[_i].direction);
}

START_TEST(json_is_the_only_format) {
  ck_assert_str_eq(string_at(analyse("format=json"), "behavior.kind"), "cycle");
  assert_problem(get("/v1/analysis?format=csv"), 400, "format", "The choices are json.");
  assert_relative(number_at(analyse("equations=x'=format-x&x0=0&format=3"), "behavior.state.x"), 3,
                  1e-9);
  assert_relative(number_at(analyse("equations=x'=format-x;format=2&x0=0"), "behavior.state.x"), 2,
                  1e-9);
}

START_TEST(what_does_not_apply_is_said) {
  ck_assert(warning_of(analyse("gamma=0"), "not_isolated"));
  ck_assert(warning_of(analyse("equations=x'=t&x0=0"), "time_dependent"));
  assert_problem(get("/v1/phase-plane?model=hastings-powell"), 400, "model", "has 3");
  assert_problem(get("/v1/phase-plane?xmin=1&xmax=1"), 400, "xmax", "empty");
  assert_problem(get("/v1/phase-plane?ymin=1e9"), 400, "ymax", "empty");
  assert_problem(get("/v1/phase-plane?orbits=1,2,3"), 400, "orbits", "pairs");
  assert_problem(get("/v1/phase-plane?orbits=-1,2"), 400, "orbits", "negative");
}

START_TEST(nullclines_are_accurate_and_unbroken) {
  const cJSON *plane = get_json("/v1/phase-plane?model=rosenzweig-macarthur");
  ck_assert_int_eq(size_at(plane, "nullclines.prey"), 2); /* the parabola and the axis */
  const double *x = numbers_at(plane, "nullclines.prey.0.x");
  const double *y = numbers_at(plane, "nullclines.prey.0.y");
  const int last = size_at(plane, "nullclines.prey.0.x") - 1;
  for (int k = 0; k <= last; k++)
    ck_assert_double_eq_tol(y[k], (1 - x[k] / 5) * (1 + x[k] / 2), 1e-9);
  ck_assert_double_eq_tol(fabs(x[last] - x[0]), 5, 1e-6);
  const cJSON *loop = get_json(
      "/v1/phase-plane?equations=x'=1-x^2-y^2;y'=1/x&x0=1&y0=0&xmin=-2.1&xmax=2&ymin=-2&ymax=2");
  ck_assert_int_eq(size_at(loop, "nullclines.x"), 1);
  ck_assert_double_eq(number_at(loop, "nullclines.x.0.x.0"),
                      number_at(loop, "nullclines.x.0.x.-1"));
  ck_assert_int_eq(size_at(loop, "nullclines.y"), 0); /* a pole is no zero */
}

START_TEST(a_nullcline_on_the_edge_of_the_window_is_drawn_once) {
  const cJSON *plane =
      get_json("/v1/phase-plane?equations=S'=-0.3*S*I;I'=0.3*S*I-0.1*I&S0=0.9&I0=0.1&"
               "xmin=0&xmax=1&ymin=0&ymax=2");
  ck_assert_int_eq(size_at(plane, "nullclines.S"), 2);
  ck_assert_int_eq(size_at(plane, "nullclines.I"), 2);
  ck_assert_mem_eq(numbers_at(plane, "nullclines.S.0.x"), ((double[]){0, 1}), 2 * sizeof(double));
  ck_assert_mem_eq(numbers_at(plane, "nullclines.S.0.y"), ((double[]){0, 0}), 2 * sizeof(double));
  const cJSON *top = get_json("/v1/phase-plane?equations=x'=2-x&x0=1&ymin=0&ymax=2");
  ck_assert_int_eq(size_at(top, "nullclines.x"), 1);
  ck_assert_double_eq(number_at(top, "nullclines.x.0.y.-1"), 2);
}

START_TEST(separatrices_keep_the_saddles_energy) {
  const cJSON *plane = get_json(
      "/v1/phase-plane?equations=u'=v;v'=-sin(u)&u0=1&v0=0&xmin=0&xmax=6&ymin=-3&ymax=3&t1=20");
  ck_assert_int_eq(size_at(plane, "separatrices"), 4);
  for (const cJSON *line = item_at(plane, "separatrices")->child; line; line = line->next) {
    const double *u = numbers_at(line, "x");
    const double *v = numbers_at(line, "y");
    double fastest = 0;
    for (int k = 0; k < size_at(line, "x"); k++) {
      ck_assert_double_eq_tol(v[k] * v[k] / 2 - cos(u[k]), 1, 1e-6);
      fastest = fmax(fastest, fabs(v[k]));
    }
    assert_relative(fastest, 2, 1e-2);
  }
}

START_TEST(the_window_suits_any_scale) {
  const double unit = _i ? 1e9 : 1e-3;
  const cJSON *plane =
      get_json("/v1/phase-plane?beta=%g&delta=%g&prey0=%g&predator0=%g&grid=4&orbits=%g,%g",
               1 / unit, 2 / unit, 5 * unit, 0.1 * unit, 4 * unit, 2 * unit);
  assert_relative(number_at(plane, "window.xmax"), 12 * unit, 0.08); /* the prey peak at 10.978 */
  ck_assert_int_eq(size_at(plane, "field.dx"), 16);
  ck_assert_int_eq(size_at(plane, "orbits"), 2);
  const double x = number_at(plane, "field.x.6");
  assert_relative(number_at(plane, "field.dx.6"), x * (2 - number_at(plane, "field.y.6") / unit),
                  1e-12);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, equilibria_and_runs_get_their_kinds, CASES);
  add_table_test(tests, equilibria_and_cycles_match_their_references, FIGURES);
  add_table_test(tests, a_runaway_is_named_with_its_direction, RUNAWAYS);
  tcase_add_test(tests, json_is_the_only_format);
  tcase_add_test(tests, what_does_not_apply_is_said);
  tcase_add_test(tests, nullclines_are_accurate_and_unbroken);
  tcase_add_test(tests, a_nullcline_on_the_edge_of_the_window_is_drawn_once);
  tcase_add_test(tests, separatrices_keep_the_saddles_energy);
  tcase_add_loop_test(tests, the_window_suits_any_scale, 0, 2);
}
