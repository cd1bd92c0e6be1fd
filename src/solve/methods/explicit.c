/* The explicit Runge-Kutta methods: one kernel, compiled once for each tableau. */
#include "attempts.h"
#include "hermite.h"
#include "schemes.h"

typedef pp_vector stage_slopes[MAX_STAGES];

PP_INLINE double weigh(stage_slopes k, const double *weights, size_t count, size_t i) {
  return pp_weigh((const double *)k + i, PP_MAX_SPECIES, weights, count);
}

/* Given the first stage, evaluates all others but the last, and sets dz. */
PP_INLINE void run_stages(pp_stepper *stepper, const pp_tableau *tableau, double h, stage_slopes k,
                          double *point) {
  const size_t last = tableau->stages - 1;
#pragma GCC unroll 16
  for (size_t s = 1; s < last; s++) {
    for (size_t i = 0; i < stepper->n; i++)
      point[i] = stepper->z[i] + h * weigh(k, tableau->a[s], s, i);
    pp_evaluate(stepper, stepper->t + tableau->c[s] * h, point, k[s]);
  }
  for (size_t i = 0; i < stepper->n; i++)
    stepper->attempt.dz[i] = h * weigh(k, tableau->a[last], last, i);
}

PP_INLINE void take_fixed_step(pp_stepper *stepper, const pp_tableau *tableau, double h) {
  stage_slopes k;
  pp_vector point;
  pp_evaluate(stepper, stepper->t, stepper->z, k[0]);
  run_stages(stepper, tableau, h, k, point);
}

/* An embedded pair, whose last stage is the slope at the new point. */
PP_INLINE double attempt_pair(pp_stepper *stepper, const pp_tableau *tableau, double h) {
  const size_t last = tableau->stages - 1;
  pp_attempt *attempt = &stepper->attempt;
  stage_slopes k;
  pp_vector point;
  memcpy(k[0], stepper->slope, sizeof k[0]);
  run_stages(stepper, tableau, h, k, point);
  for (size_t i = 0; i < stepper->n; i++) point[i] = stepper->z[i] + attempt->dz[i];
  pp_evaluate(stepper, stepper->t + h, point, k[last]);
  double error = attempt->not_finite ? NAN : 0;
  for (size_t i = 0; i < stepper->n; i++) {
    if (!isfinite(point[i])) return NAN;
    const double gap = fabs(weigh(k, tableau->error, tableau->stages, i));
    if (gap != 0)
      error = pp_worse(error, fabs(h) / pp_allowed_error(stepper, i, point[i], h) * gap);
  }
  if (!(error <= 1)) return error;
  stepper->step.degree = tableau->dense[0] != 0 ? 4 : 3;
  for (size_t i = 0; i < stepper->n; i++) {
    attempt->new_slope[i] = k[last][i];
    pp_expand_dense(stepper->z[i], attempt->dz[i], h * k[0][i], h * k[last][i],
                    h * weigh(k, tableau->dense, tableau->stages, i), stepper->step.c[i]);
  }
  return error;
}

static double attempt_euler(pp_stepper *stepper, double h) {
  take_fixed_step(stepper, &EULER, h);
  if (!stepper->needs_polynomial) return 0;
  stepper->step.degree = 1;
  for (size_t i = 0; i < stepper->n; i++) {
    stepper->step.c[i][0] = stepper->z[i];
    stepper->step.c[i][1] = stepper->attempt.dz[i];
  }
  return 0;
}

static double attempt_rk4(pp_stepper *stepper, double h) {
  take_fixed_step(stepper, &CLASSIC_RK4, h);
  pp_interpolate_step(stepper, h);
  return 0;
}

static double attempt_ode23(pp_stepper *stepper, double h) {
  return attempt_pair(stepper, &BOGACKI_SHAMPINE, h);
}

static double attempt_ode45(pp_stepper *stepper, double h) {
  return attempt_pair(stepper, &DORMAND_PRINCE_54, h);
}

const pp_scheme pp_scheme_euler = {
    .step = pp_step_fixed, .attempt = attempt_euler, .tableau = &EULER};
const pp_scheme pp_scheme_rk4 = {
    .step = pp_step_fixed, .attempt = attempt_rk4, .tableau = &CLASSIC_RK4};
const pp_scheme pp_scheme_ode23 = {.attempt = attempt_ode23,
                                   .tableau = &BOGACKI_SHAMPINE,
                                   .keeps_slope = true,
                                   PP_MATLAB_CONTROL(3, 0.5)};
const pp_scheme pp_scheme_ode45 = {.attempt = attempt_ode45,
                                   .tableau = &DORMAND_PRINCE_54,
                                   .keeps_slope = true,
                                   PP_MATLAB_CONTROL(5, 0.1)};
