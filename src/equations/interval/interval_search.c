#include "interval_search.h"

/* The queue is a binary heap, with the next box first. */

static bool comes_before(const pp_search_box *a, const pp_search_box *b) {
  return a->rank != b->rank ? a->rank < b->rank : a->sides[0].low < b->sides[0].low;
}

static void push(pp_search_box *queue, size_t *count, pp_search_box box) {
  size_t at = (*count)++;
  for (; at > 0 && comes_before(&box, &queue[(at - 1) / 2]); at = (at - 1) / 2)
    queue[at] = queue[(at - 1) / 2];
  queue[at] = box;
}

static pp_search_box pop(pp_search_box *queue, size_t *count) {
  const pp_search_box first = queue[0];
  const pp_search_box last = queue[--*count];
  size_t at = 0;
  for (size_t child = 1; child < *count; child = 2 * at + 1) {
    if (child + 1 < *count && comes_before(&queue[child + 1], &queue[child])) child++;
    if (!comes_before(&queue[child], &last)) break;
    queue[at] = queue[child];
    at = child;
  }
  queue[at] = last;
  return first;
}

bool pp_search_boxes(pp_box_test *test, void *data, const pp_search_box *whole,
                     pp_search_box *queue, size_t room) {
  size_t count = 0;
  push(queue, &count, *whole);
  while (count) {
    pp_search_box box = pop(queue, &count);
    const pp_box_verdict verdict = test(data, &box);
    if (verdict.action == PP_DISCARD) continue;
    if (verdict.action == PP_END_SEARCH || count + 2 > room) return false;
    const pp_range side = box.sides[verdict.side];
    const double middle = side.low + pp_width(side) / 2;
    box.rank = verdict.rank;
    box.sides[verdict.side] = (pp_range){side.low, middle};
    push(queue, &count, box);
    box.sides[verdict.side] = (pp_range){middle, side.high};
    push(queue, &count, box);
  }
  return true;
}

typedef struct {
  pp_interval_test *test;
  void *data;
  double resolution;
  size_t tests_left;
  pp_first_interval result;
} scan;

/* All ranks are equal, so the intervals come in ascending order. */
static pp_box_verdict examine_in_order(void *data, const pp_search_box *box) {
  scan *s = data;
  const pp_range interval = box->sides[0];
  if (s->tests_left-- == 0) return (pp_box_verdict){.action = PP_END_SEARCH};
  const pp_evidence evidence = s->test(s->data, interval);
  if (evidence == PP_ABSENT) {
    s->result.interval = (pp_range){interval.high, interval.high};
    return (pp_box_verdict){.action = PP_DISCARD};
  }
  if (evidence == PP_POSSIBLE && pp_width(interval) > s->resolution)
    return (pp_box_verdict){.action = PP_BISECT};
  s->result = (pp_first_interval){true, interval};
  return (pp_box_verdict){.action = PP_END_SEARCH};
}

pp_first_interval pp_search_first(pp_interval_test *test, void *data, pp_range whole,
                                  double resolution, size_t most_tests) {
  enum { ROOM = 128 }; /* one waiting half for each bisection, and a double has 53 bits */
  pp_search_box queue[ROOM];
  scan s = {test, data, resolution, most_tests, .result.interval = {whole.low, whole.low}};
  pp_search_boxes(examine_in_order, &s, &(pp_search_box){.sides = {whole}}, queue, ROOM);
  return s.result;
}

/* Most answers are near `longest`, but some are a hundred powers of ten below. So the shares tried
 * are 1/2, 1/8, 1/128 and so on, and the last gap is then bisected on a logarithmic scale. */
double pp_search_longest(pp_length_test *test, void *data, double shortest, double longest,
                         double precision) {
  if (test(data, longest) || !(shortest < longest)) return longest;
  double failed = 1;
  double passed = 0.5;
  while (passed * longest > shortest && !test(data, passed * longest)) {
    const double ratio = passed / failed;
    failed = passed;
    passed *= ratio * ratio;
  }
  double tested = passed * longest > shortest ? passed : failed;
  while (failed > precision * passed && passed > 0) {
    const double middle = sqrt(passed * failed);
    const bool too_short = middle * longest <= shortest;
    if (!too_short) tested = middle;
    if (too_short || test(data, middle * longest))
      passed = middle;
    else
      failed = middle;
  }
  const double length = pp_max(passed * longest, shortest);
  if (tested != passed) test(data, length);
  return length;
}
