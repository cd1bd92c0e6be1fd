/* A sweep's statistics of x = 2 + sin(t), from t = pi on to 2 pi. */
#include "typed.h"

#include "statistics.h"
#include "tally_runs.h"

START_TEST(each_statistic_asks_for_what_it_needs) {
  const pp_statistic which = (pp_statistic)_i;
  const double expected[PP_STATISTICS] = {
      [PP_FINAL] = 2, [PP_MIN] = 1, [PP_MAX] = 2, [PP_MEAN] = 2 - 2 / M_PI};
  pp_context context;
  pp_tally tally = {0};
  pp_run run = {.problem = typed_problem(&context, "x' = cos(t); x(0) = 2", 2 * M_PI),
                .tallies = &tally,
                .job.rtol = 1e-13};
  pp_tally_request request = {.from = M_PI, .allowance = 100000};
  pp_request_statistic(which, &request);
  ck_assert(pp_tally_runs(&context, run.problem.parameters, &(pp_options){.method = &pp_auto},
                          &request, (pp_run *[]){&run}, 1));
  assert_relative(pp_statistic_value(which, &run, 0, M_PI), expected[which], 1e-11);
  /* A run that ends before the statistics begin has only its final value. */
  ck_assert_int_eq(!isnan(pp_statistic_value(which, &run, 0, 7)), which == PP_FINAL);
  pp_context_release(&context);
}

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, each_statistic_asks_for_what_it_needs, 0, PP_STATISTICS);
}
