/* Every scheme is forced to take equal steps on the default Lotka-Volterra problem. Halving them
 * must divide the error by 2^order. */
#include "harness.h"

#include "stepper.h"

/* From tests/data/trajectories.json: the default case at t = 0.625, in the middle of the crash. */
#define END 0.625
#define TRUE_PREY 8008.846681485491
#define TRUE_PREDATOR 7402.090195956176

static double error_with(const pp_scheme *scheme, int steps) {
  pp_context context;
  pp_problem problem;
  pp_context_init(&context);
  pp_problem_init(&context, &problem, &pp_lotka_volterra);
  pp_stepper *stepper = keep(calloc(1, sizeof *stepper));
  pp_system *system = &stepper->system;
  pp_system_init(&context, system, &problem, scheme->logarithmic);
  stepper->n = 2;
  stepper->span = END;
  /* So loose that no explicit step fails, and so tight that Newton's method converges fully. */
  stepper->rtol = scheme == &pp_scheme_radau ? 1e-13 : 0.5;
  for (size_t i = 0; i < 2; i++) stepper->z[i] = pp_system_coordinate(system, i, problem.start[i]);
  for (int step = 0; step < steps; step++) {
    pp_system_derivative(system, 0, stepper->z, stepper->k[0]);
    if (scheme->propose) scheme->propose(stepper);
    scheme->attempt(stepper, END / steps);
    for (size_t i = 0; i < 2; i++) stepper->z[i] += stepper->dz[i];
  }
  pp_context_release(&context);
  return hypot(pp_system_value(system, 0, stepper->z[0]) / TRUE_PREY - 1,
               pp_system_value(system, 1, stepper->z[1]) / TRUE_PREDATOR - 1);
}

static void assert_order(const pp_scheme *scheme, int order) {
  const int steps = order < 7 ? 256 : 16 + 16 * (order == 7);
  const double measured = log2(error_with(scheme, steps) / error_with(scheme, 2 * steps));
  /* Above, there is room for pairs that are designed to have a tiny leading error term. */
  ck_assert_msg(measured > order - (order < 8 ? 0.15 : 0.5) && measured < order + 0.5,
                "order %g, not %d", measured, order);
}

START_TEST(every_method_shows_its_order) {
  int count = 0;
  for (; pp_methods[count]; count++)
    assert_order(pp_methods[count]->scheme, pp_methods[count]->order);
  ck_assert_int_eq(count, 8);
}

/* Its order follows the tolerance; this is the lowest. */
START_TEST(the_taylor_series_shows_its_order) { assert_order(&pp_scheme_taylor, 7); }

void add_tests(TCase *tests) {
  tcase_add_test(tests, every_method_shows_its_order);
  tcase_add_test(tests, the_taylor_series_shows_its_order);
}
