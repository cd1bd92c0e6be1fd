/* How requests are read, and what is said of bad ones. */
#include "client.h"

#include <libxml/parser.h>

static const struct {
  const char *query, *path;
  double value;
} ACCEPTED[] = {
    {"alpha=5e3&t1=1e-3", "parameters.alpha", 5000},
    {"alpha=.5", "parameters.alpha", 0.5},
    {"alpha=2/3", "parameters.alpha", 2.0 / 3},
    {"alpha=%20+3%C2%A0", "parameters.alpha", 3},
    {"t1=%E2%88%921", "interval.1", -1},
    {"prey0=1e+3", "initial.prey", 1000},
    {"method=euler&steps=1e4", "stats.steps", 1e4},
    {"Method=RK4&steps=1000.0", "stats.evaluations", 4000},
    {"model=Logistic&k=5", "parameters.K", 5},
    {"alpha=", "parameters.alpha", 2},
    {"alpha=3&ALPHA=3.0", "parameters.alpha", 3},
    {"method=euler&dt=0.01", "stats.steps", 500},
    {"times=[1,%202]", "t.1", 2},
    {"&alpha=3%E2%80%AF%20%C2%A0&&", "parameters.alpha", 3},
    {"t0=10", "interval.1", 15},
    {"equations=T'=-k*T;k=1&T0=7&k=2", "initial.T", 7},
    {"equations=x'=-x;x(0)=K/2&K=3", "initial.x", 1.5},
    {"equations=x'=-b*x;b=2*a;a=1&x0=1&b=5", "parameters.b", 5},
};

START_TEST(numbers_and_names_are_read_as_people_write_them) {
  ck_assert_double_eq(
      number_at(get_json("/v1/trajectory?%s", ACCEPTED[_i].query), ACCEPTED[_i].path),
      ACCEPTED[_i].value);
}

static const struct {
  const char *query, *parameter, *phrase;
} REJECTED[] = {
    {"beta=0,001", "beta", "comma"},
    {"beta=nan", "beta", "not finite"},
    {"beta=inf", "beta", "not finite"},
    {"beta=0x10", "beta", "hexadecimal"},
    {"beta=5abc", "beta", "extra text"},
    {"beta=1e999", "beta", "range"},
    {"beta=1e-400", "beta", "range"},
    {"beta=1e-200/1e200", "beta", "range"},
    {"beta=1/", "beta", "no number after"},
    {"be%00ta=1", "be", "NUL"},
    {"beta=1%2", "beta", "'1%2'"},
    {"beta=%zz%2z", "beta", "'%zz%2z'"},
    {"=1", "", "no parameter ''"},
    {"check=maybe", "check", "true or false"},
    {"times=1,,2", "times", "Item 2 of times is empty"},
    {"model=nothing&invariant=true", "model", "nothing"},
    {"alpha=1&alpha=1.0&alpha=2", "alpha", "as '1' and '2'"},
    {"equations=x'=1e-400&x0=1", "equations", "range"},
    {"beta=1/0", "beta", "zero"},
    {"steps=1.5", "steps", "whole number"},
    {"beta=1%002", "beta", "NUL"},
    {"beta=%FF%22", "beta", "'?\"'"},
    {"alhpa=1", "alhpa", "mean alpha"},
    {"method=eulr", "method", "mean euler"},
    {"pred0=1", "pred0", "predator0"},
    {"tmax=1", "tmax", "t1"},
    {"tstop=1", "tstop", "t1"},
    {"step_num=1", "step_num", "steps"},
    {"alpha=1&alpha=2", "alpha", "twice"},
    {"times=1,2&times=3", "times", "twice"},
    {"model=holling-tanner&r=1&r=2", "r", "twice"},
    {"prey0=-1", "prey0", "negative"},
    {"gamma=-10&alpha=x", "gamma", "already in the equation"},
    {"model=logistic&K=0", "K", "above 0"},
    {"t1=0", "t1", "differs"},
    {"dt=0.3", "dt", "steps=17"},
    {"dt=1&steps=5", "dt", "exclude"},
    {"times=1,3,2", "times", "increasing"},
    {"times=1,2&method=rk4", "times", "adaptive"},
    {"times=1,9&t1=5", "times", "outside"},
    {"output=solver&steps=5", "output", "exclude"},
    {"rtol=0.5", "rtol", "to 0.01"},
    {"stop=pray<1", "stop", "mean prey"},
    {"model=logistic&method=symplectic", "method", "only"},
    {"model=generalized&r=1,2&A=1,2;3&x0=1,1", "A", "Row 2"},
    {"equations=x'=-a*x&x0=1", "equations", "column 5: a is not defined"},
    {"equations=x'=-x", "equations", "no start"},
    {"equations=x'=1%0Ay'=(x&x0=1", "equations", "Line 2, column 4: this bracket is never closed"},
    {"equations=x'=1/2x&x0=1", "equations", "(a/b)*c"},
    {"equations=x'=x+1&x0=1", "equations", "%2B"},
    {"equations=x'=x+(t)&x0=1", "equations", "%2B"},
    {"equations=x'=-x&x0=1&a=2", "a", "never use"},
    {"equations=x'=-x;a=2&x0=1", "equations", "never used"},
    {"equations=x'=a;a=b;b=a&x0=1", "equations", "itself"},
    {"equations=x'=dt&x0=1&dt=1", "dt", "Rename"},
    {"equations=R'=R0*R&R0=1", "R0", "Rename"},
};

START_TEST(a_bad_parameter_is_told_its_fault) {
  assert_problem(get("/v1/trajectory?%s", REJECTED[_i].query), 400, REJECTED[_i].parameter,
                 REJECTED[_i].phrase);
}

#define SWEEP "/v1/sweep?t1=1&"
#define GENERALIZED "/v1/trajectory?steps=2&model=generalized&"

static const char *const SAME_LISTS[][2] = {
    {"/v1/trajectory?times=0&TIMES=1&times=&times=2.5", "/v1/trajectory?times=0,1,2.5"},
    {"/v1/trajectory?times=0,1&times=0,1", "/v1/trajectory?times=0,1"},
    {SWEEP "vary=alpha&vary=gamma&from=1&from=1&to=2&to=3&count=2&count=2",
     SWEEP "vary=alpha,gamma&from=1,1&to=2,3&count=2,2"},
    {SWEEP "vary=alpha&vary=alpha&from=1&from=1&to=2&count=2",
     SWEEP "vary=alpha&from=1&to=2&count=2"},
    {SWEEP "equations=x'=-a*b*x&x0=1&vary=a&vary=b&from=1,1&to=2,2&count=2,2",
     SWEEP "equations=x'=-a*b*x&x0=1&vary=a,b&from=1,1&to=2,2&count=2,2"},
    {GENERALIZED "r=1&r=1&A=-1,0;0,-2&x0=3&x0=3", GENERALIZED "r=1,1&A=-1,0;0,-2&x0=3,3"},
    {GENERALIZED "r=1&r=1&A=-1&x0=3&x0=3", GENERALIZED "r=1&A=-1&x0=3"},
};

START_TEST(a_list_may_repeat_its_name) {
  const reply r = get("%s", SAME_LISTS[_i][0]);
  ck_assert_msg(r.status == 200, "%s", r.body);
  ck_assert_str_eq(r.body, get("%s", SAME_LISTS[_i][1]).body);
}

static const char *const HINTS[][2] = {
    {"/v1/trajectory?r=1", "lotka-volterra has no r. It belongs to model=rosenzweig-macarthur, "
                           "beddington-deangelis, holling-tanner, generalized."},
    {"/v1/trajectory?d1=1", "lotka-volterra has no d1. It belongs to model=hastings-powell."},
    {"/v1/trajectory?species=a", "lotka-volterra has no species. It belongs to model=generalized."},
    {"/v1/trajectory?stats=max",
     "/v1/trajectory has no parameter 'stats'. It belongs to /v1/sweep."},
    {"/v1/trajectory?scale=log",
     "/v1/trajectory has no parameter 'scale'. It belongs to /v1/sweep. Did you mean yscale?"},
    {"/v1/trajectory?alfa=1", "There is no parameter 'alfa'. Did you mean alpha?"},
    {"/v1/trajectory?colour=red", "There is no parameter 'colour'. /docs lists them all."},
    {"/v1/trajectory?z=1", "There is no parameter 'z'. /docs lists them all."},
    {"/v1/trajectory?plot=pie", "plot cannot be 'pie'. The choices are time, phase."},
    {"/v1/trajectory?stop=wolf<1",
     "stop names 'wolf', which is not a species of this model. It has prey, predator."},
    {"/v1/trajectory?equations=x'=-x&x0=1&r=2",
     "The equations never use 'r', and it is not a parameter of this route."},
    {"/v1/trajectory?equations=x'=-K*x;K=1&x0=1&k=2",
     "The equations never use 'k', and it is not a parameter of this route. Did you mean K? Names "
     "in equations are case-sensitive."},
    {"/v1/sweep?vary=b1&from=1&to=2",
     "vary names 'b1', which is not a parameter or a start of this "
     "model. It belongs to model=hastings-powell."},
    {"/v1/trajectry",
     "There is no route /v1/trajectry. Did you mean /v1/trajectory? /docs describes them all."},
    {"/sweep", "There is no route /sweep. Did you mean /v1/sweep? /docs describes them all."},
    {"/v1/foo", "There is no route /v1/foo. /docs describes them all."},
    {"/v2/fit/", "There is no route /v2/fit/. Did you mean /v1/fit? /docs describes them all."},
    {"/favicon.ico", "There is no route /favicon.ico. /docs describes them all."},
};

START_TEST(a_hint_names_only_what_is_near_or_has_the_name) {
  ck_assert_str_eq(string_at(get("%s", HINTS[_i][0]).json, "detail"), HINTS[_i][1]);
}

START_TEST(a_fit_suggests_the_name_of_a_column) {
  assert_problem(send_request((request){.target = "/v1/fit?pray=2", .body = "0,1,2\n1,2,3\n"}), 400,
                 "pray", "Did you mean prey?");
}

START_TEST(a_name_of_other_routes_is_told_so) {
  const char *detail = string_at(get("/v1/analysis?digits=3").json, "detail");
  assert_contains(detail, "/v1/analysis has no parameter 'digits'. It belongs to /v1/fit, ");
  ck_assert_ptr_null(strstr(detail, "mean"));
}

START_TEST(useless_parameters_are_reported) {
  assert_contains(
      string_at(warning_of(get_json("/v1/trajectory?method=rk4&rtol=1e-3"), "ignored_parameter"),
                "message"),
      "rtol");
}

static reply post(const char *type, const char *body) {
  return send_request((request){
      .target = "/v1/trajectory", .headers = {text_of("Content-Type: %s", type)}, .body = body});
}

START_TEST(bodies_say_what_queries_do) {
  const char *expected =
      get("/v1/trajectory?model=generalized&r=1,-1&A=0,-1;1,0&x0=2,1&steps=3").body;
  ck_assert_str_eq(
      post("application/json",
           "{\"model\":\"generalized\",\"r\":[1,-1],\"A\":[[0,-1],[1,0]],\"x0\":[2,1],\"steps\":3}")
          .body,
      expected);
  ck_assert_str_eq(post("application/x-www-form-urlencoded",
                        "model=generalized&r=1,-1&A=0,-1%3B1,0&x0=2,1&steps=3")
                       .body,
                   expected);
  assert_problem(post("application/xml", "<a/>"), 415, NULL, "application/json");
}

static const char *const SAME_IN_JSON[][2] = {
    {"{\"alpha\":1e-400}", "alpha=1e-400"},
    {"{\"t0\":-1E-400}", "t0=-1E-400"},
    {"{\"alpha\":2e999}", "alpha=2e999"},
    {"{\"times\":[0e-400,1e-400,1]}", "times=0,1e-400,1"},
    {"{\"t0\":-1.5e-1,\"alpha\":\"2/3\",\"steps\":2}", "t0=-0.15&alpha=2/3&steps=2"},
    {"{\"check\":false,\"peaks\":true,\"alpha\":null}", "check=false&peaks=true"},
    {"{\"equations\":[\"x'=-a*x # \\\"1,\\\\\",\"x(0)=1\"],\"a\":3}",
     "equations=x'=-a*x;x(0)=1&a=3"},
};

START_TEST(json_gets_the_answer_or_the_error_of_a_query) {
  const char *expected = get("/v1/trajectory?%s", SAME_IN_JSON[_i][1]).body;
  ck_assert_str_eq(post("application/json", SAME_IN_JSON[_i][0]).body, expected);
  ck_assert_str_eq(post("text/plain", SAME_IN_JSON[_i][0]).body, expected);
}

static const struct {
  const char *body, *parameter, *phrase;
} BAD_JSON[] = {
    {"{\"alpha\":1} x", "body", "not valid JSON"},
    {"{\"alpha\":12.5 37}", "body", "from byte 15 on: '37}'"},
    {"{\"alpha\":1.5.2}", "body", "not valid JSON"},
    {"{\"alpha\":1e 3}", "body", "not valid JSON"},
    {"{\"alpha\":-}", "body", "not valid JSON"},
    {"{\"alpha\":\"1\\", "body", "not valid JSON"},
    {"{\"alpha\":\"1\\u00002\"}", "body", "NUL"},
    {"[1]", "body", "must be an object"},
    {"{\"alpha\":{\"a\":1}}", "alpha", "is an object"},
    {"{\"times\":[]}", "times", "empty array"},
    {"{\"times\":[1,null]}", "times", "null or an object"},
    {"{\"times\":[1,[2]]}", "times", "mixes rows"},
    {"{\"times\":[\"1,2\"]}", "times", "comma inside"},
};

START_TEST(bad_json_is_refused_with_its_cause) {
  assert_problem(post("application/json", BAD_JSON[_i].body), 400, BAD_JSON[_i].parameter,
                 BAD_JSON[_i].phrase);
}

START_TEST(accept_chooses_the_format) {
  static const char *const CASES[][2] = {{"text/csv", "t,prey,predator\n0,5000,100\n"},
                                         {"text/csv, */*;q=0.1", "{"},
                                         {"text/csv;q=0.5, image/svg+xml", "<svg"},
                                         {"text/plain", "    0.0000000000000000e+00"}};
  const reply r = send_request(
      (request){.target = "/v1/trajectory", .headers = {text_of("Accept: %s", CASES[_i][0])}});
  ck_assert_msg(strncmp(r.body, CASES[_i][1], strlen(CASES[_i][1])) == 0, "%.60s", r.body);
}

#define MARKUP "model=generalized&r=1,-1&A=0,-1;1,0&x0=2,1&species=%3Cb%3E%26,=a%22b"

START_TEST(pictures_are_small_and_names_stay_text) {
  static const char *const CASES[][2] = {
      {"trajectory?" MARKUP, "<b>&"},
      {"phase-plane?" MARKUP, "<b>&' = 0"},
      {"sweep?vary=r1,r2&from=1,-2&to=2,-1&count=9,9&" MARKUP, "max <b>&"},
      {"trajectory?method=euler&steps=100", "Warning (diverged)"},
      {"trajectory?predator0=2000&yscale=log", "2000"},
      {"trajectory?steps=1e6&t1=3000", "12000"},
      {"trajectory?steps=1e6&t1=3000&plot=phase", "12000"}};
  const reply r = get("/v1/%s&format=svg", CASES[_i][0]);
  xmlDoc *document = xmlReadMemory(r.body, (int)r.size, NULL, NULL, XML_PARSE_NONET);
  ck_assert_ptr_nonnull(document);
  assert_contains(keep(xmlNodeGetContent(xmlDocGetRootElement(document))), CASES[_i][1]);
  xmlFreeDoc(document);
  ck_assert(r.size < 150000 && !strstr(r.body, "null"));
  assert_contains(get("/v1/trajectory?format=csv&%s", MARKUP).body, "t,<b>&,\"'=a\"\"b\"\n");
}

START_TEST(a_fault_names_the_value_that_equations_lack) {
  const reply r = get("/v1/trajectory?equations=x'=-a*x&steps=0");
  ck_assert_str_eq(string_at(r.json, "errors.0.missing"), "a");
  ck_assert_str_eq(string_at(r.json, "errors.1.missing"), "x0");
  ck_assert(!cJSON_HasObjectItem(item_at(r.json, "errors.2"), "missing"));
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_test(tests, a_fault_names_the_value_that_equations_lack);
  add_table_test(tests, numbers_and_names_are_read_as_people_write_them, ACCEPTED);
  add_table_test(tests, a_bad_parameter_is_told_its_fault, REJECTED);
  add_table_test(tests, a_list_may_repeat_its_name, SAME_LISTS);
  add_table_test(tests, a_hint_names_only_what_is_near_or_has_the_name, HINTS);
  tcase_add_test(tests, a_fit_suggests_the_name_of_a_column);
  tcase_add_test(tests, a_name_of_other_routes_is_told_so);
  tcase_add_test(tests, useless_parameters_are_reported);
  tcase_add_test(tests, bodies_say_what_queries_do);
  add_table_test(tests, json_gets_the_answer_or_the_error_of_a_query, SAME_IN_JSON);
  add_table_test(tests, bad_json_is_refused_with_its_cause, BAD_JSON);
  tcase_add_loop_test(tests, accept_chooses_the_format, 0, 4);
  tcase_add_loop_test(tests, pictures_are_small_and_names_stay_text, 0, 7);
}
