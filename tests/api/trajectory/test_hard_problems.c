/* Problems that solvers get wrong. See tests/data/README.md. */
#include "client.h"

enum { CASES = 94 };

static double final_error(const cJSON *problem, const cJSON *answer) {
  const cJSON *final = cJSON_GetObjectItem(problem, "final");
  double worst = 0;
  for (const cJSON *truth = final ? final->child : NULL; truth; truth = truth->next) {
    const cJSON *scale =
        cJSON_GetObjectItemCaseSensitive(cJSON_GetObjectItem(problem, "scale"), truth->string);
    const double got = number_at(answer, text_of("series.%s.-1", truth->string));
    if (got != truth->valuedouble)
      worst = fmax(worst, fabs((got - truth->valuedouble) / (scale ? scale : truth)->valuedouble));
  }
  return worst;
}

static double event_error(const cJSON *problem, const cJSON *answer) {
  const cJSON *truth = cJSON_GetObjectItem(problem, "event_t");
  if (!truth) return 0;
  if ((size_at(answer, "events") == 0) != cJSON_IsNull(truth)) return INFINITY;
  if (cJSON_IsNull(truth)) return 0;
  return fabs(number_at(answer, "events.0.t") - truth->valuedouble) /
         (number_at(answer, "interval.1") - number_at(answer, "interval.0"));
}

START_TEST(the_answer_is_right_or_says_that_it_is_not) {
  const cJSON *problems = parse_json(read_file(SOURCE_DIR "/tests/data/hard.json", NULL));
  ck_assert_int_eq(cJSON_GetArraySize(problems), CASES);
  const cJSON *problem = cJSON_GetArrayItem(problems, _i);
  const cJSON *query = item_at(problem, "query");
  const reply r = send_request((request){.target = "/v1/trajectory",
                                         .headers = {"Content-Type: application/json"},
                                         .body = keep(cJSON_Print(query))});
  ck_assert_msg(r.status == 200, "%s: %s", string_at(problem, "name"), r.body);
  const double rtol = cJSON_HasObjectItem(query, "rtol") ? number_at(query, "rtol") : 1e-8;
  const double error = fmax(final_error(problem, r.json), event_error(problem, r.json));
  const bool warned = size_at(r.json, "warnings") > !!warning_of(r.json, "read_as_product");
  const bool must_be_right = strcmp(string_at(problem, "must"), "right") == 0;
  ck_assert_msg(must_be_right ? error <= rtol && !warned : error <= rtol || warned,
                "%s: error %g, warnings: %s", string_at(problem, "name"), error,
                header_of(&r, "Predprey-Warnings"));
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_loop_test(tests, the_answer_is_right_or_says_that_it_is_not, 0, CASES);
}
