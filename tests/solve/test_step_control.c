/* The step size controller and the error norm. */
#include "harness.h"

#include "controller.h"
#include "error_norm.h"

START_TEST(the_next_step_would_just_meet_the_tolerance) {
  const pp_controller controller = {.safety = 0.8, .least = 0.1, .most = 5};
  assert_relative(pp_step_ratio(&controller, 32, 5), 0.4, 1e-15);
  assert_relative(pp_step_ratio(&controller, 1.0 / 8, 3), 1.6, 1e-15);
  ck_assert(pp_step_ratio(&controller, 0, 5) == 5);
  ck_assert(pp_step_ratio(&controller, 1e30, 5) == 0.1);
  ck_assert(pp_step_ratio(&controller, NAN, 5) == 0.1);
}

START_TEST(only_a_norm_that_keeps_populations_is_relative_at_any_size) {
  enum { LOGARITHM, POPULATION, OTHER };
  const pp_system system = {.population = {true, true, false},
                            .coordinate = {PP_LOGARITHM, PP_PLAIN, PP_PLAIN}};
  pp_error_norm norm = {&system, .rtol = 1e-3, .atol = 1e-6, .span = 1, .peak = {0, 50, 50}};
  const pp_move tiny = {.t = 0, .h = 1, .z = 2e-100, .z_new = 1e-100};
  assert_relative(pp_norm_allows(&norm, POPULATION, tiny), 1e-6, 1e-15);
  assert_relative(pp_norm_allows(&norm, POPULATION, (pp_move){0, 1, 2, 4}), 4e-3, 1e-15);
  norm.keeps_populations = true;
  assert_relative(pp_norm_allows(&norm, POPULATION, tiny), 2e-103, 1e-15);
  assert_relative(pp_norm_allows(&norm, LOGARITHM, (pp_move){0, 1, -500, -501}), 1e-3, 1e-9);
  assert_relative(pp_norm_allows(&norm, OTHER, tiny), 1e-3 * 50 * PP_PEAK_SHARE, 1e-15);
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, the_next_step_would_just_meet_the_tolerance);
  tcase_add_test(tests, only_a_norm_that_keeps_populations_is_relative_at_any_size);
}
