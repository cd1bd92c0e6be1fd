/* `auto` against solutions computed elsewhere, in 80-bit floats. See tests/data/README.md. */
#include "client.h"

enum { CASES = 22 };

static cJSON *reference_case(int index) {
  cJSON *cases = parse_json(read_file(SOURCE_DIR "/tests/data/trajectories.json", NULL));
  ck_assert_int_eq(cJSON_GetArraySize(cases), CASES);
  return cJSON_GetArrayItem(cases, index);
}

static cJSON *solve(const cJSON *reference, const char *extra) {
  const reply r = send_request((request){.target = text_of("/v1/trajectory?%s", extra),
                                         .headers = {"Content-Type: application/json"},
                                         .body = keep(cJSON_Print(item_at(reference, "query")))});
  ck_assert_msg(r.status == 200, "%s", r.body);
  return r.json;
}

static double true_error(const cJSON *reference, const cJSON *answer) {
  const bool by_peak = strcmp(string_at(reference, "relative_to"), "peak") == 0;
  double worst = 0;
  for (const cJSON *species = item_at(reference, "series")->child; species;
       species = species->next) {
    const char *path = text_of("series.%s", species->string);
    const double *truth = numbers_at(reference, path);
    const double *got = numbers_at(answer, path);
    ck_assert_int_eq(size_at(answer, path), 41);
    double peak = 0;
    for (int row = 0; row < 41; row++) peak = fmax(peak, fabs(truth[row]));
    for (int row = 0; row < 41; row++) {
      ck_assert(isfinite(got[row]));
      worst = fmax(worst, fabs(got[row] - truth[row]) / (by_peak ? peak : truth[row]));
    }
  }
  return worst;
}

START_TEST(auto_meets_its_tolerance_and_knows_its_error) {
  const cJSON *reference = reference_case(_i / 3);
  const double rtol = (double[]){1e-2, 1e-4, 1e-8}[_i % 3];
  const cJSON *answer = solve(reference, text_of("rtol=%g", rtol));
  const double error = true_error(reference, answer);
  const double estimate = number_at(answer, "error_estimate");
  const char *name = string_at(reference, "name");
  ck_assert_msg(error <= rtol && estimate <= rtol, "%s: error %g, estimate %g", name, error,
                estimate);
  ck_assert_msg(error <= 1e-10 || estimate >= error / 10, "%s: error %g, estimate %g", name, error,
                estimate);
  ck_assert_str_eq(string_at(answer, "status"), "ok");
  ck_assert_int_eq(size_at(answer, "warnings"), 0);
  ck_assert_double_lt(number_at(answer, "stats.evaluations"), 200000);
}

START_TEST(auto_meets_its_tolerance_without_the_check) {
  const cJSON *reference = reference_case(_i);
  const double error = true_error(reference, solve(reference, "check=false"));
  ck_assert_msg(error <= 1e-8, "%s: error %g", string_at(reference, "name"), error);
}

/* At the tightest tolerance the reference's own 2e-12 counts, and rounding can win. */
START_TEST(auto_warns_when_it_misses) {
  const cJSON *reference = reference_case(_i);
  const cJSON *answer = solve(reference, "rtol=1e-12");
  ck_assert_ptr_null(warning_of(answer, "unchecked"));
  const double error = true_error(reference, answer);
  ck_assert_msg(error <= 1e-12 + 10 * number_at(reference, "agreement") ||
                    warning_of(answer, "inaccurate"),
                "%s: error %g", string_at(reference, "name"), error);
}

/* The first six cases have no deep trough, so every method reaches the end of most of them. */
START_TEST(other_methods_measure_their_error) {
  static const char *const METHODS[] = {
      "euler", "implicit-midpoint", "rk4", "symplectic", "ode23", "ode45", "stiff"};
  const cJSON *reference = reference_case((int[]){0, 1, 3, 4, 5}[_i / 7]);
  cJSON_SetNumberValue(item_at(reference, "query.steps"), 2000);
  const cJSON *answer = solve(reference, text_of("method=%s&every=50", METHODS[_i % 7]));
  const double error = true_error(reference, answer);
  assert_relative(number_at(answer, "error_estimate"), error, 0.01);
  ck_assert((warning_of(answer, "inaccurate") != NULL) == (error > 0.01));
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_loop_test(tests, auto_meets_its_tolerance_and_knows_its_error, 0, 3 * CASES);
  tcase_add_loop_test(tests, auto_meets_its_tolerance_without_the_check, 0, CASES);
  tcase_add_loop_test(tests, auto_warns_when_it_misses, 0, CASES);
  tcase_add_loop_test(tests, other_methods_measure_their_error, 0, 5 * 7);
}
