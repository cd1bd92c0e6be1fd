/* A reply must not depend on what does not matter: the origin of time, the units, the order of
 * terms and statements, the names, or the place of a patch. These tests need no reference values.
 *
 * PROPERTY_SEED and PROPERTY_ROUNDS choose other food webs, and more of them. */
#include "client.h"
#include "food_web.h"

/* Two spellings differ by the rounding of their numbers, which no estimate can know of. A time of
 * 5,000 is rounded by 1e-12, and these webs amplify that by up to a thousand. */
#define ROUNDED_INPUT 1e-9

typedef struct {
  food_web web;
  spelling other;
  const cJSON *plain, *changed;
} comparison;

static long setting(const char *name, long usual) {
  const char *text = getenv(name);
  return text ? strtol(text, NULL, 10) : usual;
}

static uint64_t seed_of(int round) {
  return (uint64_t)setting("PROPERTY_SEED", 1) << 32 | (uint64_t)round;
}

static const char *describe(const comparison *c) {
  const double t0 = c->other.periods_before * c->web.period * c->other.time_unit;
  return text_of("With a change of %s, from t0 = %.17g for a span of %.17g:\n%s", c->other.what, t0,
                 c->web.span * c->other.time_unit, web_equations(&c->web, &c->other));
}

static void assert_same(const comparison *c, const char *what, double plain, double changed,
                        double allowed) {
  if (!(fabs(changed - plain) <= allowed))
    ck_abort_msg("%s is %.17g, then %.17g; %g is allowed. %s", what, plain, changed, allowed,
                 describe(c));
}

static void assert_same_text(const comparison *c, const char *path) {
  const char *plain = string_at(c->plain, path);
  const char *changed = string_at(c->changed, path);
  if (strcmp(plain, changed) != 0)
    ck_abort_msg("%s is %s, then %s. %s", path, plain, changed, describe(c));
}

/* None of these webs is hard enough to excuse a warning. */
static double both_estimates(const comparison *c) {
  for (const cJSON **reply = (const cJSON *[]){c->plain, c->changed, NULL}; *reply; reply++)
    if (size_at(*reply, "warnings"))
      ck_abort_msg("%s %s", string_at(*reply, "warnings.0.message"), describe(c));
  return number_at(c->plain, "error_estimate") + number_at(c->changed, "error_estimate");
}

/* Each species' list under this field, relative to each of its values. */
static void assert_same_lists(const comparison *c, const char *field) {
  const double allowed = both_estimates(c) + ROUNDED_INPUT;
  for (size_t x = 0; x < c->web.species; x++) {
    const char *path = text_of("%s.%s", field, PLAIN_SPELLING.names[x]);
    const double *plain = numbers_at(c->plain, path);
    const double *changed = numbers_at(c->changed, text_of("%s.%s", field, c->other.names[x]));
    for (int k = 0; k < size_at(c->plain, path); k++)
      assert_same(c, path, plain[k], changed[k] / c->other.units[x], allowed * fabs(plain[k]));
  }
}

static void compare_spellings(int round, int webs, unsigned features, const char *route,
                              void (*compare)(const comparison *c)) {
  uint64_t seed = seed_of(round);
  for (int k = 0; k < webs; k++) {
    comparison c = {random_food_web(&seed, features)};
    c.plain = get_json("%s&%s", route, web_query(&c.web, &PLAIN_SPELLING));
    for (int change = SHIFTED; change <= RENAMED; change++) {
      c.other = random_spelling(&seed, change);
      c.changed = get_json("%s&%s", route, web_query(&c.web, &c.other));
      compare(&c);
    }
  }
}

static void compare_trajectories(const comparison *c) { assert_same_lists(c, "series"); }

START_TEST(a_trajectory_is_the_same_however_it_is_written) {
  compare_spellings(_i, 60, SEASONS | THRESHOLDS | JUMPS, "/v1/trajectory?steps=20",
                    compare_trajectories);
}

START_TEST(a_description_gives_the_same_run_and_an_output_its_formula) {
  uint64_t seed = seed_of(_i);
  for (int k = 0; k < 40; k++) {
    comparison c = {random_food_web(&seed, SEASONS | THRESHOLDS | JUMPS), PLAIN_SPELLING};
    const char *x = PLAIN_SPELLING.names[0];
    const char *query = text_of("/v1/trajectory?steps=20&t1=%.17g", c.web.span);
    const char *text = web_equations(&c.web, &PLAIN_SPELLING);
    const cJSON *read = get_json("/v1/describe?equations=%s",
                                 escaped(text_of("%s; half(u) = 0.5u; own = 4half(%s)", text, x)));
    c.plain = get_json("%s&equations=%s", query, escaped(text));
    c.changed =
        get_json("%s&outputs=own&equations=%s", query, escaped(string_at(read, "equations")));
    assert_same_lists(&c, "series");
    assert_same(&c, "the output", 2 * number_at(c.changed, text_of("series.%s.-1", x)),
                number_at(c.changed, "outputs.own.-1"), 0);
  }
}

/* These methods promise no accuracy, but must finish and know their error. Each estimate is
 * relative to the true value, which is therefore below the larger of the two divided by 1 less
 * them. */
static void compare_rough_trajectories(const comparison *c) {
  assert_same_text(c, "status");
  if (strcmp(string_at(c->plain, "status"), "ok") != 0) ck_abort_msg("It fails. %s", describe(c));
  const double errors =
      number_at(c->plain, "error_estimate") + number_at(c->changed, "error_estimate");
  for (size_t x = 0; errors < 0.5 && x < c->web.species; x++) {
    const double plain = number_at(c->plain, text_of("series.%s.-1", PLAIN_SPELLING.names[x]));
    const double changed = number_at(c->changed, text_of("series.%s.-1", c->other.names[x]));
    assert_same(c, "the last value", plain, changed / c->other.units[x],
                (errors + ROUNDED_INPUT) * fabs(plain) / (1 - errors));
  }
}

START_TEST(the_other_adaptive_methods_differ_within_their_estimates) {
  static const char *const METHODS[] = {"stiff", "ode23", "ode45"};
  for (size_t k = 0; k < PP_COUNT(METHODS); k++)
    compare_spellings(_i, 15, SEASONS | THRESHOLDS | JUMPS,
                      text_of("/v1/trajectory?steps=20&atol=1e-30&method=%s", METHODS[k]),
                      compare_rough_trajectories);
}

static void compare_sweeps(const comparison *c) {
  static const char *const STATISTICS[] = {"final", "min", "max", "mean"};
  for (size_t k = 0; k < PP_COUNT(STATISTICS); k++) assert_same_lists(c, STATISTICS[k]);
}

START_TEST(a_sweep_is_the_same_however_it_is_written) {
  compare_spellings(_i, 12, SEASONS | THRESHOLDS | JUMPS,
                    "/v1/sweep?vary=boost&from=0.6&to=1.7&count=6", compare_sweeps);
}

/* The largest difference between two states, against the webs' own size of about 1. */
static double distance(const comparison *c, const cJSON *plain, const cJSON *changed) {
  double most = 0;
  for (size_t x = 0; x < c->web.species; x++)
    most = fmax(most, fabs(number_at(plain, PLAIN_SPELLING.names[x]) -
                           number_at(changed, c->other.names[x]) / c->other.units[x]));
  return most;
}

static void assert_same_equilibria(const comparison *c) {
  if (!cJSON_IsTrue(item_at(c->plain, "complete")) ||
      !cJSON_IsTrue(item_at(c->changed, "complete")))
    return;
  assert_same(c, "the count of equilibria", size_at(c->plain, "equilibria"),
              size_at(c->changed, "equilibria"), 0);
  for (const cJSON *own = item_at(c->plain, "equilibria")->child; own; own = own->next) {
    const cJSON *match = item_at(c->changed, "equilibria")->child;
    while (match && distance(c, item_at(own, "state"), item_at(match, "state")) > 1e-9)
      match = match->next;
    if (!match || strcmp(string_at(own, "kind"), string_at(match, "kind")) != 0)
      ck_abort_msg("%s has no match. %s", (char *)keep(cJSON_PrintUnformatted(own)), describe(c));
  }
}

static void compare_analyses(const comparison *c) {
  assert_same_equilibria(c);
  assert_same_text(c, "behavior.kind");
  const cJSON *plain = item_at(c->plain, "behavior");
  const cJSON *changed = item_at(c->changed, "behavior");
  static const char *const STATES[] = {"state", "min", "max", "mean"};
  for (size_t k = 0; k < PP_COUNT(STATES); k++)
    if (cJSON_HasObjectItem(plain, STATES[k]))
      assert_same(c, STATES[k], 0,
                  distance(c, item_at(plain, STATES[k]), item_at(changed, STATES[k])), 1e-6);
  if (cJSON_HasObjectItem(plain, "period"))
    assert_same(c, "the period", number_at(plain, "period"),
                number_at(changed, "period") / c->other.time_unit,
                1e-6 * number_at(plain, "period"));
}

START_TEST(an_analysis_is_the_same_however_it_is_written) {
  compare_spellings(_i, 30, THRESHOLDS, "/v1/analysis?format=json", compare_analyses);
}

static const cJSON *solve_on_ring(const food_web *web, const spelling *s) {
  return get_json(
      "/v1/spatial?boundary=periodic&frames=4&rtol=0.01&xmax=%d&points=%d&diffusion=%.17g&%s",
      WEB_LENGTH, WEB_POINTS, 1 / s->time_unit, web_query(web, s));
}

/* Errors are shares of a frame's largest value, or of a tenth of the largest so far. The reply's
 * points may miss the peak of a patch, hence the factor of 2. */
static void compare_fields(const comparison *c, size_t x) {
  enum { CELLS = WEB_POINTS - 1 };
  const double *plain = numbers_at(c->plain, text_of("fields.%s", PLAIN_SPELLING.names[x]));
  const double *changed = numbers_at(c->changed, text_of("fields.%s", c->other.names[x]));
  const double allowed = 2 * both_estimates(c) + ROUNDED_INPUT;
  double greatest = 0;
  for (int frame = 0; frame <= 4; frame++, plain += WEB_POINTS, changed += WEB_POINTS) {
    double peak = 0;
    for (int k = 0; k < CELLS; k++) peak = fmax(peak, plain[k]);
    greatest = fmax(greatest, peak);
    for (int k = 0; k < CELLS; k++) {
      const int moved = (k + c->other.moved_points + CELLS) % CELLS;
      assert_same(c, "a value", plain[k],
                  changed[c->other.mirrored ? CELLS - moved : moved] / c->other.units[x],
                  allowed * fmax(peak, greatest / 10));
    }
  }
}

START_TEST(a_spatial_run_is_the_same_wherever_its_patch_is) {
  uint64_t seed = seed_of(_i);
  for (int k = 0; k < 3; k++) {
    comparison c = {random_food_web(&seed, SEASONS | PATCHES)};
    c.plain = solve_on_ring(&c.web, &PLAIN_SPELLING);
    for (int change = k % 2; change <= MIRRORED; change += 2) {
      c.other = random_spelling(&seed, change);
      c.changed = solve_on_ring(&c.web, &c.other);
      for (size_t x = 0; x < c.web.species; x++) compare_fields(&c, x);
    }
  }
}

void add_tests(TCase *tests) {
  const int rounds = (int)setting("PROPERTY_ROUNDS", 1);
  use_shared_service(tests);
  tcase_add_loop_test(tests, a_trajectory_is_the_same_however_it_is_written, 0, rounds);
  tcase_add_loop_test(tests, a_description_gives_the_same_run_and_an_output_its_formula, 0, rounds);
  tcase_add_loop_test(tests, the_other_adaptive_methods_differ_within_their_estimates, 0, rounds);
  tcase_add_loop_test(tests, a_sweep_is_the_same_however_it_is_written, 0, rounds);
  tcase_add_loop_test(tests, an_analysis_is_the_same_however_it_is_written, 0, rounds);
  tcase_add_loop_test(tests, a_spatial_run_is_the_same_wherever_its_patch_is, 0, rounds);
}
