/* The implicit midpoint rule: dz = h f(t + h/2, z + dz/2), solved to rounding by Newton's method.
 */
#include "linear.h"
#include "stepper.h"

enum { MAX_ITERATIONS = 40 };

/* One Newton update of the half step, (2/h - J) change = f - 2 half / h. Returns the relative size
 * of the change, or NaN. */
static double iterate(pp_stepper *stepper, double h, double *half) {
  const size_t n = stepper->n;
  pp_vector middle;
  pp_vector slope;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_complex change[PP_MAX_SPECIES];
  pp_factors factors;
  for (size_t i = 0; i < n; i++) middle[i] = stepper->z[i] + half[i];
  pp_evaluate(stepper, stepper->t + h / 2, middle, slope);
  pp_system_jacobian(&stepper->system, stepper->t + h / 2, middle, jacobian);
  stepper->extra_work += pp_factor_work(&stepper->system);
  for (size_t k = 0; k < n * n; k++)
    if (!isfinite(jacobian[k])) jacobian[k] = 0;
  if (stepper->not_finite || !pp_factor(&factors, n, (pp_complex){2 / h, 0}, jacobian, NULL))
    return NAN;
  for (size_t i = 0; i < n; i++) change[i] = (pp_complex){slope[i] - 2 * half[i] / h, 0};
  pp_back_substitute(&factors, n, change);
  double size = 0;
  for (size_t i = 0; i < n; i++) {
    half[i] += change[i].re;
    const double scale = fabs(stepper->z[i]) + fabs(half[i]) + stepper->peak[i] + DBL_MIN;
    size = pp_worse(size, fabs(change[i].re) / scale);
  }
  return size;
}

static double attempt(pp_stepper *stepper, double h) {
  pp_vector half = {0};
  double size = INFINITY;
  /* Convergence is quadratic, so the error left after a change of 1e-9 is rounding. */
  for (int iteration = 0; iteration < MAX_ITERATIONS && size > 1e-9; iteration++)
    size = iterate(stepper, h, half);
  stepper->unsolved = !(size <= 1e-9);
  if (stepper->unsolved) return NAN;
  for (size_t i = 0; i < stepper->n; i++) stepper->dz[i] = 2 * half[i];
  pp_interpolate_step(stepper, h);
  return 0;
}

const pp_scheme pp_scheme_midpoint = {.attempt = attempt, .implicit = true};
