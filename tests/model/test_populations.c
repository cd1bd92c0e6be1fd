/* Which variables are proved never to go negative. */
#include "typed.h"

static const struct {
  const char *equations;
  bool x, y;
} CASES[] = {
    {"x' = x*(1 - y); y' = 1 - y", true, true},
    {"x' = y - x; y' = x - 2*y", true, true},  /* each relies on the other */
    {"x' = y - x; y' = x - 1", false, false},  /* and falls with it */
    {"x' = -sqrt(x); y' = -y^2", false, true}, /* x reaches 0 in finite time */
    {"x' = 1; y' = y; at t = 1: x = x - 3, y = y - y/2", false, true},
};

START_TEST(a_population_needs_a_proof) {
  pp_context context;
  const pp_problem problem =
      typed_problem(&context, text_of("%s; x(0) = 1; y(0) = 1", CASES[_i].equations), 5);
  pp_system system;
  ck_assert(pp_system_init(&context, &system, &problem, 0));
  ck_assert_int_eq(system.population[0], CASES[_i].x);
  ck_assert_int_eq(system.population[1], CASES[_i].y);
  pp_context_release(&context);
}

void add_tests(TCase *tests) { add_table_test(tests, a_population_needs_a_proof, CASES); }
