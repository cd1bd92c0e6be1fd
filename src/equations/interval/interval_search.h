/* Branch and bound by bisection. The caller bounds its formulas over an interval or a box, and says
 * what the bounds leave possible. The search chooses where to look next, and allocates nothing. */
#ifndef PREDPREY_INTERVAL_SEARCH_H
#define PREDPREY_INTERVAL_SEARCH_H

#include "bounds.h"

enum { PP_MOST_SIDES = 3 };

/* A part of what is searched. Sides that are not needed stay {0, 0}. */
typedef struct {
  pp_range sides[PP_MOST_SIDES];
  double rank; /* the box with the lowest is examined next; of two equal ones, the lower half */
} pp_search_box;

typedef struct {
  enum { PP_DISCARD, PP_BISECT, PP_END_SEARCH } action;
  size_t side; /* to bisect */
  double rank; /* of the two halves */
} pp_box_verdict;

typedef pp_box_verdict pp_box_test(void *data, const pp_search_box *box);

/* Examines `whole`, and then the halves that the test asks for. `queue` has room for `room` boxes.
 * Returns false if the search ended early, at the test's request or for lack of room. */
bool pp_search_boxes(pp_box_test *test, void *data, const pp_search_box *whole,
                     pp_search_box *queue, size_t room);

/* What bounds say of the thing that is looked for in an interval. */
typedef enum { PP_ABSENT, PP_POSSIBLE, PP_CERTAIN } pp_evidence;

typedef pp_evidence pp_interval_test(void *data, pp_range interval);

typedef struct {
  bool found;
  /* It is absent below this interval. If it was not found, the interval is the one point up to
   * which the search got. */
  pp_range interval;
} pp_first_interval;

/* The first part of `whole` in which the thing is certain, or still possible though that part is no
 * wider than `resolution`. Gives up after `most_tests`. */
pp_first_interval pp_search_first(pp_interval_test *test, void *data, pp_range whole,
                                  double resolution, size_t most_tests);

/* Whether an interval of this length, from a start that the caller knows, will do. Where one does,
 * so do shorter ones. */
typedef bool pp_length_test(void *data, double length);

/* The longest length from `shortest` to `longest` that passes the test, to within a factor of
 * `precision`. Returns `shortest` if no longer one does. The last length tested is the one that is
 * returned, so the caller's bounds are left for it. */
double pp_search_longest(pp_length_test *test, void *data, double shortest, double longest,
                         double precision);

#endif
