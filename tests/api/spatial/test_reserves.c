/* A population that lives only in a narrow reserve dies on every coarse grid, so those agree.
 *
 * With n' = n (1 - n) inside and a further death rate of 10 outside, a reserve on a line holds a
 * population if it is wider than 2 atan(3) = 2.498. One of width 4 has 0.628753 at its centre, and
 * a disc of radius 4 has 0.8620: the steady states, by SciPy's boundary value solver. */
#include "spatial_client.h"

#define GROWTH "n(0) = 1; n' = n*(1 - n) - "

/* Each spells the reserve from 56 to 60, or one as wide elsewhere. */
static const struct {
  const char *equations, *rest;
  int centre; /* among the reply's points */
} RESERVES[] = {
    {GROWTH "if(56 < x < 60, 0, 10)*n", "xmax=400", 29},
    {GROWTH "10*n*((x - 124)^2 > 4)", "xmax=400", 62},
    {"n(0) = 1; n' = n*if(x > 300, 1 - n, -9 - n) - if(x > 304, 10, 0)*n", "xmax=400", 151},
    {GROWTH "if(2 < x < 398, 10, 0)*n", "xmax=400&boundary=periodic", 0},
    /* A wide reserve is on the same side of the switch. */
    {GROWTH "if((x - 56)*(x - 60)*(300 - x) < 0, 0, 10)*n", "xmax=400", 29},
};

START_TEST(a_reserve_on_a_line_is_right) {
  const cJSON *answer =
      space(RESERVES[_i].equations, text_of("%s&t1=40&frames=1&rtol=0.01", RESERVES[_i].rest));
  ck_assert_int_eq(size_at(answer, "warnings"), 0);
  ck_assert_double_eq_tol(last_frame(answer, "n")[RESERVES[_i].centre], 0.628753,
                          number_at(answer, "error_estimate"));
}

/* The switch also makes a wide patch, where its effect fades to nothing. The value is from an
 * independent finite-difference solution. */
START_TEST(a_wide_patch_hides_no_narrow_one) {
  const cJSON *answer = space("n' = n*(1 - n) + if((x - 57.8)*(x - 58.2)*(x - 300) > 0, 0.3, 0)*n*"
                              "(1 + tanh((250 - x)/10))/2; n(0) = 1",
                              "xmax=400&t1=40&frames=1");
  assert_relative(last_frame(answer, "n")[29], 1.056102, 1e-3);
}

/* Cells that only average the two sides' rates would need 16,000. */
START_TEST(an_edge_needs_no_extreme_grid) {
  const cJSON *answer = space(GROWTH "if(98 < x < 102, 0, 10)*n", "xmax=400&t1=100");
  ck_assert_int_eq(size_at(answer, "warnings"), 0);
  assert_relative(last_frame(answer, "n")[50], 0.628753, 1e-4);
  ck_assert_double_lt(number_at(answer, "stats.grid.0"), 9000);
}

/* No limit on work may turn these into an extinction that has no warning. */
static const struct {
  const char *equations, *rest;
  double least; /* of the largest value in the last frame */
} SURVIVORS[] = {
    {GROWTH "if((x - 60)^2 + (y - 90)^2 < 16, 0, 10)*n", "ymax=200&t1=40", 0.85},
    {GROWTH "if(abs(x - 58 - t/10) < 2, 0, 10)*n", "xmax=400&t1=40&frames=1", 0.5},
    {GROWTH "10*(1 - exp(-((x - 58)/5)^2))*n", "xmax=2000&t1=40&frames=1&points=1001", 0.4},
    {GROWTH "if(8.73 < x < 11.27, 0, 10)*n", "xmax=40&t1=2000&frames=1&rtol=0.1", 0.02},
    {"n' = 10*n*(1 - n)*(n - 0.3); n(0) = 57 < x < 59", "xmax=400&t1=5&frames=1", 0.9},
};

START_TEST(a_survivor_is_found_or_the_reply_warns) {
  for (int limit = 1; limit <= 64; limit *= 4) {
    current = service_start(text_of(UNHURRIED " --max-spatial-evaluations %de6", limit));
    const reply r = get("%s", space_target(SURVIVORS[_i].equations, SURVIVORS[_i].rest));
    service_stop(&current);
    if (r.status == 422 || size_at(r.json, "warnings")) continue;
    double largest = 0;
    const double *n = last_frame(r.json, "n");
    for (int k = 0; k < frame_size(r.json); k++) largest = fmax(largest, n[k]);
    ck_assert_double_ge(largest, SURVIVORS[_i].least);
  }
}

/* Without diffusion an edge needs three grids, though the first two may agree. */
START_TEST(a_limit_that_ends_the_refining_is_a_warning) {
  const char *target =
      space_target("n' = -if(x < 17.3, 1, 2)*n; n(0) = 1", "xmax=40&t1=4&frames=1&diffusion=0");
  const double needed = number_at(get_json("%s", target), "stats.grid.0");
  int cut_short = 0;
  for (int limit = 50000; limit < 300000; limit += 25000) {
    current = service_start(text_of(UNHURRIED " --max-spatial-evaluations %d", limit));
    const reply r = get("%s", target);
    service_stop(&current);
    if (r.status == 422 || number_at(r.json, "stats.grid.0") == needed) continue;
    ck_assert_int_gt(size_at(r.json, "warnings"), 0);
    cut_short++;
  }
  ck_assert_int_gt(cut_short, 1);
}

START_TEST(a_reserve_that_is_too_narrow_loses_its_population) {
  const cJSON *answer = space(GROWTH "if(19 < x < 21, 0, 10)*n", "xmax=40&t1=40&frames=1");
  ck_assert_int_eq(size_at(answer, "warnings"), 0);
  ck_assert_double_lt(last_frame(answer, "n")[100], 1e-6);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, a_reserve_on_a_line_is_right, RESERVES);
  tcase_add_test(tests, a_wide_patch_hides_no_narrow_one);
  tcase_add_test(tests, an_edge_needs_no_extreme_grid);
  add_table_test(tests, a_survivor_is_found_or_the_reply_warns, SURVIVORS);
  tcase_add_test(tests, a_limit_that_ends_the_refining_is_a_warning);
  tcase_add_test(tests, a_reserve_that_is_too_narrow_loses_its_population);
}
