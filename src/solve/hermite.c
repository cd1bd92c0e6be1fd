#include "stepper.h"

void pp_set_hermite(pp_stepper *stepper, double h, const double *slope, const double *new_slope,
                    pp_vector *terms, size_t term_count) {
  const size_t degree = stepper->piece.degree = 3 + term_count;
  for (size_t i = 0; i < stepper->n; i++) {
    const double dz = stepper->dz[i];
    double f[4 + MAX_DENSE_TERMS] = {stepper->z[i], dz, h * slope[i] - dz,
                                     2 * dz - h * (slope[i] + new_slope[i])};
    for (size_t m = 0; m < term_count; m++) f[4 + m] = terms[m][i];
    /* Multiplies out the nested form of tableau.h, with the terms grouped by powers of s (1 - s).
     */
    double *c = stepper->piece.c[i];
    c[0] = f[0];
    c[1] = h * slope[i];
    c[2] = f[3] + f[4] - f[2];
    c[3] = f[5] + f[6] - f[3] - 2 * f[4];
    c[4] = f[4] + f[7] - 2 * f[5] - 3 * f[6];
    if (degree < 5) continue;
    c[5] = f[5] + 3 * (f[6] - f[7]);
    c[6] = 3 * f[7] - f[6];
    c[7] = -f[7];
  }
}

void pp_interpolate_step(pp_stepper *stepper, double h) {
  if (!stepper->dense) return;
  pp_vector z_new = {0};
  pp_vector slopes[2];
  for (size_t i = 0; i < stepper->n; i++) z_new[i] = stepper->z[i] + stepper->dz[i];
  pp_system_derivative(&stepper->system, stepper->t, stepper->z, slopes[0]);
  pp_system_derivative(&stepper->system, stepper->t + h, z_new, slopes[1]);
  stepper->extra_work += 2 * (int64_t)stepper->system.model->cost;
  /* The next step will meet, and report, a slope that is not finite. */
  for (size_t i = 0; i < stepper->n; i++)
    if (!isfinite(slopes[1][i])) slopes[1][i] = stepper->dz[i] / h;
  pp_set_hermite(stepper, h, slopes[0], slopes[1], NULL, 0);
}
