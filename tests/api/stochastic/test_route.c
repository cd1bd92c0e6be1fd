/* /v1/stochastic: its events, its replies, its errors and its limits. */
#include "pattern.h"
#include "wire.h"

#include <predprey/context.h>

#include <libxml/parser.h>
#include <unistd.h>

#define ROUTE "/v1/stochastic?"
#define FEW ROUTE "alpha=1&beta=0.1&gamma=1&delta=0.1&prey0=15&predator0=6"

static reply typed(const char *equations, const char *rest) {
  return get(ROUTE "equations=%s&%s", escaped(equations), rest);
}

static const cJSON *simulated(const char *equations, const char *rest) {
  const reply r = typed(equations, rest);
  ck_assert_msg(r.status == 200, "%.900s", r.body);
  return r.json;
}

/* "x+1 y-1: rate; ..." */
static const char *list_events(const cJSON *json) {
  const char *list = "";
  for (const cJSON *r = item_at(json, "reactions")->child; r; r = r->next) {
    for (const cJSON *c = item_at(r, "change")->child; c; c = c->next)
      list = text_of("%s%s%+g%s", list, c->string, c->valuedouble, c->next ? " " : "");
    list = text_of("%s: %s%s", list, string_at(r, "rate"), r->next ? "; " : "");
  }
  return list;
}

static const char *const EVENTS[][2] = {
    {"x' = (b - d)*x; b = 1; d = 2", "x+1: b*x; x-1: d*x"},
    {"x' = a*x; a = -2", "x-1: -a*x"},
    {"x' = -2*x + a*x; a = 0", "x-1: 2*x"},
    {"x' = (1 - x)*(2 + x)/(3 + x)",
     "x+1: 2/(3 + x); x+1: x/(3 + x); x-1: x*2/(3 + x); x-1: x*x/(3 + x)"},
    {"x' = if(t < 5, 2*x, -x)", "x+1: if(t < 5, 2*x, 0); x-1: if(t < 5, 0, x)"},
    {"x' = x*(2 + sin(t) - x)", "x+1: x*(2 + sin(t)); x-1: x*x"},
    {"x' = 3*x - 2*x + sin(t)*x", "x+1: 3*x + sin(t)*x; x-1: 2*x"},
    {"x' = (b - d + sin(t))*x; b = 0.5; d = 2", "x+1: b*x; x-1: (d - sin(t))*x"},
    {"x' = x*(1 - d); d = 0.9", "x+1: x; x-1: x*d"},
    {"x' = (1 - p)*b - x*(1 - p)*x; p = 0.9; b = 20", "x+1: (1 - p)*b; x-1: x*(1 - p)*x"},
    {"x' = x*(1 - x/(1 + x))", "x+1: x; x-1: x*x/(1 + x)"},
    {"x' = 2*(1 - (t > 1))", "x+1: 2*(1 - (1 < t))"},
    {"x' = 1 - 1e4*(t > 3.001)*(t < 3.0011)", "x+1: 1; x-1: 10000*(3.001 < t)*(t < 3.0011)"},
    {"x' = -3*(1 - exp(-x))", "x-1: 3*(1 - exp(-x))"},
    {"x' = -(x - 2)^2*x", "x-1: (x - 2)*(x - 2)*x"},
    {"x' = mod(t, 2) - interp(t, [0, 1], [2, 1])*x",
     "x+1: mod(t, 2); x-1: interp(t, [0, 1], [2, 1])*x"},
    {"x' = max(0, 3 - x) - x^1.5/(2*pi*t + 1)^2.5",
     "x+1: max(0, 3 - x); x-1: x^1.5/(6.283185307179586*t + 1)^2.5"},
    {"2 x -> y : k * x*(x-1) # pairs\ny' = -y; k = 1; y(0) = 0", "x-2 y+1: k * x*(x-1); y-1: y"},
};

START_TEST(each_term_is_an_event) {
  ck_assert_str_eq(list_events(simulated(EVENTS[_i][0], "x0=3&runs=2")), EVENTS[_i][1]);
}

START_TEST(named_models_have_events_too) {
  assert_contains(list_events(get_json(ROUTE "model=logistic&t1=0.001")),
                  "prey+1: alpha*prey; prey-1: alpha*prey*prey/K; prey-1: beta*prey*predator; ");
  ck_assert_str_eq(list_events(get_json(ROUTE "model=generalized&r=1,0&A=-1,0;0,0&x0=1,1")),
                   "x1+1: x1*r1; x1-1: -x1*A1_1*x1");
  const cJSON *models = item_at(get_json("/v1/models"), "models");
  for (int k = 0; k < 6; k++)
    get_json(ROUTE "model=%s&t1=0.5&runs=3", string_at(cJSON_GetArrayItem(models, k), "name"));
}

static const struct {
  const char *equations, *rest;
  int status;
  const char *parameter, *phrase;
} FAULTS[] = {
    {"x' = sin(t)*x", "x0=5", 422, "equations", "The term sin(t)*x in the rate of x has no fixed"},
    {"x' = -x*log(x/9)", "x0=5", 422, "equations",
     "0 -> x : max(0, -(x*log(x/9))); x -> 0 : max(0, x*log(x/9))"},
    {"x -> 2 x : x*(1 - x/7.5)", "x0=5", 422, "equations",
     "x = 8, the rate x*(1 - x/7.5) is negative"},
    {"x -> 2 x : 0.01*x*(1 - 1e4*(30 < t < 30.01))", "x0=10&t1=365&runs=1", 422, "equations",
     "is negative"},
    {"x' = 0.01*x*cos(3*exp(-1e4*(t - 30)^2))", "x0=10&t1=365&runs=1", 422, "equations",
     "no fixed sign"},
    {"0 -> x : 2 - t", "x0=0", 422, "equations", "the rate 2 - t is negative"},
    {"0 -> x : 1e9*(2 - t)", "x0=0", 422, "equations", "is negative"},
    {"x' = 1/x", "x0=0", 422, "equations", "the rate 1/x meets a division by zero"},
    {"x' = sqrt(2.5 - x)", "x0=0", 422, "equations", "the square root of a negative number"},
    {"x -> 1.5 x : x", "x0=1", 400, "equations", "whole animals"},
    {"x' = 0; at t = 1: x = log(x)", "x0=0", 422, "equations",
     "jump of line 1 meets the logarithm"},
    {"x' = 1; when x > 3: x = 0; when x < 1: x = 5", "x0=1", 422, "equations", "without end"},
    {"x' = (1 + x)^2*«12:(@ - x)*»x", "x0=1", 422, "equations", "more than 2048 terms"},
    {"x' = x", "x0=1e300&size=1e10", 400, "x0", "is over 1e308 animals"},
    {"x' = x", "x0=-1", 400, "x0", "from 0 to 1e150 animals"},
    {"x' = x", "x0=1&t1=-1", 400, "t1", "backwards"},
    {"x' = x", "x0=1&times=1,2&steps=3", 400, "times", "exclude one another"},
    {"x' = x", "x0=1&times=2,1,3", 400, "times", "increasing"},
    {"x' = x", "x0=1&method=rk4", 400, "method", "auto, exact"},
    {"x' = size*x", "x0=1&size=2", 400, "size", "a parameter of this route"},
};

START_TEST(what_cannot_be_simulated_is_told_why) {
  assert_problem(typed(expand(FAULTS[_i].equations, 0), FAULTS[_i].rest), FAULTS[_i].status,
                 FAULTS[_i].parameter, FAULTS[_i].phrase);
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

START_TEST(the_statistics_are_those_of_the_runs) {
  static const int COUNTS[] = {2, 3, 8, 41, 150};
  const int runs = COUNTS[_i];
  const cJSON *json = get_json(FEW "&t1=12&steps=6&size=2&runs=%d&paths=1000", runs);
  ck_assert_int_eq(size_at(json, "paths"), runs);
  for (int row = 1; row <= 6; row++) {
#define AT(field) number_at(json, text_of("%s.prey.%d", field, row))
    double values[150];
    double mean = 0;
    double squares = 0;
    double zeros = 0;
    for (int k = 0; k < runs; k++) {
      values[k] = AT(text_of("paths.%d", k));
      ck_assert(values[k] >= 0 && 2 * values[k] == floor(2 * values[k]));
      mean += values[k] / runs;
      zeros += values[k] == 0;
    }
    for (int k = 0; k < runs; k++) squares += pow(values[k] - mean, 2);
    assert_relative(AT("mean"), mean, 1e-12);
    assert_relative(AT("sd"), sqrt(squares / (runs - 1)), 1e-12);
    assert_relative(AT("standard_errors.mean"), fmax(AT("sd") / sqrt(runs), 0.5 / runs), 1e-12);
    ck_assert(AT("extinct") == zeros / runs);
    qsort(values, (size_t)runs, sizeof *values, ascending);
    ck_assert_int_eq(cJSON_GetArraySize(item_at(json, "quantiles")), 5);
    for (const cJSON *level = item_at(json, "quantiles")->child; level; level = level->next) {
      const double place = strtod(level->string, NULL) * (runs - 1);
      const double *low = values + (int)place;
      assert_relative(numbers_at(level, "prey")[row], *low + fmod(place, 1) * (low[1] - *low),
                      1e-12);
    }
  }
}

START_TEST(no_extinction_is_not_certainty) {
  const cJSON *json = simulated("x' = x", "x0=1&t1=1&runs=96");
  ck_assert(number_at(json, "extinct.x.-1") == 0);
  assert_relative(number_at(json, "standard_errors.extinct.x.-1"), sqrt(0.02 * 0.98 / 100), 1e-12);
}

START_TEST(starts_are_rounded_with_a_warning) {
  const cJSON *json = simulated("x' = 0; y' = 0", "x0=0.26&y0=0.3&size=10");
  ck_assert(number_at(json, "initial.x") == 0.3 && number_at(json, "mean.x.-1") == 0.3);
  assert_contains(string_at(warning_of(json, "rounded_start"), "message"), "x0 from 2.6 to 3.");
  ck_assert_int_eq(size_at(simulated("x' = 0", "x0=0.07&size=100"), "warnings"), 0);
}

START_TEST(no_count_goes_negative) {
  static const char *const CASES[][2] = {{"x' = -3", "x0=4&t1=50"},
                                         {"x' = -3 - sin(t)^2", "x0=4&t1=50"},
                                         {"x' = -1e9", "x0=1e9"},
                                         {"3 x -> 0 : 1e7", "x0=6e6"}};
  const cJSON *json = simulated(CASES[_i][0], text_of("%s&runs=5", CASES[_i][1]));
  ck_assert(number_at(json, "extinct.x.-1") == 1 && warning_of(json, "held_at_zero"));
  ck_assert(number_at(json, "stats.events") ==
            5 * number_at(json, "initial.x") / (_i == 3 ? 3 : 1));
}

START_TEST(an_undefined_rate_of_no_animals_is_none) {
  const cJSON *json = get_json(ROUTE "model=holling-tanner&prey0=0.1&predator0=1e9&runs=3");
  ck_assert(number_at(json, "mean.predator.0") == 1e9 && number_at(json, "mean.predator.1") == 0);
  json = simulated("x' = -x*y/(x + y); y' = x*y/(x + y); z' = -z", "x0=0&y0=0&z0=9&t1=50");
  ck_assert(number_at(json, "stats.events") == 900 && number_at(json, "extinct.y.-1") == 1);
}

START_TEST(a_row_at_a_jump_has_the_values_after_it) {
  const char *equations = text_of("x' = 0; y' = %s; every 0.1 from 0: x = x + 1; "
                                  "when x > 3.5: y = x, x = y + x",
                                  _i ? "step(t - 9)" : "0");
  const double *x = numbers_at(simulated(equations, "x0=0&y0=10&t1=0.6&steps=6"), "mean.x");
  for (int row = 0; row <= 6; row++) ck_assert_double_eq(x[row], row + (row < 3 ? 1 : 11));
}

START_TEST(a_late_start_changes_nothing) {
  const cJSON *early = get_json(FEW "&t1=8&steps=4");
  const cJSON *late = get_json(FEW "&t0=1e15&t1=1000000000000008&steps=4");
  ck_assert(cJSON_Compare(item_at(early, "mean"), item_at(late, "mean"), true));
}

START_TEST(an_explosion_leaps_and_is_kept) {
  const cJSON *json = get_json(FEW "&t1=40&runs=%d", SANITIZED ? 12 : 200);
  ck_assert(warning_of(json, "approximate") && number_at(json, "mean.prey.-1") > 1e12);
  /* The master equation has the prey gone from 37% of runs by t = 6. */
  ck_assert_double_gt(number_at(json, "extinct.prey.-1"), 0.3);
  assert_problem(get(FEW "&t1=40&runs=200&method=exact"), 422, NULL, "method=auto");
}

START_TEST(a_count_past_all_bounds_leaves_the_risks_known) {
  const cJSON *json = simulated("x' = x^2; y' = x*y - y; z' = 1", "x0=1e6&y0=0&z0=5&runs=2");
  ck_assert_str_eq(string_at(json, "status"), "diverged");
  assert_relative(number_at(warning_of(json, "diverged"), "t"), 1e-6, 0.01);
  ck_assert(number_at(json, "extinct.x.-1") == 0 && number_at(json, "extinct.y.-1") == 1);
  ck_assert(cJSON_IsNull(item_at(json, "mean.x.-1")) &&
            cJSON_IsNull(item_at(json, "extinct.z.-1")));
}

/* Plain events; leaps; thinning, with jumps and a guard; and rates with functions. */
static const char *const KINDS[] = {
    FEW "&t1=6",
    ROUTE "equations=x'=x;y'=-x*y/1e8&x0=1e7&y0=9&t1=3",
    ROUTE "equations=x'=(2-sin(t))*x-9;every%201:x=x/3;when%20x>30:x=x/2&x0=9&t1=3",
    ROUTE "equations=x'=x-y*(1-exp(-x))-2;y'=sqrt(x)-y;at%20t=1:y=y/3&x0=3&y0=1&size=3&t1=2",
};

START_TEST(bytes_do_not_depend_on_instructions_or_threads) {
  const char *expected = get("%s&runs=50", KINDS[_i]).body;
  ck_assert(strcmp(strstr(get("%s&runs=50&seed=2", KINDS[_i]).body, "\"paths"),
                   strstr(expected, "\"paths")) != 0);
  for (pp_isa isa = PP_ISA_PORTABLE; isa <= pp_isa_best(); isa++) {
    current =
        service_start(text_of("--vector %s --workers %d", pp_isa_name(isa), 1 + 2 * (int)isa));
    ck_assert(strcmp(get("%s&runs=50", KINDS[_i]).body, expected) == 0);
    service_stop(&current);
  }
}

/* The most runs here do not fit one ledger, so each is put down and taken up again. */
START_TEST(a_run_is_the_same_however_many_there_are) {
  const int steps = !SANITIZED ? 6000 : _i == 0 ? 3000 : 30;
  const cJSON *many = item_at(get_json("%s&steps=%d&runs=200&paths=20", KINDS[_i], steps), "paths");
  for (int runs = 1; runs <= 20; runs += 19) {
    const cJSON *few =
        item_at(get_json("%s&steps=%d&runs=%d&paths=20", KINDS[_i], steps, runs), "paths");
    for (int k = 0; k < runs; k++)
      ck_assert(cJSON_Compare(cJSON_GetArrayItem(few, k), cJSON_GetArrayItem(many, k), true));
  }
}

START_TEST(auto_is_exact_until_it_leaps) {
  ck_assert_str_eq(strstr(get(FEW "&steps=5").body, "\"runs"),
                   strstr(get(FEW "&steps=5&method=exact").body, "\"runs"));
}

/* With many paths a row is longer than one read of the body. */
START_TEST(the_table_has_the_same_numbers) {
  const char *target = text_of(FEW "&steps=100&runs=300&paths=%d", _i ? 300 : 1);
  const cJSON *json = get_json("%s", target);
  char *table = get("%s&format=csv", target).body;
  assert_contains(table, "t,mean_prey,mean_predator,sd_prey,sd_predator,extinct_prey,");
  assert_contains(table, ",q95_predator,se_mean_prey,se_mean_predator,se_extinct_prey,");
  for (int row = 0; row <= 100; row++) {
    table = strchr(table, '\n');
    double cells[621];
    const int count = _i ? 621 : 23;
    for (int k = 0; k < count; k++) cells[k] = strtod(table + 1, &table);
    ck_assert(*table == '\n' && cells[0] == numbers_at(json, "t")[row]);
    ck_assert(cells[4] == numbers_at(json, "sd.predator")[row]);
    ck_assert(cells[count - 1] == numbers_at(json, "paths.-1.predator")[row]);
  }
  ck_assert_str_eq(table, "\n");
}

static const char *const PICTURES[][2] = {
    /* Wilson's interval for 0 of 100 ends at 3.7%. */
    {ROUTE "equations=x'=x&x0=1&t1=2", "x is extinct at t = 2: 0% (95% interval 0% to 3.7%)"},
    {ROUTE "equations=x'=-x&x0=1&t1=50", "100% (95% interval 96% to 100%)"},
    {FEW "&t0=0&times=3&paths=0&runs=1&yscale=log&width=200&height=200", "at t = 3"},
    {ROUTE "equations=x'=x^2;y'=1&x0=1e6&y0=0&runs=2", "y is extinct at t = 5: unknown"},
    {ROUTE "model=generalized&r=1,1&A=0,0;0,0&x0=1,0&species=a,%3Cb&show=%3Cb",
     "Risk that &#60;b is"},
};

START_TEST(the_picture_states_the_risk) {
  const reply r = get("%s&format=svg", PICTURES[_i][0]);
  assert_contains(r.body, PICTURES[_i][1]);
  ck_assert(!strstr(r.body, "null") && !strstr(r.body, "nan"));
  xmlDoc *document = xmlReadMemory(r.body, (int)r.size, NULL, NULL, XML_PARSE_NONET);
  ck_assert_ptr_nonnull(document);
  xmlFreeDoc(document);
}

START_TEST(too_much_work_is_refused_with_the_runs_that_fit) {
  current = service_start("--max-stochastic-evaluations 2e6");
  const reply r = get(ROUTE "t1=0.3&runs=1000");
  assert_problem(r, 422, NULL, "would pass the work limit of 2000000");
  const long fitting = strtol(strstr(r.body, "runs=") + 5, NULL, 10);
  get_json(ROUTE "t1=0.3&runs=%ld", fitting);
  assert_problem(get(ROUTE "t1=0.3&runs=%ld", 2 * fitting), 422, NULL, "work limit");
  service_stop(&current);
}

/* The rows of all these runs would take 32 MB. */
START_TEST(memory_follows_the_reply) {
  current = service_start("--max-memory 28MiB --max-connections 8 --max-seconds 100");
  get_json(ROUTE "equations=x'=1&x0=0&runs=4000&steps=1000");
  service_stop(&current);
}

START_TEST(endless_runs_starve_no_one_and_end_with_their_client) {
  current = service_start("--workers 2 --max-stochastic-evaluations 1e15" NO_LIMITS);
  const int client = wire_get(_i ? ROUTE "equations=x'=9-x&x0=9&t1=1e9"
                                 : ROUTE "equations=x'=9-x*sin(t)^2&x0=9&t1=1e8");
  await_metric("workers_busy", 1);
  usleep(100000);
  get_json("/v1/trajectory");
  get_json(FEW "&runs=3&steps=3");
  close(client);
  await_metric("workers_busy", 0);
  service_stop(&current);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, each_term_is_an_event, EVENTS);
  tcase_add_test(tests, named_models_have_events_too);
  add_table_test(tests, what_cannot_be_simulated_is_told_why, FAULTS);
  tcase_add_loop_test(tests, the_statistics_are_those_of_the_runs, 0, 5);
  tcase_add_test(tests, no_extinction_is_not_certainty);
  tcase_add_test(tests, starts_are_rounded_with_a_warning);
  tcase_add_loop_test(tests, no_count_goes_negative, 0, 4);
  tcase_add_test(tests, an_undefined_rate_of_no_animals_is_none);
  tcase_add_loop_test(tests, a_row_at_a_jump_has_the_values_after_it, 0, 2);
  tcase_add_test(tests, a_late_start_changes_nothing);
  tcase_add_test(tests, an_explosion_leaps_and_is_kept);
  tcase_add_test(tests, a_count_past_all_bounds_leaves_the_risks_known);
  add_table_test(tests, bytes_do_not_depend_on_instructions_or_threads, KINDS);
  add_table_test(tests, a_run_is_the_same_however_many_there_are, KINDS);
  tcase_add_test(tests, auto_is_exact_until_it_leaps);
  tcase_add_loop_test(tests, the_table_has_the_same_numbers, 0, 2);
  add_table_test(tests, the_picture_states_the_risk, PICTURES);
  tcase_add_test(tests, too_much_work_is_refused_with_the_runs_that_fit);
  tcase_add_test(tests, memory_follows_the_reply);
  tcase_add_loop_test(tests, endless_runs_starve_no_one_and_end_with_their_client, 0, 2);
}
