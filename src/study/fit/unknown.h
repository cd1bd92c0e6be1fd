/* The coordinate in which a descent moves one quantity. It is 1 at the first guess. */
#ifndef PREDPREY_UNKNOWN_H
#define PREDPREY_UNKNOWN_H

#include "descent.h"

typedef struct {
  size_t place; /* in the estimate */
  enum {
    PP_BY_FACTORS, /* so that nothing depends on units, and the sign holds by itself */
    PP_BY_STEPS,
    PP_BY_RECIPROCAL /* steps in 1 / value, which reach infinity */
  } moves;
  double origin, floor, unit;
  double lower, upper; /* of the value */
  bool unit_unknown;   /* a value near 0 says nothing of the size that would matter */
} pp_unknown;

/* Stands for an infinite capacity, against observations of this scale. */
static inline double pp_boundless(double scale) { return 1e15 * scale; }

/* Whether quantity k may be of either sign. */
bool pp_sign_is_free(const pp_model *model, const pp_fit_rule *rules, size_t k);

/* For quantity k, which is at this place of the estimate. The value is brought within bounds. */
pp_unknown pp_unknown_at(const pp_descent *d, const pp_fit_rule *rule, size_t k, size_t place,
                         double value);
/* Within the bounds, and exactly on one that x is at or beyond. */
double pp_unknown_value(const pp_unknown *u, double x);
/* The least and the greatest x. */
void pp_unknown_range(const pp_unknown *u, double *range);
/* How fast the value changes with x at the first guess. */
double pp_unknown_slope(const pp_unknown *u);

#endif
