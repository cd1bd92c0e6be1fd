/* The modes and the kind of the origin of linear systems, and the criticality of a weak focus. */
#include "typed.h"

#include <predprey/analysis.h>

static const struct {
  const char *equations;
  double growth[2], frequency;
  pp_equilibrium_kind kind;
} ORIGINS[] = {
    {"x' = -x; y' = x - 3*y", {-1, -3}, 0, PP_STABLE_NODE},
    {"x' = 2*y; y' = 8*x", {4, -4}, 0, PP_SADDLE},
    {"x' = x - 2*y; y' = 2*x + y", {1, 1}, 2, PP_UNSTABLE_FOCUS},
    {"x' = 1e9*y; y' = -4e-9*x", {0, 0}, 2, PP_CENTER},
    {"x' = 0*x; y' = -y", {0, -1}, 0, PP_DEGENERATE},
};

static pp_system system_of(pp_context *context, pp_problem *problem, const char *equations) {
  *problem = typed_problem(context, text_of("%s; x(0) = -1; y(0) = -1", equations), 1);
  pp_system system;
  ck_assert(pp_system_init(context, &system, problem, 0));
  return system;
}

START_TEST(modes_are_in_order_and_give_the_kind) {
  pp_context context;
  pp_problem problem;
  const pp_system system = system_of(&context, &problem, ORIGINS[_i].equations);
  pp_equilibrium origin = {0};
  pp_classify(&context, &system, &origin);
  for (int k = 0; k < 2; k++)
    ck_assert_double_eq_tol(origin.modes[k].growth, ORIGINS[_i].growth[k], 1e-14);
  ck_assert_double_eq_tol(origin.modes[0].frequency, ORIGINS[_i].frequency, 1e-14);
  ck_assert_int_eq(origin.unstable, (ORIGINS[_i].growth[0] > 0) + (ORIGINS[_i].growth[1] > 0));
  ck_assert_int_eq(origin.kind, ORIGINS[_i].kind);
  pp_context_release(&context);
}

/* In polar coordinates, r' = s r^3. */
START_TEST(the_cubic_term_decides_a_weak_focus) {
  static const pp_criticality EXPECTED[] = {PP_SUPERCRITICAL, PP_UNDECIDED, PP_SUBCRITICAL};
  pp_context context;
  pp_problem problem;
  const pp_system system =
      system_of(&context, &problem,
                text_of("s = %d; x' = -3*y + s*x*(x^2 + y^2); y' = 3*x + s*y*(x^2 + y^2)", _i - 1));
  ck_assert_int_eq(pp_criticality_at(&context, &system, (pp_vector){0}, 3), EXPECTED[_i]);
  pp_context_release(&context);
}

void add_tests(TCase *tests) {
  add_table_test(tests, modes_are_in_order_and_give_the_kind, ORIGINS);
  tcase_add_loop_test(tests, the_cubic_term_decides_a_weak_focus, 0, 3);
}
