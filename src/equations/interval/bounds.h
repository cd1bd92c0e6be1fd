/* Interval arithmetic on a tape. */
#ifndef PREDPREY_BOUNDS_H
#define PREDPREY_BOUNDS_H

#include "tape.h"

/* Holds the value wherever it is defined, rounding included. */
typedef struct {
  double low, high;
} pp_range;

static inline double pp_width(pp_range r) { return r.high > r.low ? r.high - r.low : 0; }
static inline double pp_largest(pp_range r) { return pp_max(-r.low, r.high); }
/* The least distance from a point. */
static inline double pp_distance(pp_range r, double point) {
  return pp_max(pp_max(r.low - point, point - r.high), 0);
}

/* The range of a node, from those of the nodes before it. */
pp_range pp_bound(const pp_node *node, const pp_range *ranges);

/* Whether a node's own operation may be infinite, or may have no value for another reason, within
 * the ranges of its operands. These need its own range too. */
bool pp_may_have_pole(const pp_tape *tape, pp_ref ref, const pp_range *ranges);
bool pp_may_leave_domain(const pp_tape *tape, pp_ref ref, const pp_range *ranges);

/* The ranges of the first `count` nodes, from those of the inputs and the values of pp_tape_bind.
 */
void pp_bound_tape(const pp_tape *tape, size_t count, const double *constants, pp_range *ranges);

static inline bool pp_holds(pp_range range, double value) {
  return !(range.low > value) && !(range.high < value);
}

/* One operation on two ranges, rounded outwards. */
static inline pp_range pp_combine(pp_operation operation, pp_range a, pp_range b) {
  return pp_bound(&(pp_node){.operation = operation, .b = 1, .degree = 1}, (pp_range[]){a, b});
}

#endif
