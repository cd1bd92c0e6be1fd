#include "harness.h"

#include "interval_search.h"

typedef struct {
  double roots[2];
  size_t tests;
} needles;

static pp_evidence holds_needle(void *data, pp_range interval) {
  needles *n = data;
  n->tests++;
  const bool holds =
      pp_distance(interval, n->roots[0]) == 0 || pp_distance(interval, n->roots[1]) == 0;
  return holds ? PP_POSSIBLE : PP_ABSENT;
}

START_TEST(the_first_of_two_points_is_found) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 200; trial++) {
    needles n = {{2000 + 20 * random_share(&seed)}};
    n.roots[1] = 2000 + 20 * random_share(&seed);
    const pp_first_interval first =
        pp_search_first(holds_needle, &n, (pp_range){2000, 2020}, 1e-9, 100);
    ck_assert(first.found && pp_width(first.interval) <= 1e-9);
    ck_assert(pp_distance(first.interval, fmin(n.roots[0], n.roots[1])) == 0);
  }
}

START_TEST(a_search_that_finds_nothing_says_how_far_it_got) {
  needles n = {{0.7, 5}};
  pp_first_interval first = pp_search_first(holds_needle, &n, (pp_range){1, 2}, 1e-9, 100);
  ck_assert(!first.found && first.interval.low == 2 && n.tests == 1);
  first = pp_search_first(holds_needle, &n, (pp_range){0, 1}, 1e-9, 5);
  ck_assert(!first.found && first.interval.low == 0.625 && n.tests == 1 + 5);
}

typedef struct {
  double limit, last;
  size_t tests;
} lengths;

static bool is_short(void *data, double length) {
  lengths *l = data;
  l->last = length;
  l->tests++;
  return length <= l->limit;
}

START_TEST(the_longest_length_is_found_at_any_scale_and_tested_last) {
  for (int power = -1; power <= 110; power++) {
    lengths l = {3 * pow(9.1, -power)};
    const double found = pp_search_longest(is_short, &l, 1e-100, 5, 1.25);
    const double best = fmax(fmin(l.limit, 5), 1e-100);
    ck_assert(found <= best && found >= best / 1.25 && l.last == found && l.tests < 25);
  }
}

typedef struct {
  double last_rank, area;
} survey;

/* Cuts the unit square into 64 equal boxes, the largest first. */
static pp_box_verdict quarter(void *data, const pp_search_box *box) {
  survey *s = data;
  ck_assert(box->rank >= s->last_rank);
  s->last_rank = box->rank;
  if (box->rank < 6) return (pp_box_verdict){PP_BISECT, (size_t)box->rank % 2, box->rank + 1};
  ck_assert(pp_width(box->sides[0]) == 0.125 && pp_width(box->sides[1]) == 0.125);
  s->area += 0.125 * 0.125;
  return (pp_box_verdict){.action = PP_DISCARD};
}

START_TEST(boxes_come_by_rank_and_cover_the_whole) {
  pp_search_box queue[64];
  const pp_search_box square = {{{0, 1}, {0, 1}}};
  survey s = {0};
  ck_assert(pp_search_boxes(quarter, &s, &square, queue, 64) && s.area == 1);
  ck_assert(!pp_search_boxes(quarter, &(survey){0}, &square, queue, 63));
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, the_first_of_two_points_is_found);
  tcase_add_test(tests, a_search_that_finds_nothing_says_how_far_it_got);
  tcase_add_test(tests, the_longest_length_is_found_at_any_scale_and_tested_last);
  tcase_add_test(tests, boxes_come_by_rank_and_cover_the_whole);
}
