/* The implicit midpoint rule: dz = h f(t + h/2, z + dz/2), solved to rounding by Newton's method.
 */
#include "attempts.h"
#include "hermite.h"
#include "schemes.h"
#include "shifted_lu.h"

enum { MAX_ITERATIONS = 40 };
/* Convergence is quadratic, so the error left after a relative change of this size is rounding. */
#define CONVERGED 1e-9

/* One Newton update of the half step, (2/h - J) change = f - 2 half / h. Returns the relative size
 * of the change, or NaN. */
static double iterate(pp_stepper *stepper, double h, double *half) {
  const size_t n = stepper->n;
  pp_vector middle;
  pp_vector slope;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_complex change[PP_MAX_SPECIES];
  pp_shifted_lu factors;
  for (size_t i = 0; i < n; i++) middle[i] = stepper->z[i] + half[i];
  pp_evaluate(stepper, stepper->t + h / 2, middle, slope);
  pp_system_jacobian(&stepper->system, stepper->t + h / 2, middle, jacobian);
  stepper->counts.uncharged += pp_factor_work(&stepper->system);
  for (size_t k = 0; k < n * n; k++)
    if (!isfinite(jacobian[k])) jacobian[k] = 0;
  if (stepper->attempt.not_finite ||
      !pp_lu_factor(&factors, n, (pp_complex){2 / h, 0}, jacobian, NULL))
    return NAN;
  for (size_t i = 0; i < n; i++) change[i] = (pp_complex){slope[i] - 2 * half[i] / h, 0};
  pp_lu_solve(&factors, n, change);
  double size = 0;
  for (size_t i = 0; i < n; i++) {
    half[i] += change[i].re;
    const double scale = fabs(stepper->z[i]) + fabs(half[i]) + stepper->norm.peak[i] + DBL_MIN;
    size = pp_worse(size, fabs(change[i].re) / scale);
  }
  return size;
}

static double attempt(pp_stepper *stepper, double h) {
  pp_vector half = {0};
  double size = INFINITY;
  for (int iteration = 0; iteration < MAX_ITERATIONS && size > CONVERGED; iteration++)
    size = iterate(stepper, h, half);
  stepper->attempt.unsolved = !(size <= CONVERGED);
  if (stepper->attempt.unsolved) return NAN;
  for (size_t i = 0; i < stepper->n; i++) stepper->attempt.dz[i] = 2 * half[i];
  pp_interpolate_step(stepper, h);
  return 0;
}

const pp_scheme pp_scheme_midpoint = {.step = pp_step_fixed, .attempt = attempt, .implicit = true};
