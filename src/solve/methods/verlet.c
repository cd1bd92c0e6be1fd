/* Störmer-Verlet. In logarithms Lotka-Volterra is a separable Hamiltonian system: each species'
 * rate depends only on the other, and the invariant is the energy. */
#include "attempts.h"
#include "hermite.h"
#include "schemes.h"

enum { PREY, PREDATOR };

static double attempt(pp_stepper *stepper, double h) {
  const double *z = stepper->z;
  double *dz = stepper->attempt.dz;
  double slope[2];
  dz[PREDATOR] = h / 2 * stepper->slope[PREDATOR];
  double point[2] = {z[PREY], z[PREDATOR] + dz[PREDATOR]};
  pp_evaluate(stepper, stepper->t + h / 2, point, slope);
  dz[PREY] = h * slope[PREY];
  point[PREY] += dz[PREY];
  pp_evaluate(stepper, stepper->t + h, point, stepper->attempt.new_slope);
  dz[PREDATOR] += h / 2 * stepper->attempt.new_slope[PREDATOR];
  pp_interpolate_step(stepper, h);
  return 0;
}

const pp_scheme pp_scheme_verlet = {
    .step = pp_step_fixed, .attempt = attempt, .logarithmic = true, .keeps_slope = true};
