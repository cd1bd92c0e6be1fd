#include "unknown.h"

#include "nesting.h"

#include <math.h>

#define WIDEST 30 /* the logarithm of the greatest factor in one descent */

bool pp_sign_is_free(const pp_model *model, const pp_fit_rule *rules, size_t k) {
  const pp_fit_rule *rule = &rules[k];
  return model->typed && k < model->parameter_count && !rule->held && rule->lower < 0 &&
         (!rule->guessed || isfinite(rule->lower));
}

pp_unknown pp_unknown_at(const pp_descent *d, const pp_fit_rule *rule, size_t k, size_t place,
                         double value) {
  const pp_model *model = d->model;
  const bool parameter = k < model->parameter_count;
  const pp_quantity *q =
      parameter ? &model->parameters[k] : &model->species[k - model->parameter_count];
  const pp_limit *limit = pp_limit_of(model, k);
  const bool capacity = limit && isinf(limit->value);
  pp_unknown u = {.place = place,
                  .floor = fmax(q->minimum, 0),
                  .lower = fmax(rule->lower, q->minimum),
                  .upper = rule->upper};
  if (capacity) u.upper = fmin(u.upper, fmax(pp_boundless(d->scale), 2 * u.lower));
  u.origin = fmin(fmax(value, u.lower), u.upper);
  const bool meets_floor = isfinite(rule->lower) && u.lower <= u.floor && !q->exclusive;
  if (capacity && d->open) {
    u.moves = PP_BY_RECIPROCAL;
    u.unit = 1 / u.origin;
    u.unit_unknown = true;
  } else if (!parameter && model->typed && (d->loss == PP_LOSS_LINEAR || u.origin <= 0)) {
    u.moves = PP_BY_STEPS;
    u.unit = d->scale;
  } else if (u.origin <= u.floor ||
             (d->open && (limit || meets_floor || pp_sign_is_free(model, d->rules, k)))) {
    u.moves = PP_BY_STEPS;
    u.unit = u.origin == 0 ? 1e-24 : fabs(u.origin);
    u.unit_unknown = true;
  }
  return u;
}

static double coordinate(const pp_unknown *u, double value) {
  if (u->moves == PP_BY_STEPS) return 1 + (value - u->origin) / u->unit;
  if (u->moves == PP_BY_RECIPROCAL) return 1 + (1 / value - 1 / u->origin) / u->unit;
  return value <= u->floor ? -INFINITY : 1 + log((value - u->floor) / (u->origin - u->floor));
}

double pp_unknown_value(const pp_unknown *u, double x) {
  /* Nearer than this, the solver's error hides the difference. */
  const double near = u->moves == PP_BY_FACTORS ? 0 : 1e-9;
  const double direction = u->moves == PP_BY_RECIPROCAL ? -1 : 1;
  if (direction * (x - coordinate(u, u->lower)) <= near) return u->lower;
  if (isfinite(u->upper) && direction * (x - coordinate(u, u->upper)) >= -near) return u->upper;
  if (u->moves == PP_BY_STEPS) return u->origin + u->unit * (x - 1);
  if (u->moves == PP_BY_RECIPROCAL) return 1 / (1 / u->origin + u->unit * (x - 1));
  return u->floor + (u->origin - u->floor) * exp(fmin(fmax(x - 1, -WIDEST), WIDEST));
}

void pp_unknown_range(const pp_unknown *u, double *range) {
  const bool reversed = u->moves == PP_BY_RECIPROCAL;
  range[reversed] = coordinate(u, u->lower);
  range[!reversed] = coordinate(u, u->upper);
}

double pp_unknown_slope(const pp_unknown *u) {
  if (u->moves == PP_BY_FACTORS) return u->origin - u->floor;
  return u->moves == PP_BY_STEPS ? u->unit : u->unit * u->origin * u->origin;
}
