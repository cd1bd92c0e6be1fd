#include "harness.h"

#include "grid.h"

static void count_segment(void *data, const pp_segment *segment) {
  *(size_t *)data += segment->used;
}

static bool allow_a_thousand(void *data, int64_t work) {
  (void)work;
  return *(size_t *)data < 1000;
}

START_TEST(a_pass_covers_the_grid_unless_the_host_stops_it) {
  const pp_region region = {.dimensions = 2, .max = {1, 1}};
  const pp_grid grid = pp_grid_of(&region, (size_t[]){399, 399}, PP_WIDEST_SEGMENT);
  size_t points = 0;
  pp_context context;
  pp_context_init(&context);
  pp_each_segment(&context, &grid, count_segment, &points);
  ck_assert_uint_eq(points, 400 * 400);
  points = 0;
  context.host = (pp_host){&points, allow_a_thousand};
  pp_each_segment(&context, &grid, count_segment, &points);
  ck_assert(context.halt == PP_HALT_HOST && points < 4000);
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, a_pass_covers_the_grid_unless_the_host_stops_it);
}
