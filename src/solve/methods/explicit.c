/* The explicit Runge-Kutta methods: one kernel, compiled once for each tableau. */
#include "stepper.h"

PP_INLINE double weigh(const pp_stepper *stepper, const double *weights, size_t count, size_t i) {
  return pp_weigh((const double *)stepper->k + i, PP_MAX_SPECIES, weights, count);
}

PP_INLINE void run_stages(pp_stepper *stepper, const pp_tableau *tableau, double h, size_t from,
                          size_t to, double *point) {
#pragma GCC unroll 16
  for (size_t s = from; s < to; s++) {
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
  run_stages(stepper, tableau, h, 1, tableau->stages - 1, point);
  set_increment(stepper, tableau, h);
}

PP_INLINE double estimate_error(const pp_stepper *stepper, const pp_tableau *tableau, double h,
                                const double *z_new) {
  const bool two_estimates = tableau->coarse_error[0] != 0;
  double fine = 0;
  double coarse = 0;
  for (size_t i = 0; i < stepper->n; i++) {
    if (!isfinite(z_new[i])) return NAN;
    const double scale = fabs(h) / pp_allowance(stepper, i, z_new[i], h);
    const double error = fabs(weigh(stepper, tableau->error, tableau->stages, i));
    if (error != 0) fine = pp_worse(fine, scale * error);
    if (!two_estimates) continue;
    const double rough = fabs(weigh(stepper, tableau->coarse_error, tableau->stages, i));
    if (rough != 0) coarse = pp_worse(coarse, scale * rough);
  }
  return two_estimates ? pp_blend_estimates(fine, coarse) : fine;
}

/* The last two stages are both at t + h, so their difference quotient samples the Jacobian. */
PP_INLINE double estimate_stiffness(const pp_stepper *stepper, size_t last, double h,
                                    const double *before, const double *z_new) {
  double slopes = 0;
  double points = 0;
  for (size_t i = 0; i < stepper->n; i++) {
    const double scale = 1 / pp_allowance(stepper, i, z_new[i], h);
    slopes = pp_max(slopes, scale * fabs(stepper->k[last][i] - stepper->k[last - 1][i]));
    points = pp_max(points, scale * fabs(z_new[i] - before[i]));
  }
  return points > 0 ? fabs(h) * slopes / points : NAN;
}

PP_INLINE double attempt_pair(pp_stepper *stepper, const pp_tableau *tableau, double h) {
  const size_t last = tableau->stages - 1;
  double *point = stepper->point;
  double *z_new = stepper->z_new;
  run_stages(stepper, tableau, h, 1, last, point);
  set_increment(stepper, tableau, h);
  for (size_t i = 0; i < stepper->n; i++) z_new[i] = stepper->z[i] + stepper->dz[i];
  pp_evaluate(stepper, stepper->t + h, z_new, stepper->k[last]);
  const double error = estimate_error(stepper, tableau, h, z_new);
  if (!(error <= 1)) return error;
  if (stepper->automatic) stepper->stiffness = estimate_stiffness(stepper, last, h, point, z_new);

  run_stages(stepper, tableau, h, tableau->stages, tableau->dense_stages, point);
  if (stepper->not_finite) return NAN;
  stepper->piece.degree = 3 + tableau->dense_terms;
  for (size_t i = 0; i < stepper->n; i++) {
    double terms[MAX_DENSE_TERMS] = {0};
#pragma GCC unroll 4
    for (size_t m = 0; m < tableau->dense_terms; m++)
      terms[m] = h * weigh(stepper, tableau->dense[m], tableau->dense_stages, i);
    stepper->new_slope[i] = stepper->k[last][i];
    pp_expand_dense(stepper->z[i], stepper->dz[i], h * stepper->k[0][i], h * stepper->k[last][i],
                    terms, stepper->piece.c[i]);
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

static double attempt_dop853(pp_stepper *stepper, double h) {
  return attempt_pair(stepper, &DORMAND_PRINCE_853, h);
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
const pp_scheme pp_scheme_dop853 = {.attempt = attempt_dop853,
                                    .tableau = &DORMAND_PRINCE_853,
                                    .logarithmic = true,
                                    .keeps_slope = true,
                                    .exponent = 1.0 / 8,
                                    .first_shrink = 0.1};
