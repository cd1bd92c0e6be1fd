#include "branch_tracer.h"

/* A species that hardly changes along the axis is still measured by this share of its size. */
#define LEAST_RANGE 1e-4

bool pp_set_axis_value(pp_branch_tracer *tracer, double value) {
  *pp_problem_quantity(&tracer->problem, tracer->axis->quantity) = value;
  return pp_problem_derive_starts(tracer->context, &tracer->problem);
}

/* A species is measured by its size or by its range, whichever is less. The axis is measured so
 * that the longest step is one interval. */
void pp_branch_scale(const pp_branch_tracer *tracer, const double *x, double *scale) {
  const pp_sweep_axis *axis = tracer->axis;
  const size_t n = tracer->n;
  for (size_t i = 0; i < n; i++) {
    const double size = pp_max(fabs(x[i]), tracer->floor[i]);
    const double range = pp_width(tracer->seen[i]) + pp_distance(tracer->seen[i], x[i]);
    scale[i] = range > 0 ? pp_min(size, pp_max(range, LEAST_RANGE * size)) : size;
  }
  const double span =
      axis->log ? x[n] * (log(fabs(axis->to)) - log(fabs(axis->from))) : axis->to - axis->from;
  scale[n] = fabs(span) / ((double)PP_INTERVALS * PP_LONGEST_BRANCH_STEP);
  if (axis->log) scale[n] = pp_min(scale[n], 2 * fabs(x[n]));
  for (size_t i = 0; i <= n; i++) scale[i] *= tracer->stride;
}

/* The margin is the logarithm of the product of the modes' growth rates. */
bool pp_assess_point(pp_branch_tracer *tracer, pp_branch_point *point,
                     pp_equilibrium *equilibrium) {
  if (!pp_set_axis_value(tracer, point->x[tracer->n]) ||
      !pp_system_bind(tracer->context, &tracer->system, &tracer->family, &tracer->problem))
    return false;
  memcpy(equilibrium->state, point->x, tracer->n * sizeof(double));
  pp_classify(tracer->context, &tracer->system, equilibrium);
  point->stable = equilibrium->modes[0].growth < 0 && !point->at_border;
  point->unstable = equilibrium->unstable;
  point->margin = 0;
  for (size_t i = 0; i < tracer->n; i++) {
    const double size = fabs(equilibrium->modes[i].growth);
    if (size > 0) point->margin += log(size);
  }
  return tracer->context->halt == PP_RUNNING;
}

static void scale_at(const void *tracer, const double *x, double *scale) {
  pp_branch_scale(tracer, x, scale);
}

static bool assess(void *tracer, pp_branch_point *point) {
  pp_equilibrium unused;
  return pp_assess_point(tracer, point, &unused);
}

bool pp_tracer_enter_face(pp_branch_tracer *tracer, pp_face face) {
  const pp_sweep_axis *axis = tracer->axis;
  if (!pp_equilibrium_system_init(tracer->context, &tracer->equations, &tracer->problem, face,
                                  axis->quantity))
    return false;
  pp_continuation *c = &tracer->continuation;
  *c = (pp_continuation){.system = pp_as_nonlinear_system(&tracer->equations),
                         .n = tracer->n,
                         .data = tracer,
                         .scale = scale_at,
                         .assess = assess};
  for (size_t i = 0; i < tracer->n; i++) {
    c->limits[i] = (pp_range){tracer->region.low[i], tracer->region.high[i]};
    c->ceiling[i] = tracer->ceiling[i];
  }
  c->limits[tracer->n] = (pp_range){fmin(axis->from, axis->to), fmax(axis->from, axis->to)};
  return true;
}
