#include "typed.h"

#include "jump_schedule.h"

static pp_schedule schedule_of(pp_context *context, const pp_problem *problem) {
  const pp_tape *tape = &problem->model->formulas->tape;
  double *constants = pp_alloc(context, tape->count, sizeof *constants);
  pp_tape_bind(tape, tape->count, problem->parameters, constants);
  return pp_schedule_open(problem, constants);
}

/* The lines of the jumps that are due. */
static char *take_lines(pp_schedule *schedule, double t, uint64_t risen) {
  char *lines = text_of("%s", "");
  pp_due_jumps due = pp_take_due_jumps(schedule, t + pp_time_slack(schedule, t), risen);
  for (const pp_jump *jump; (jump = pp_next_due_jump(&due));)
    lines = text_of("%s%d", lines, jump->line);
  return lines;
}

/* 3 * 0.1 is not the double 0.3, and yet both jumps are due together, and at t1. */
START_TEST(jumps_come_once_and_in_the_order_of_the_text) {
  pp_context context;
  const pp_problem problem = typed_problem(&context,
                                           "x' = 0; x(0) = 1\n"
                                           "when x > 5: x = 0\n"
                                           "at t = 0.3, 0: x = 1\n"
                                           "every 0.1: x = 2\n"
                                           "when x < 0: x = 3",
                                           0.3);
  pp_schedule schedule = schedule_of(&context, &problem);
  assert_relative(pp_count_repeats(&schedule), 2, 1e-12);
  const char *const expected[] = {"3", "4", "4", "34"};
  for (int k = 0; k < 4; k++) {
    pp_schedule_plan(&schedule);
    ck_assert(schedule.next == (k < 3 ? 0.1 * k : 0.3));
    ck_assert_str_eq(take_lines(&schedule, schedule.next, 0), expected[k]);
  }
  ck_assert_str_eq(take_lines(&schedule, 0.3, 2), "5");
  pp_schedule_plan(&schedule);
  ck_assert(schedule.next == INFINITY);
  assert_relative(pp_next_jump_time(&schedule), 0.4, 1e-15);
  pp_context_release(&context);
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, jumps_come_once_and_in_the_order_of_the_text);
}
