/* The largest inputs of each kind get their own answer, not that of a limit on time or memory. */
#include "client.h"
#include "pattern.h"

#define RUN "/v1/trajectory?steps=2"
#define GROWTH "/v1/fit?equations=prey'=a*prey"
#define WIDE "t,prey«62:,c»\n«4:@,@«62:,1»\n»"

/* A hundred times what these take in a release build, and less than quadratic reading would. */
#define QUICK "--max-seconds=3 --max-memory=64MiB --max-equation-bytes=64KiB"
/* These are about memory alone, so the speed of the build must not matter. */
#define SMALL "--max-seconds=150 --max-memory=64MiB"

static const struct {
  const char *flags, *target, *body;
  int status;
  const char *phrase;
} INPUTS[] = {
    {QUICK, RUN, "alpha=«3900000:0»3«2000:&alpha=3»", 200, "\"alpha\":3"},
    {QUICK, RUN, "alpha=3«3900000:+»/1«2000:&alpha=3»", 200, "\"alpha\":3"},
    {QUICK, RUN, "«400000:alpha=1&»", 422, "2048 parameters"},
    {QUICK, RUN, "«40:«90000:a»@=1&»", 400, "no parameter"},
    {QUICK, RUN, "equations=x'=«9000:a@*»x«2000:&a@=1»", 400, "a2001 is not defined"},
    {QUICK, "/v1/sweep?from=1&to=2", "equations=x'=«9000:a@*»x&vary=«31:b,»b", 400,
     "a1 is not defined"},
    {SMALL, GROWTH, WIDE "«900000:\n»", 200, "\"rows_used\":4"},
    {SMALL, GROWTH, WIDE "«450000:#\n»", 200, "\"rows_used\":4"},
    {SMALL, GROWTH, WIDE "«200000:9\n»", 200, "200000 whole rows"},
    {SMALL, GROWTH, WIDE "«200000:a\n»", 200, "200000 whole rows"},
    {SMALL, GROWTH "&prey=2", "t,«3000000:\1»\n«4:@,@\n»", 200, "\"rows_used\":4"},
};

START_TEST(a_large_input_stays_within_tight_limits) {
  current = service_start(INPUTS[_i].flags);
  const reply r =
      send_request((request){.target = INPUTS[_i].target, .body = expand(INPUTS[_i].body, 0)});
  assert_contains(r.body, INPUTS[_i].phrase);
  ck_assert_int_eq(r.status, INPUTS[_i].status);
  service_stop(&current);
}

START_TEST(reading_is_no_evaluation) {
  current = service_start("--max-evaluations=5000");
  const char *body = expand("stop=prey<1«100000:&»&equations=prey'=0«1000:*1»;prey(0)=2", 0);
  ck_assert_int_eq(send_request((request){.target = RUN, .body = body}).status, 200);
  service_stop(&current);
}

void add_tests(TCase *tests) {
  add_table_test(tests, a_large_input_stays_within_tight_limits, INPUTS);
  tcase_add_test(tests, reading_is_no_evaluation);
}
