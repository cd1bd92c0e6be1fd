/* The explicit Runge-Kutta methods: one kernel, compiled once for each tableau. */
#include "stepper.h"

PP_INLINE double weigh(const pp_stepper *stepper, const double *weights, size_t count, size_t i) {
  return pp_weigh((const double *)stepper->k + i, PP_MAX_SPECIES, weights, count);
}

PP_INLINE void run_stages(pp_stepper *stepper, const pp_tableau *tableau, double h, double *point) {
#pragma GCC unroll 16
  for (size_t s = 1; s + 1 < tableau->stages; s++) {
    for (size_t i = 0; i < stepper->n; i++)
      point[i] = stepper->z[i] + h * weigh(stepper, tableau->a[s], s, i);
    pp_evaluate(stepper, stepper->t + tableau->c[s] * h, point, stepper->k[s]);
  }
}

PP_INLINE void set_increment(pp_stepper *stepper, const pp_tableau *tableau, double h) {
  const size_t last = tableau->stages - 1;
  for (size_t i = 0; i < stepper->n; i++)
    stepper->dz[i] = h * weigh(stepper, tableau->a[last], last, i);
}

PP_INLINE void take_fixed_step(pp_stepper *stepper, const pp_tableau *tableau, double h) {
  pp_vector point;
  pp_evaluate(stepper, stepper->t, stepper->z, stepper->k[0]);
  run_stages(stepper, tableau, h, point);
  set_increment(stepper, tableau, h);
}

PP_INLINE double attempt_pair(pp_stepper *stepper, const pp_tableau *tableau, double h) {
  const size_t last = tableau->stages - 1;
  pp_vector point;
  run_stages(stepper, tableau, h, point);
  set_increment(stepper, tableau, h);
  for (size_t i = 0; i < stepper->n; i++) point[i] = stepper->z[i] + stepper->dz[i];
  pp_evaluate(stepper, stepper->t + h, point, stepper->k[last]);
  double error = stepper->not_finite ? NAN : 0;
  for (size_t i = 0; i < stepper->n; i++) {
    if (!isfinite(point[i])) return NAN;
    const double gap = fabs(weigh(stepper, tableau->error, tableau->stages, i));
    if (gap != 0) error = pp_worse(error, fabs(h) / pp_allowance(stepper, i, point[i], h) * gap);
  }
  if (!(error <= 1)) return error;
  stepper->piece.degree = tableau->dense[0] != 0 ? 4 : 3;
  for (size_t i = 0; i < stepper->n; i++) {
    stepper->new_slope[i] = stepper->k[last][i];
    pp_expand_dense(stepper->z[i], stepper->dz[i], h * stepper->k[0][i], h * stepper->k[last][i],
                    h * weigh(stepper, tableau->dense, tableau->stages, i), stepper->piece.c[i]);
  }
  return error;
}

static double attempt_euler(pp_stepper *stepper, double h) {
  take_fixed_step(stepper, &EULER, h);
  if (!stepper->dense) return 0;
  stepper->piece.degree = 1;
  for (size_t i = 0; i < stepper->n; i++) {
    stepper->piece.c[i][0] = stepper->z[i];
    stepper->piece.c[i][1] = stepper->dz[i];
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

const pp_scheme pp_scheme_euler = {.attempt = attempt_euler, .tableau = &EULER};
const pp_scheme pp_scheme_rk4 = {.attempt = attempt_rk4, .tableau = &CLASSIC_RK4};
const pp_scheme pp_scheme_ode23 = {.attempt = attempt_ode23,
                                   .tableau = &BOGACKI_SHAMPINE,
                                   .keeps_slope = true,
                                   .exponent = 1.0 / 3,
                                   .first_shrink = 0.5};
const pp_scheme pp_scheme_ode45 = {.attempt = attempt_ode45,
                                   .tableau = &DORMAND_PRINCE_54,
                                   .keeps_slope = true,
                                   .exponent = 1.0 / 5,
                                   .first_shrink = 0.1};
