/* Every limit on input, on both sides of its edge. */
#include "client.h"
#include "pattern.h"

#include <libxml/parser.h>

#define RUN "/v1/trajectory?steps=2&t1=0.01"
#define SWEEP "/v1/sweep?t1=0.01"
#define PLANE "/v1/phase-plane?t1=0.01"
#define CHANCE "/v1/stochastic?t1=0.001&steps=1"
#define GROWTH "/v1/fit?equations=prey'=a*prey"
#define COUNTS "0,1\n1,2\n2,5\n3,8\n"

static reply post(const char *target, const char *pattern, size_t n) {
  const char *body = expand(pattern, n);
  const bool multipart = strncmp(body, "--", 2) == 0;
  return send_request(
      (request){.target = expand(target, n),
                .headers = {multipart ? "Content-Type: multipart/form-data; boundary=ab" : NULL},
                .body = body});
}

static reply accepted(reply r) {
  ck_assert_msg(r.status == 200, "%d: %.1000s", r.status, r.body);
  return r;
}

/* The request is served with `most` repeats, and refused with one more. */
static const struct {
  const char *flags, *target, *body;
  size_t most;
  int status;
  const char *phrase;
} SIZES[] = {
    {"", RUN, "«alpha=1&»", 2046, 422, "more than 2048 parameters"},
    {"", RUN, "{«\"alpha\":1,»\"beta\":1}", 2045, 422, "more than 2048 parameters"},
    {"", RUN, "«--ab\r\nContent-Disposition: form-data; name=\"alpha\"\r\n\r\n1\r\n»--ab--", 256,
     422, "more than 256 parts"},
    {"", RUN, "model=generalized&r=«1,»1&x0=«1,»1&A=««0,»-1;»«0,»-1", 31, 422,
     "at most 32 species"},
    {"", RUN "&format=txt", "equations=«x@'=-x@;x@(0)=1;»", 32, 422, "at most 32 variables"},
    {"", RUN "&format=svg", "equations=«x@'=-x@;x@(0)=1;»", 32, 422, "at most 32 variables"},
    {"", SWEEP "&vary=x10&from=1&to=2&format=csv", "equations=«v@'=-v@;v@(0)=1;»x1'=1", 31, 422,
     "at most 32 variables"},
    {"", "/v1/analysis", "equations=«x@'=-x@;x@(0)=1;»", 32, 422, "at most 32 variables"},
    {"", PLANE, "equations=«x@'=-x@;x@(0)=1;»", 2, 400, "one or two variables"},
    {"", RUN "&format=csv", "model=generalized&r=1&A=0&x0=1&species=«\"»", 64, 400,
     "longer than 64 bytes"},
    {"", RUN, "equations=«x»'=1;«x»(0)=1", 64, 400, "at most 64 bytes"},
    {"", RUN, "equations=«α»'=1&«α»0=1", 32, 400, "at most 64 bytes"},
    {"", RUN, "equations=x'=1;x(0)=1«;»", 8192 - 11, 422, "at most 8192"},
    {"--max-equation-bytes=64KiB", RUN, "equations=x'=1;x(0)=1«;»", 65536 - 11, 422,
     "at most 65536"},
    {"", RUN, "equations=x'=«(»1«)»&x0=1", 64, 422, "more than 64 levels"},
    {"", RUN, "equations=x'=«1^»1&x0=1", 64, 422, "more than 64 levels"},
    {"--max-equation-depth=1000", RUN, "equations=x'=«abs(»x«)»&x0=1", 1000, 422,
     "more than 1000 levels"},
    {"--max-equation-bytes=64KiB", CHANCE, "runs=1&x0=1&equations=«x->0:@;»", 2048, 422,
     "2048 terms"},
    {"", RUN, "stop=«prey<1,»prey<1", 7, 400, "at most 8"},
    {"", PLANE, "orbits=«@,1;»1,1", 63, 422, "at most 64"},
    {"", SWEEP "&vary=alpha&from=1&to=2&format=svg", "show=«prey,»prey", 5, 400, "at most 6"},
    {"", SWEEP, "equations=x'=«a@*»b&x0=1&vary=«a@,»b&from=«1,»1&to=«2,»2", 1, 400, "one or two"},
    {"", RUN, "{\"model\":\"generalized\",\"r\":1,\"x0\":1,\"A\":«[»0«]»}", 2, 400,
     "deeper than a matrix"},
    {"--max-seconds=150", "/v1/fit?equations=prey'=«a@*»prey«&a@=1»", "«60:@,@\n»", 47, 422,
     "at most 48"},
    {"", GROWTH, "t,prey«,c»\n«4:@,@«,1»\n»", 62, 400, "more than 64 columns"},
    {"", GROWTH, "t,prey«,c»\n" COUNTS, 62, 400, "more than 64 columns"},
    {"", GROWTH "&prey=2", "«4:@,@«,1»\n»", 62, 400, "more than 64 columns"},
    {"", GROWTH "&prey=2", "0;1\n«4:@;@«;1»\n»", 62, 400, "more than 64 columns"},
    /* R's row names are a column with no header. */
    {"", GROWTH, "t,prey«,c»\n«4:@,@,@«,1»\n»", 61, 400, "more than 64 columns"},
    {"", GROWTH, "{\"t\":[1,2,3],\"series\":{«\"c@\":[1,1,1],»\"prey\":[1,2,5]}}", 62, 400,
     "more than 64 columns"},
    {"", GROWTH, COUNTS "4,20.«0»\n", 127 - 3, 400, "...' is too long for a number"},
    {"", GROWTH, "«A title\n»0,1\n«300:# a comment\n\n»" COUNTS, 199, 400, "first 200 lines"},
};

START_TEST(a_size_is_served_up_to_its_limit) {
  current = service_start(SIZES[_i].flags);
  accepted(post(SIZES[_i].target, SIZES[_i].body, SIZES[_i].most));
  assert_problem(post(SIZES[_i].target, SIZES[_i].body, SIZES[_i].most + 1), SIZES[_i].status, NULL,
                 SIZES[_i].phrase);
  service_stop(&current);
}

/* The value follows the form. */
static const struct {
  const char *flags, *target, *form, *inside, *outside;
  int status;
  const char *phrase;
} VALUES[] = {
    {"", RUN, "digits=", "1", "0", 400, "from 1 to 17"},
    {"", RUN, "digits=", "17", "18", 400, "from 1 to 17"},
    {"", RUN, "format=svg&height=200&width=", "200", "199", 400, "from 200 to 4000"},
    {"", RUN, "format=svg&height=200&width=", "4000", "4001", 400, "from 200 to 4000"},
    {"", RUN, "format=svg&width=4000&height=", "200", "199", 400, "from 200 to 4000"},
    {"", RUN, "format=svg&width=4000&height=", "4000", "4001", 400, "from 200 to 4000"},
    {"", PLANE, "grid=", "1", "0", 400, "from 1 to 200"},
    {"", PLANE, "grid=", "200", "201", 400, "from 1 to 200"},
    {"", PLANE, "format=svg&xmax=", "1e290", "1.1e290", 400, "to 1e290"},
    {"", RUN, "every=", "1", "0", 400, "at least 1"},
    {"", RUN, "rtol=", "0.01", "0.011", 400, "to 0.01"},
    {"", RUN, "extinction=", "1.7976931348623157e308", "1.7976931348623159e308", 400, "range"},
    {"", RUN, "beta=", "2.5e-324", "2.4e-324", 400, "range"},
    {"", "/v1/trajectory", "equations=x'=0&x0=1&t1=", "1e280", "1.1e280", 422, "within 1e280"},
    {"", SWEEP, "equations=x'=0&vary=x0&from=1&to=", "1e290", "1.1e290", 400, "within 1e290"},
    {"", SWEEP, "vary=alpha&from=1&to=2&count=", "1", "0", 400, "at least 1"},
    {"", CHANCE, "runs=", "1", "0", 400, "from 1 to 1000000"},
    {"--max-seconds=150", CHANCE, "equations=x'=0&x0=1&runs=", "1e6", "1000001", 400,
     "from 1 to 1000000"},
    {"", CHANCE, "seed=", "9007199254740991", "9007199254740992", 400, "to 9007199254740991"},
    {"", CHANCE, "size=", "1e30", "1.1e30", 400, "to 1e30"},
    {"", CHANCE, "size=", "1e-30", "9e-31", 400, "from 1e-30"},
    {"", CHANCE, "equations=x'=0&x0=", "1e150", "1.1e150", 400, "to 1e150 animals"},
    /* A row has t, and ten statistics and the paths of each species. */
    {"--max-numbers=54", CHANCE, "paths=", "3", "4", 422, "fewer paths"},
    {"", GROWTH, COUNTS "4,", "1e100", "1.1e100", 400, "no count"},
    /* A row has t and two species. A run has its place, and four statistics of each. */
    {"--max-numbers=300", "/v1/trajectory", "steps=", "99", "100", 422, "300 numbers"},
    {"--max-numbers=300", "/v1/trajectory", "invariant=1&steps=", "74", "75", 422, "300 numbers"},
    {"--max-numbers=300", "/v1/trajectory", "t1=1e3&alpha=0&times=«99:@,»", "100", "100,101", 422,
     "300 numbers"},
    {"--max-numbers=90", SWEEP, "vary=alpha&from=1&to=2&count=", "10", "11", 422, "count=10 would"},
};

START_TEST(a_value_is_served_up_to_its_limit) {
  current = service_start(VALUES[_i].flags);
  accepted(post(VALUES[_i].target, text_of("%s%s", VALUES[_i].form, VALUES[_i].inside), 0));
  assert_problem(post(VALUES[_i].target, text_of("%s%s", VALUES[_i].form, VALUES[_i].outside), 0),
                 VALUES[_i].status, NULL, VALUES[_i].phrase);
  service_stop(&current);
}

START_TEST(faults_past_forty_are_mentioned) {
  for (size_t faults = 40; faults <= 42; faults++) {
    const reply r = post(RUN, "«unknown@=1&»", faults);
    assert_problem(r, 400, "unknown40", "no parameter");
    ck_assert_int_eq(size_at(r.json, "errors"), 40);
    ck_assert_int_eq(strstr(string_at(r.json, "detail"), "more faults") != NULL, faults > 40);
  }
}

START_TEST(a_fault_stops_a_request_even_when_the_list_is_full) {
  for (size_t faults = 39; faults <= 42; faults++) {
    assert_problem(post(RUN,
                        "model=generalized&r=«31:1,»1&A=«31:«31:0,»0;»«31:0,»0&x0=1&species=a«&f»",
                        faults),
                   400, "f", "no value");
    assert_problem(post("/v1/fit?time=none«&f»", COUNTS, faults), 400, "f", "no value");
  }
}

/* Twelve parameters have no effect, and some runs blow up, leave the domain or are inexact. */
#define WARNED                                                                                     \
  "/v1/sweep?equations=x'=a*x^2;y'=sqrt(b-t)*y&x0=1&y0=1&vary=a,b&from=-9,1&to=1,9&count=9,9"      \
  "&method=implicit-midpoint&steps=20&rtol=1&atol=1&peaks=1&every=1&times=1&output=1&invariant=1"  \
  "&plot=1&yscale=1&width=200&height=200&show=x,y,x,y,x,y"

START_TEST(the_header_has_the_code_of_every_warning) {
  const reply r = accepted(get(WARNED));
  ck_assert_int_ge(size_at(r.json, "warnings"), 14);
  for (const cJSON *warning = item_at(r.json, "warnings")->child; warning; warning = warning->next)
    assert_contains(header_of(&r, "Predprey-Warnings"), string_at(warning, "code"));
}

static const char *const CROWDED[] = {
    WARNED,
    SWEEP "&vary=alpha&from=1&to=2&peaks=1&show=«5:prey,»prey&width=200&height=200&every=1&times=1&"
          "plot=1&yscale=1&output=1&atol=1",
    RUN "&equations=«32:«60:x»@'=1;«60:x»@(0)=1;»&width=200&height=200&atol=1&peaks=1&invariant=1",
    SWEEP "&vary=alpha,gamma&from=1,1&to=2,2&count=256,2",
    SWEEP "&vary=alpha,gamma&from=1,1&to=2,2&count=2,257",
    RUN "&equations=x'=0;y'=0&x0=1e-300&y0=1e300&yscale=log&height=4000",
};

START_TEST(a_crowded_picture_is_well_formed) {
  const reply r = accepted(get("%s&format=svg", expand(CROWDED[_i], 0)));
  xmlDoc *document = xmlReadMemory(r.body, (int)r.size, NULL, NULL, XML_PARSE_NONET);
  ck_assert(document && !strstr(r.body, "null"));
  xmlFreeDoc(document);
}

START_TEST(every_unobserved_species_is_named) {
  const reply r = accepted(
      post("/v1/fit?equations=prey'=a«;x@'=0;x@(0)=0»&fix=x10«,x@0»", "t,prey\n" COUNTS, 31));
  assert_contains(string_at(warning_of(r.json, "unobserved_species"), "message"),
                  expand("«x@, »x31.", 30));
}

START_TEST(every_name_in_fix_counts) {
  const char *target = "/v1/fit?equations=prey'=a*prey-b*c;b=1;c=b/2&fix=«b,»c";
  for (size_t before = 31; before <= 32; before++)
    assert_problem(post(target, COUNTS, before), 400, "fix", "c has no value to be held at");
}

/* The origin's eigenvalues are sin a ± i, so they cross the axis at each multiple of pi. */
START_TEST(every_bifurcation_is_listed) {
  const cJSON *json = get_json(SWEEP "&equations=x'=sin(a)*x-y;y'=x%%2Bsin(a)*y&x0=1&y0=0"
                                     "&vary=a&from=1&to=127&count=2&peaks=true");
  ck_assert_int_eq(size_at(json, "bifurcations"), 40);
  for (int k = 0; k < 40; k++)
    assert_relative(number_at(json, text_of("bifurcations.%d.value", k)), (k + 1) * M_PI, 1e-9);
}

START_TEST(a_search_ends_at_64_equilibria_and_says_it_is_incomplete) {
  const cJSON *json = get_json(PLANE "&equations=x'=sin(x)&x0=1&ymin=1&ymax=10000");
  ck_assert_int_eq(size_at(json, "equilibria"), 64);
  ck_assert(cJSON_IsFalse(item_at(json, "complete")));
}

/* Species that do not interact are each at 0 or at their capacity. */
START_TEST(closed_forms_end_at_ten_species) {
  for (int n = 10; n <= 11; n++) {
    char *matrix = "";
    for (int k = 0; k < n * n; k++)
      matrix = text_of("%s%s%d", matrix, !k ? "" : k % n ? "," : ";", -(k % (n + 1) == 0));
    const reply r = accepted(
        post("/v1/analysis", text_of("model=generalized&r=«1,»1&x0=«1,»1&A=%s", matrix), n - 1));
    ck_assert_int_eq(cJSON_IsTrue(item_at(r.json, "complete")), n == 10);
    ck_assert(n > 10 || size_at(r.json, "equilibria") == 1024);
  }
}

START_TEST(a_header_past_1024_bytes_is_visibly_cut) {
  const char *table = "t,prey,«h»\n0,1,1\n1,2,1\n2,5,1\n";
  ck_assert_str_eq(string_at(post(GROWTH, table, 1024).json, "available_columns.2"),
                   expand("«h»", 1024));
  ck_assert_str_eq(string_at(post(GROWTH, table, 1025).json, "available_columns.2"),
                   expand("«h»...", 64));
}

START_TEST(an_error_quotes_the_longest_name_whole) {
  assert_problem(post(RUN, "equations=x'=1;«y»(0)=1", 64), 400, "equations",
                 expand("add «y»' = ...", 64));
}

/* 1 + 2^-53 is halfway between two doubles, so any later digit that is not 0 rounds it up. */
START_TEST(the_last_digit_of_a_long_number_counts) {
#define HALFWAY "1.00000000000000011102230246251565404236316680908203125"
  static const size_t ZEROS[] = {1, 725, 726, 727, 5000};
  for (size_t k = 0; k < PP_COUNT(ZEROS); k++) {
    for (int last = 0; last < 2; last++) {
      const char *form =
          text_of(_i ? "{\"alpha\":" HALFWAY "«0»%d}" : "alpha=" HALFWAY "«0»%d", last);
      ck_assert_double_eq(number_at(accepted(post(RUN, form, ZEROS[k])).json, "parameters.alpha"),
                          1 + last * 0x1p-52);
    }
  }
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, a_size_is_served_up_to_its_limit, SIZES);
  add_table_test(tests, a_value_is_served_up_to_its_limit, VALUES);
  tcase_add_test(tests, faults_past_forty_are_mentioned);
  tcase_add_test(tests, a_fault_stops_a_request_even_when_the_list_is_full);
  tcase_add_test(tests, the_header_has_the_code_of_every_warning);
  add_table_test(tests, a_crowded_picture_is_well_formed, CROWDED);
  tcase_add_test(tests, every_unobserved_species_is_named);
  tcase_add_test(tests, every_name_in_fix_counts);
  tcase_add_test(tests, every_bifurcation_is_listed);
  tcase_add_test(tests, a_search_ends_at_64_equilibria_and_says_it_is_incomplete);
  tcase_add_test(tests, closed_forms_end_at_ten_species);
  tcase_add_test(tests, a_header_past_1024_bytes_is_visibly_cut);
  tcase_add_test(tests, an_error_quotes_the_longest_name_whole);
  tcase_add_loop_test(tests, the_last_digit_of_a_long_number_counts, 0, 2);
}
