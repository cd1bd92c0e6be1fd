/* Every scheme is forced to take equal steps on the default Lotka-Volterra problem. Halving them
 * must divide the error by 2^order. */
#include "harness.h"

#include "schemes.h"
#include "taylor.h"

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
  pp_system_init(&context, system, &problem, scheme->logarithmic ? PP_LOGARITHMIC : 0);
  pp_system_prepare_jacobian(system);
  pp_taylor *taylor = scheme->attempt ? NULL : pp_taylor_new(&context, system->compiled, 1);
  if (!scheme->attempt) pp_taylor_prepare(taylor, (size_t)pp_auto.order, 0.5);
  stepper->norm.system = system;
  stepper->n = 2;
  stepper->span = END;
  /* So loose that no explicit step fails, and so tight that Newton's method converges fully. */
  stepper->norm.rtol = scheme == &pp_scheme_radau ? 1e-13 : 0.5;
  for (size_t i = 0; i < 2; i++) stepper->z[i] = pp_system_coordinate(system, i, problem.start[i]);
  for (int step = 0; step < steps; step++) {
    pp_system_derivative(system, 0, stepper->z, stepper->slope);
    if (!scheme->attempt) {
      pp_taylor_load(taylor, 0, stepper, END / steps, INFINITY);
      pp_taylor_step(taylor);
      pp_taylor_fetch(taylor, 0, stepper, &(pp_taylor_report){0});
      ck_assert_double_eq(stepper->step.h, END / steps);
    } else {
      scheme->attempt(stepper, END / steps);
    }
    for (size_t i = 0; i < 2; i++) stepper->z[i] += stepper->attempt.dz[i];
  }
  const double error = hypot(pp_system_value(system, 0, stepper->z[0]) / TRUE_PREY - 1,
                             pp_system_value(system, 1, stepper->z[1]) / TRUE_PREDATOR - 1);
  pp_context_release(&context);
  return error;
}

static void assert_order(const pp_scheme *scheme, int order) {
  const int steps = order < 8 ? 256 : order == 8 ? 32 : 16;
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

void add_tests(TCase *tests) { tcase_add_test(tests, every_method_shows_its_order); }
