#include "hermite.h"

void pp_interpolate_step(pp_stepper *stepper, double h) {
  if (!stepper->needs_polynomial) return;
  pp_vector z_new = {0};
  pp_vector slopes[2];
  for (size_t i = 0; i < stepper->n; i++) z_new[i] = stepper->z[i] + stepper->attempt.dz[i];
  pp_system_derivative(&stepper->system, stepper->t, stepper->z, slopes[0]);
  pp_system_derivative(&stepper->system, stepper->t + h, z_new, slopes[1]);
  stepper->counts.uncharged += 2 * (int64_t)stepper->system.model->cost;
  stepper->step.degree = 3;
  for (size_t i = 0; i < stepper->n; i++) {
    /* The next step will meet, and report, a slope that is not finite. */
    const double new_rise = isfinite(slopes[1][i]) ? h * slopes[1][i] : stepper->attempt.dz[i];
    pp_expand_dense(stepper->z[i], stepper->attempt.dz[i], h * slopes[0][i], new_rise, 0,
                    stepper->step.c[i]);
  }
}
