/* The methods, the ways a run ends, and events. */
#include "client.h"

static cJSON *solve(const char *query) { return get_json("/v1/trajectory?%s", query); }

#define ROBERTSON                                                                                  \
  "equations=a'=-0.04*a%2B1e4*b*c;b'=0.04*a-1e4*b*c-3e7*b^2;c'=3e7*b^2&a0=1&b0=0&c0=0&t1=1e5"
#define VAN_DER_POL "equations=x'=y;y'=1000*(1-x^2)*y-x&x0=2&y0=0&t1=3000"
#define CRASH "alpha=2&beta=0.5&gamma=0.6&delta=0.2&prey0=50&predator0=20&t1=100&extinction=1"

/* Burkardt's output, two other implementations of MATLAB's step control, SciPy's Radau at
 * rtol=1e-12, and closed forms. */
static const struct {
  const char *query, *path;
  double value, tolerance;
} FIGURES[] = {
    {"method=euler", "series.prey.-1", 2305.4650736957346, 0},
    {"method=euler", "series.predator.-1", 95.521918051834405, 0},
    {"method=euler&steps=10000", "series.prey.-1", 3902.7518120338163, 0},
    {"method=euler&steps=10000", "series.predator.-1", 104.796792196871, 0},
    {"method=ode23", "stats.steps", 125, 0},
    {"method=ode23", "stats.rejected", 6, 0},
    {"method=ode23", "stats.evaluations", 394, 0},
    {"method=ode23", "series.prey.-1", 4065.772665, 2e-10},
    {"method=ode23", "series.predator.-1", 109.301690, 5e-9},
    {"method=ode45", "stats.steps", 38, 0},
    {"method=ode45", "stats.rejected", 7, 0},
    {"method=ode45", "stats.evaluations", 271, 0},
    {"method=ode45&output=solver", "series.prey.38", 4237.979713, 2e-10},
    {"method=ode45", "series.predator.-1", 110.296435, 5e-9},
    {"model=generalized&r=1,2&A=0,-3;-4,0&x0=10,10&t1=10&method=ode45", "stats.steps", 56871, 1e-3},
    {"predator0=0", "series.prey.-1", 5000 * 22026.465794806718, 1e-8},
    {"predator0=0", "series.predator.-1", 0, 0},
    {"prey0=0", "series.predator.-1", 1.9287498479639178e-20, 1e-8},
    {"beta=0&delta=0&t1=-1", "series.predator.-1", 100 * 22026.465794806718, 1e-8},
    {"alpha=0&beta=0&gamma=0&delta=0", "series.prey.-1", 5000, 0},
    {"predator0=2000&t1=1e6", "series.prey.-1", 5000, 0},
    {"predator0=2000&method=symplectic", "series.predator.-1", 2000, 0},
    {"t0=0.1&t1=0.7&steps=3", "t.-1", 0.7, 0},
    {"steps=10&every=4", "t.2", 4, 0},
    {"t0=0&times=0.625,5", "series.predator.0", 7402.090195956176, 1e-8},
    {"digits=3", "series.prey.-1", 4090, 0},
    {"invariant=true", "invariant.-1", 10.1 - 85.17193191416238 - 9.210340371976184, 1e-9},
    {CRASH, "events.0.t", 0.26144143, 2e-8},
    {CRASH, "series.prey.-1", 0, 0},
    {CRASH "&method=rk4&steps=10000", "events.0.t", 0.26144143, 1e-4},
    {CRASH "&method=stiff", "series.prey.-1", 0, 0},
    {"stop=prey<1725.2", "series.prey.-1", 1725.2, 0},
    {"stop=prey<1725.1", "t.-1", 5, 0},
    {"stop=prey>1", "t.-1", 0, 0},
    {"peaks=true", "events.0.state.prey", 10978.016641, 1e-9},
    {"equations=x'=sqrt(t)&x0=0&t1=4", "series.x.-1", 16.0 / 3, 1e-8},
    {"equations=x'=max(0,t-1)&x0=0", "series.x.-1", 8, 1e-8},
    {ROBERTSON, "series.a.-1", 0.01786592114212929, 1e-7},
    {ROBERTSON "&method=stiff&rtol=1e-8&atol=1e-14", "series.a.-1", 0.01786592114212929, 1e-7},
    {VAN_DER_POL, "series.x.-1", -1.5106069367597081, 1e-8},
    {VAN_DER_POL "&method=stiff&rtol=1e-8&atol=1e-10", "series.x.-1", -1.5106069367597081, 1e-6},
};

START_TEST(runs_match_their_references) {
  assert_relative(number_at(solve(FIGURES[_i].query), FIGURES[_i].path), FIGURES[_i].value,
                  FIGURES[_i].tolerance);
}

START_TEST(euler_matches_burkardts_files_bit_for_bit) {
  const int steps = (int[]){100, 1000, 10000}[_i];
  const char *theirs = read_outside_file(text_of("trf_%d.txt", steps), NULL);
  if (!theirs) return;
  const reply ours = get("/v1/trajectory?method=euler&steps=%d&format=txt", steps);
  ck_assert_uint_eq(ours.size, 79 * (size_t)(steps == 100 ? 86 : steps + 1));
  for (size_t at = 26; at < ours.size; at += 79) /* his times are a running sum */
    if (memcmp(ours.body + at, theirs + at, 53) != 0) ck_abort_msg("row %zu differs", at / 79);
}

static const struct {
  const char *query, *status, *code, *phrase;
  double t;
} ENDINGS[] = {
    {"method=euler&steps=100", "diverged", "diverged", "steps=1000", 4.25},
    {"method=euler&steps=100", "diverged", "negative_population", "prey", 76 * 0.05},
    {"predator0=0&t1=400", "diverged", "diverged", "without bound", 350.6327598509839},
    {"equations=x'=x^2&x0=1", "diverged", "diverged", "without bound", 1},
    {"equations=x'=1%2Bx^2&x0=0", "diverged", "diverged", "without bound", M_PI / 2},
    {"equations=x'=-1;y'=log(x)&x0=1&y0=0", "failed", "undefined", "logarithm of", 1},
    {"equations=x'=log(x)&x0=-1", "failed", "undefined", "logarithm of a negative", 0},
    {"equations=x'=sqrt(2-t)&x0=0", "failed", "undefined", "square root of a negative", 2},
    {"equations=x'=-1/x&x0=1", "failed", "step_too_small", "singularity", 0.5},
    {"equations=x'=x^2&x0=1&steps=1&method=implicit-midpoint", "failed", "no_convergence",
     "implicit", 0},
};

START_TEST(endings_are_explained) {
  const reply r = get("/v1/trajectory?%s", ENDINGS[_i].query);
  ck_assert_str_eq(string_at(r.json, "status"), ENDINGS[_i].status);
  ck_assert_pstr_eq(header_of(&r, "Predprey-Status"), ENDINGS[_i].status);
  assert_contains(header_of(&r, "Predprey-Warnings"), ENDINGS[_i].code);
  const cJSON *warning = warning_of(r.json, ENDINGS[_i].code);
  assert_contains(string_at(warning, "message"), ENDINGS[_i].phrase);
  assert_relative(number_at(warning, "t"), ENDINGS[_i].t, 1e-8);
  ck_assert(_i < 2 ? size_at(r.json, "t") == 86 : number_at(r.json, "stats.evaluations") < 50000);
}

START_TEST(symplectic_does_not_drift_in_50000_cycles) {
  const cJSON *json =
      solve("method=symplectic&t1=85100&steps=4000000&every=101&invariant=true&check=false");
  const double *invariant = numbers_at(json, "invariant");
  const int rows = size_at(json, "invariant");
  double worst[2] = {0, 0};
  for (int row = 0; row < rows; row++)
    worst[2 * row / rows] = fmax(worst[2 * row / rows], fabs(invariant[row] - invariant[0]));
  ck_assert_double_lt(worst[0], 0.05);
  assert_relative(worst[1], worst[0], 1e-3);
}

START_TEST(a_population_below_any_double_recovers) {
  const cJSON *json =
      solve("alpha=1&beta=1&gamma=1&delta=1&prey0=2000&predator0=1&t1=2100&peaks=true");
  ck_assert_double_eq(number_at(json, "series.prey.100"), 0);
  int maxima = 0;
  for (const cJSON *e = item_at(json, "events")->child; e; e = e->next)
    maxima += fabs(number_at(e, "state.prey") - 2000) < 1e-5;
  ck_assert_int_eq(maxima, 1);
}

START_TEST(every_method_overflows_cleanly) {
  const cJSON *json =
      solve(text_of("predator0=0&t1=400&steps=4000&method=%s",
                    string_at(get_json("/v1/methods"), text_of("methods.%d.name", _i))));
  ck_assert_str_eq(string_at(json, "status"), "diverged");
  ck_assert_ptr_null(warning_of(json, "negative_population"));
  ck_assert_double_gt(number_at(json, "series.prey.-1"), 1e290);
}

START_TEST(stiffness_and_chaos_are_noticed) {
  ck_assert_double_lt(number_at(solve("model=rosenzweig-macarthur&r=1e6&K=3"), "stats.evaluations"),
                      100000);
  const cJSON *forced = solve("equations=x'=-1000*(x-cos(t))&x0=0&t1=100");
  ck_assert_double_lt(number_at(forced, "stats.evaluations"), 100000);
  assert_relative(number_at(forced, "series.x.-1"), (1e6 * cos(100) + 1e3 * sin(100)) / (1e6 + 1),
                  1e-8);
  /* Errors grow by e in about 90 time units, so rounding reaches 1e-8 after 1000 to 4000. */
  const double t =
      number_at(warning_of(solve("model=hastings-powell&t1=20000"), "inaccurate"), "t");
  ck_assert(t > 1000 && t < 4000);
}

START_TEST(the_pasted_block_is_burkardts_problem) {
  const cJSON *json =
      solve(text_of("method=euler&equations=%s",
                    escaped("PREY(0) = 5000\r\nPRED(0) =  100\n d PREY / dT =    2 * PREY(T) - "
                            "0.001 * PREY(T) * PRED(T)\n"
                            "d PRED / dT = - 10 * PRED(T) + 0.002 * PREY(T) * PRED(T)\n")));
  ck_assert_double_eq(number_at(json, "series.PREY.-1"), 2305.4650736957346);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, runs_match_their_references, FIGURES);
  tcase_add_loop_test(tests, euler_matches_burkardts_files_bit_for_bit, 0, 3);
  add_table_test(tests, endings_are_explained, ENDINGS);
  tcase_add_test(tests, symplectic_does_not_drift_in_50000_cycles);
  tcase_add_test(tests, a_population_below_any_double_recovers);
  tcase_add_loop_test(tests, every_method_overflows_cleanly, 0, 8);
  tcase_add_test(tests, stiffness_and_chaos_are_noticed);
  tcase_add_test(tests, the_pasted_block_is_burkardts_problem);
}
