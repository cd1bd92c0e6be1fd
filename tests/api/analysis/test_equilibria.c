/* Every expected state follows from its equations by hand, or from a model's closed form. */
#include "client.h"

static cJSON *analyse(const char *equations, const char *rest) {
  return get_json("/v1/analysis?equations=%s&%s", escaped(equations), rest);
}

/* To six digits, as in "0,0 3,0 ". */
static char *states_of(const cJSON *json) {
  char *text = "";
  for (const cJSON *e = item_at(json, "equilibria")->child; e; e = e->next)
    for (const cJSON *x = item_at(e, "state")->child; x; x = x->next)
      text = text_of("%s%g%s", text, x->valuedouble, x->next ? "," : " ");
  return text;
}

static const struct {
  const char *equations, *rest, *states;
  bool complete;
} LISTS[] = {
    {"x'=0.1*x*(1-x/1000)", "x0=10", "0 1000 ", true},
    {"x'=0.1*x*(1-x/1000)", "x0=0", "0 1000 ", true},
    {"x'=x*(3-x-2*y);y'=y*(2-x-y)", "x0=2&y0=0.3", "0,0 0,2 1,1 3,0 ", true},
    {"x'=x*(x/20-1)*(1-x/1e9)", "x0=25", "0 20 1e+09 ", true},
    {"x'=x*(1-x)-0.2499999999", "x0=3", "0.49999 0.50001 ", true},
    {"x'=6-11*x+6*x^2-x^3", "x0=1e-9", "1 2 3 ", true},
    {"x'=1-x/1e200", "x0=1", "1e+200 ", true},
    {"x'=1/(x-1)-1", "x0=3", "2 ", true},
    {"x'=1-sqrt(x)", "x0=3", "1 ", true},
    {"x'=x*(1-x)-0.3", "x0=3", "", true},
    {"u'=10/(1+v^2)-u;v'=10/(1+u^2)-v", "u0=1&v0=2", "0.101021,9.89898 2,2 9.89898,0.101021 ",
     true},
    {"S'=0.02-0.3*S*I-0.02*S;I'=0.3*S*I-0.12*I", "S0=1&I0=0.01", "0.4,0.1 1,0 ", true},
    {"x'=10*(y-x);y'=x*(7-z)-y;z'=x*y-8/3*z", "x0=1&y0=1&z0=1", "-4,-4,6 0,0,0 4,4,6 ", true},
    /* Populations have no negative equilibria, */
    {"s'=D*(10-s)-2*s*x/(1+s);x'=x*(s/(1+s)-D)", "D=1.1&s0=10&x0=0.1", "10,0 ", true},
    {"S'=0.02-0.1*S*I-0.02*S;E'=0.1*S*I-0.22*E;I'=0.2*E-0.12*I", "S0=0.99&E0=0&I0=0.01", "1,0,0 ",
     true},
    {"N'=1-N;x'=N-x-x*y;y'=y*(x-2)", "N0=1&x0=1&y0=1", "1,1,0 ", true},
    {"x'=2+x-x^2-x*y;y'=y*(x-3)", "x0=1&y0=1", "2,0 ", true},
    {"s'=2-s-2*s/(1+s)", "s0=3", "1 ", true},
    {"x'=x-x^3", "x0=0.5&populations=x", "0 1 ", true},
    {"x'=x-x^n", "x0=0.5&n=4", "0 1 ", true},
    {"x'=x*(4-x^2-y);y'=y*(x-3)", "x0=1&y0=1", "0,0 2,0 ", true},
    {"N'=N*(1-(N/100)^n)", "N0=10&n=2", "0 100 ", true},
    {"J'=0.5*A/(1+A)-J;A'=J-A", "J0=0.5&A0=0.5", "0,0 ", true},
    {"N'=2*N/(1+N^10)-N", "N0=0.5", "0 1 ", true},
    {"x'=x*(1-x^2-0.5*y^2);y'=y*(1-y^2-0.5*x^2)", "x0=1&y0=1", "0,0 0,1 0.816497,0.816497 1,0 ",
     true},
    /* but other variables do, though no positive start meets them. */
    {"x'=x-x^3", "x0=0.5", "-1 0 1 ", true},
    {"x'=x-x^n", "x0=0&n=5", "-1 0 1 ", true},
    {"x'=4-x^2;y'=x-y", "x0=1&y0=1", "-2,-2 2,2 ", true},
    {"x'=1-x*y;y'=x-y", "x0=1&y0=2", "-1,-1 1,1 ", true},
    {"x'=4-x-x*y;y'=x-y-1", "x0=1&y0=1", "-2,-3 2,1 ", true},
    {"x'=y^3-x;y'=x-y", "x0=0.5&y0=0.5", "-1,-1 0,0 1,1 ", true},
    {"x'=-(x^3-x)/k;y'=x^2/(1+x^2)-y", "x0=1&y0=1&k=2", "-1,0.5 0,0 1,0.5 ", true},
    {"x'=x+y+1;y'=x+2*y+3", "x0=1&y0=1", "1,-2 ", true},
    {"x'=y-x;y'=7*x-y^3+6", "x0=1&y0=1", "-2,-2 -1,-1 3,3 ", true},
    {"x'=y-x;y'=x-y-x^3", "x0=1&y0=1", "0,0 ", false},
    {"x'=1+y-exp(-x);y'=x^3-y", "x0=1&y0=1", "0,0 ", false},
    {"x'=y-x;y'=x*(x-38.19)*(x-100)", "x0=-1&y0=-1", "0,0 38.19,38.19 100,100 ", true},
    {"x'=x*(1+x)", "x0=1&xmin=-5", "-1 0 ", true},
    /* Of endless roots, those within three times the orbit's size. */
    {"x'=sin(x)", "x0=-1&xmax=0", "-6.28319 -3.14159 0 ", false},
    {"x'=1-cos(x)", "x0=1", "-12.5664 -6.28319 0 6.28319 12.5664 ", false},
    {"x'=(x+1)^2*(x+2)", "x0=-1.5", "-2 -1 ", false},
    /* Bounds cannot count a multiple root, nor tell a rate that only tends to 0 from one. */
    {"x'=x*(1-x)-0.25", "x0=3", "0.5 ", false},
    {"x'=(2.5-x)^3", "x0=0", "2.5 ", false},
    {"x'=if(x<1,1,-1)", "x0=0", "", false},
    {"x'=sqrt(x)-x", "x0=2", "0 1 ", false},
    {"x'=exp(-x)", "x0=0", "", false},
    {"x'=1-x/(1+x)", "x0=0", "", false},
    {"x'=sin(x)", "x0=1&xmin=-1&xmax=7", "0 3.14159 6.28319 ", true},
    {"x'=sin(x)", "x0=1&xmin=0&xmax=99&ymin=3&ymax=4", "3.14159 ", true},
    {"x'=x*(3-x-2*y);y'=y*(2-x-y)", "x0=2&y0=0.3&ymin=0.5", "0,2 1,1 ", true},
    {"x'=x*(xmax-x)", "x0=1&xmax=7", "0 7 ", true},
};

START_TEST(every_equilibrium_of_the_region_is_listed) {
  const cJSON *json = analyse(LISTS[_i].equations, LISTS[_i].rest);
  ck_assert_str_eq(states_of(json), LISTS[_i].states);
  ck_assert(cJSON_IsTrue(item_at(json, "complete")) == LISTS[_i].complete);
  ck_assert_int_eq(size_at(json, "warnings"), 0);
}

/* Species compete as x' = x (r - 0.9 x - 0.1 T), where T is their total, and three have r = 0.1 and
 * die out. The m others rest at 1 / (0.9 + 0.1 m). There are more faces than are listed, and from
 * 11 species more than are searched. Of 9, the first starts at 0, so the run ends elsewhere. */
START_TEST(a_large_community_keeps_its_stable_equilibrium) {
  const int n = 9 + 4 * _i;
  char *text = "T=0";
  for (int i = 0; i < n; i++) text = text_of("%s+n%c", text, 'a' + i);
  for (int i = 0; i < n; i++)
    text = text_of("%s;n%c'=n%c*(%g-0.9*n%c-0.1*T);n%c(0)=%d", text, 'a' + i, 'a' + i,
                   i < n - 3 ? 1 : 0.1, 'a' + i, 'a' + i, _i || i);
  int stable = 0;
  for (const cJSON *e = item_at(analyse(text, "t0=0"), "equilibria")->child; e; e = e->next) {
    if (strcmp(string_at(e, "kind"), "stable-node") != 0) continue;
    stable++;
    assert_relative(number_at(e, "state.na"), 1 / (0.9 + 0.1 * (n - 3)), 1e-12);
  }
  ck_assert_int_eq(stable, 1);
}

START_TEST(a_region_applies_to_closed_forms_too) {
  ck_assert_str_eq(states_of(get_json("/v1/analysis?xmin=1")), "5000,2000 ");
  assert_problem(get("/v1/analysis?ymin=2&ymax=1"), 400, "ymax", "empty");
}

static const char *const LINES[] = {"S'=-0.3*S*I;I'=0.3*S*I-0.1*I",
                                    "S'=-0.3*S*I+0.1*I;I'=0.3*S*I-0.1*I",
                                    "S'=S*(1-(S+I)/700);I'=2*I*(1-(S+I)/700)"};

START_TEST(a_line_of_equilibria_is_a_warning_and_no_list) {
  const cJSON *json = analyse(LINES[_i], "S0=0.99&I0=0.01");
  ck_assert(warning_of(json, "not_isolated") && cJSON_IsFalse(item_at(json, "complete")));
  for (const cJSON *e = item_at(json, "equilibria")->child; e; e = e->next)
    ck_assert(number_at(e, "state.S") == 0 || number_at(e, "state.I") == 0);
}

static const struct {
  const char *equations, *rest, *kind;
  double x;
} FATES[] = {
    {"x'=y-x;y'=x-y-(x-1)^3", "x0=2&y0=0", "equilibrium", 1},
    {"x'=x*(1-x/2)", "x0=1e14", "equilibrium", 2},
    {"x'=x*(1-x/2)", "x0=1e-140", "equilibrium", 2},
    {"x'=x*(x/20-1)*(1-x/1e9)", "x0=19", "equilibrium", 0},
    {"x'=x*(1-x/20)*(1-x/1e15)", "x0=9e14", "equilibrium", 20},
    {"x'=1-(x/1e30)^2", "x0=0", "equilibrium", 1e30},
    {"x'=y;y'=-x-1e-12*y", "x0=1&y0=0", "equilibrium", 0},
    {"x'=y;y'=-x+1e-12*y", "x0=1&y0=0", "undetermined", NAN},
    {"x'=y;y'=-x-1e-10*y;z'=-z", "x0=1&y0=0&z0=0", "undetermined", NAN},
    {"x'=x*(1-x)-if(x>0.6,0.3,0.1)", "x0=1", "equilibrium", 0.6},
    {"x'=x*(1-x)-0.3", "x0=1&populations=x", "equilibrium", 0},
    {"x'=x*(1-x-y);y'=y*(1-y-x)", "x0=2&y0=1", "equilibrium", 2.0 / 3},
    {"x'=x*(1-x-y);y'=y*(1-x-y)", "x0=2e-7&y0=2", "equilibrium", 1 / (1 + 1e7)},
    {"x'=0.6*x*(1-x/100)-if(x>60,1.7*x,0)", "x0=10", "equilibrium", 60},
    {"x'=0.6*x*(1-x/100)-if(x+y>60,1.7*x,0);y'=y*(x-2*y)/100", "x0=10&y0=3", "equilibrium", 40},
    {"x'=x*(1-x/100)-30*step(x)", "x0=50", "equilibrium", 0},
    {"x'=x*(1-x/100)-30*step(x)", "x0=0", "equilibrium", 0},
    {"x'=x*(1-x)-3*x*y/(x+y);y'=x*y/(x+y)-0.5*y", "x0=0.5&y0=0.01", "equilibrium", 0},
    /* y has no logarithm, and falls through the smallest doubles while x slides. */
    {"x'=1.46*x-1.4*x^2-0.58*x*y-if(x+y>=0.88,2.7*x,0);y'=0.3*x*y-0.37*y-2.6*step(y-0.85)",
     "x0=0.19&y0=0.96", "equilibrium", 0.88},
    {"x'=x-cos(x)", "x0=1", "unbounded", NAN},
    {"x'=x+cos(x)+y;y'=sin(x)-y", "x0=-3&y0=0", "unbounded", NAN},
    {"x'=exp(-x)", "x0=0", "unbounded", NAN},
    {"x'=2+sin(x)+sqrt(1e7-x)/1e4", "x0=1", "undetermined", NAN}, /* it ends at 1e7 */
    {"x'=1-x/(1+x)", "x0=0", "undetermined", NAN},
    {"x'=x*(1-x/5)-x*y/(1+x/2);y'=y*(x/(2+x)-0.3);z'=-z", "x0=1e13&y0=1&z0=1", "cycle", NAN},
};

START_TEST(the_behavior_does_not_depend_on_the_scale_of_the_start) {
  const cJSON *json = analyse(FATES[_i].equations, FATES[_i].rest);
  ck_assert_str_eq(string_at(json, "behavior.kind"), FATES[_i].kind);
  if (!isnan(FATES[_i].x)) assert_relative(number_at(json, "behavior.state.x"), FATES[_i].x, 1e-9);
}

/* The cycle is the circle of radius 1 around (3, 5), at an even speed. */
START_TEST(a_cycle_has_its_period_and_means) {
  const cJSON *json = analyse("u=x-3;v=y-5;x'=u-2*v-u*(u^2+v^2);y'=2*u+v-v*(u^2+v^2)", "x0=4&y0=4");
  assert_relative(number_at(json, "behavior.period"), acos(-1), 1e-7);
  assert_relative(number_at(json, "behavior.mean.x"), 3, 1e-7);
  assert_relative(number_at(json, "behavior.mean.y"), 5, 1e-7);
}

START_TEST(turns_that_grow_longer_or_smaller_are_no_cycle) {
  const cJSON *may = get_json("/v1/analysis?model=generalized&r=1,1,1&x0=0.6,0.6,0.1&"
                              "A=-1,-0.8,-1.3;-1.3,-1,-0.8;-0.8,-1.3,-1");
  ck_assert_str_eq(string_at(may, "behavior.kind"), "undetermined");
  const cJSON *slow = get_json("/v1/analysis?model=logistic&K=1e13");
  assert_relative(number_at(slow, "behavior.state.prey"), 5000, 1e-12);
}

/* The energy x^2 + y^2 changes by the sign of the cubic term; the last system conserves another. */
START_TEST(a_center_that_is_a_weak_focus_says_which_way_it_spirals) {
  assert_contains(
      string_at(warning_of(analyse("x'=y;y'=-x-y^3", "x0=0&y0=0"), "weak_focus"), "message"),
      "spiral in.");
  assert_contains(
      string_at(warning_of(analyse("x'=y;y'=-x+y^3", "x0=0&y0=0"), "weak_focus"), "message"),
      "spiral out");
  ck_assert(!warning_of(analyse("x'=x*(2-y/7);y'=y*(x/3-5)", "x0=1&y0=1"), "weak_focus"));
}

static double random_factor(uint64_t *seed, double decades) {
  return pow(10, decades * (2 * random_share(seed) - 1));
}

/* The catalogue's text, with each species X counted in a unit of its own as X_, and time in
 * another.
 */
static char *in_units(const cJSON *model, const double *units, double pace) {
  char *text = "";
  char *lines = text_of("%s", string_at(model, "equations"));
  int i = 0;
  for (const cJSON *s = item_at(model, "species")->child; s; s = s->next, i++)
    text =
        text_of("%s%s = %s_/%.17g\n", text, string_at(s, "name"), string_at(s, "name"), units[i]);
  i = 0;
  for (char *line = strtok(lines, "\n"); line; line = strtok(NULL, "\n")) {
    const char *prime = strstr(line, "' =");
    text = prime ? text_of("%s%.*s_' = %.17g*(%s)\n", text, (int)(prime - line), line,
                           pace * units[i++], prime + 3)
                 : text_of("%s%s\n", text, line);
  }
  return text;
}

START_TEST(a_typed_model_has_the_equilibria_of_its_closed_form) {
  const cJSON *model = item_at(get_json("/v1/models"), text_of("models.%d", _i));
  uint64_t seed = (uint64_t)_i;
  for (int trial = 0; trial < 12; trial++) {
    char *parameters = "";
    for (const cJSON *p = item_at(model, "parameters")->child; p; p = p->next) {
      const bool exponent = strcmp(string_at(p, "name"), "q") == 0;
      parameters = text_of("%s&%s=%.6f", parameters, string_at(p, "name"),
                           exponent ? 1 + trial % 3 * random_share(&seed)
                                    : number_at(p, "default") * random_factor(&seed, 0.5));
    }
    double units[3] = {0};
    char *starts = "";
    int n = 0;
    for (const cJSON *s = item_at(model, "species")->child; s; s = s->next, n++) {
      units[n] = random_factor(&seed, 12);
      starts = text_of(
          "%s&%s_0=%s", starts, string_at(s, "name"),
          escaped(text_of("%g", units[n] * number_at(s, "default") * random_factor(&seed, 2))));
    }
    const char *text = in_units(model, units, random_factor(&seed, 6));
    const cJSON *typed = analyse(text, text_of("t0=0%s%s", parameters, starts));
    const cJSON *named = get_json("/v1/analysis?model=%s%s", string_at(model, "name"), parameters);
    ck_assert_msg(size_at(typed, "equilibria") == size_at(named, "equilibria"), "%s%s has %s", text,
                  parameters, states_of(typed));
    ck_assert_msg(cJSON_IsTrue(item_at(typed, "complete")), "%s%s", text, parameters);
    for (int k = 0; k < size_at(named, "equilibria"); k++) {
      const cJSON *got = item_at(typed, text_of("equilibria.%d", k));
      const cJSON *expected = item_at(named, text_of("equilibria.%d", k));
      ck_assert_str_eq(string_at(got, "kind"), string_at(expected, "kind"));
      for (int i = 0; i < n; i++)
        assert_relative(cJSON_GetArrayItem(item_at(got, "state"), i)->valuedouble / units[i],
                        cJSON_GetArrayItem(item_at(expected, "state"), i)->valuedouble, 1e-10);
    }
  }
}

static const struct {
  const char *equations, *rest, *kind;
} ORIGINS[] = {
    {"M'=0.5*M*(1-M/1000)-sqrt(M*W);W'=0.05*sqrt(M*W)-0.2*W", "M0=500&W0=10&populations=M,W",
     "degenerate"},
    {"x'=x*(1-x)-if(x>0,3,0)", "x0=1&populations=x", "degenerate"},
    {"x'=x*(1-sqrt(x));y'=x*y-y", "x0=1&y0=1", "saddle"},
    {"x'=x-x^1.5*y;y'=x^1.5*y-y", "x0=1&y0=2", "saddle"},
};

START_TEST(only_a_point_with_a_linearisation_has_its_kind) {
  ck_assert_str_eq(string_at(analyse(ORIGINS[_i].equations, ORIGINS[_i].rest), "equilibria.0.kind"),
                   ORIGINS[_i].kind);
}

/* Where x > 0.1 the predators rest at x = 0.1 + m, whose sum is rounded one way or the other. */
START_TEST(a_switch_between_constants_hides_no_equilibrium) {
  for (int k = 1; k <= 40; k++) {
    const double m = 0.57252708 / sqrt(k);
    const cJSON *json =
        analyse(text_of("x'=x*(2-x-y);y'=-0.1*y+if(x>0.1,-%.17g*y,0)+x*y", m), "x0=1&y0=1");
    assert_contains(states_of(json), text_of("%g,%g ", 0.1 + m, 1.9 - m));
  }
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, every_equilibrium_of_the_region_is_listed, LISTS);
  tcase_add_loop_test(tests, a_large_community_keeps_its_stable_equilibrium, 0, 2);
  tcase_add_test(tests, a_region_applies_to_closed_forms_too);
  add_table_test(tests, a_line_of_equilibria_is_a_warning_and_no_list, LINES);
  add_table_test(tests, the_behavior_does_not_depend_on_the_scale_of_the_start, FATES);
  tcase_add_test(tests, a_cycle_has_its_period_and_means);
  tcase_add_test(tests, turns_that_grow_longer_or_smaller_are_no_cycle);
  tcase_add_test(tests, a_center_that_is_a_weak_focus_says_which_way_it_spirals);
  tcase_add_loop_test(tests, a_typed_model_has_the_equilibria_of_its_closed_form, 0, 6);
  add_table_test(tests, only_a_point_with_a_linearisation_has_its_kind, ORIGINS);
  tcase_add_test(tests, a_switch_between_constants_hides_no_equilibrium);
}
