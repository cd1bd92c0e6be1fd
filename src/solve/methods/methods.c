/* The list of methods. */
#include "schemes.h"

#define MATLAB_TOLERANCES .rtol = 1e-3, .rtol_min = 1e-14, .rtol_max = 0.5, .atol = 1e-6

const pp_method pp_auto = {
    .name = "auto",
    .description = "The most accurate choice. It measures its own error and tightens its steps "
                   "until every returned value is within rtol, keeps populations positive, and "
                   "handles stiff problems by itself.",
    .order = 8,
    .adaptive = true,
    .bounds_global_error = true,
    .keeps_populations = true,
    .rtol = 1e-8,
    .rtol_min = 1e-12,
    .rtol_max = 1e-2,
    .scheme = &pp_scheme_taylor,
    .stiff_scheme = &pp_scheme_radau,
};

const pp_method *const pp_methods[] = {
    &pp_auto,
    &(const pp_method){
        .name = "euler",
        .description = "Forward Euler with fixed steps, as in Burkardt's fd_predator_prey. It "
                       "spirals outwards from every cycle.",
        .order = 1,
        .scheme = &pp_scheme_euler,
    },
    &(const pp_method){
        .name = "implicit-midpoint",
        .description = "The implicit midpoint rule with fixed steps, solved by Newton's method.",
        .order = 2,
        .scheme = &pp_scheme_midpoint,
    },
    &(const pp_method){
        .name = "rk4",
        .description = "The classic Runge-Kutta method with fixed steps.",
        .order = 4,
        .scheme = &pp_scheme_rk4,
    },
    &(const pp_method){
        .name = "symplectic",
        .description = "Störmer-Verlet on the logarithms, with fixed steps. The Lotka-Volterra "
                       "invariant does not drift, however long the run.",
        .order = 2,
        .only_for = &pp_lotka_volterra,
        .scheme = &pp_scheme_verlet,
    },
    &(const pp_method){
        .name = "ode23",
        .description = "Bogacki-Shampine 3(2), with MATLAB's step control.",
        .order = 3,
        .adaptive = true,
        MATLAB_TOLERANCES,
        .scheme = &pp_scheme_ode23,
    },
    &(const pp_method){
        .name = "ode45",
        .description = "Dormand-Prince 5(4), with MATLAB's step control.",
        .order = 5,
        .adaptive = true,
        MATLAB_TOLERANCES,
        .scheme = &pp_scheme_ode45,
    },
    &(const pp_method){
        .name = "stiff",
        .description = "Radau IIA with five stages: L-stable, for rates that differ by many "
                       "orders of magnitude.",
        .order = 9,
        .adaptive = true,
        MATLAB_TOLERANCES,
        .scheme = &pp_scheme_radau,
    },
    NULL,
};

double pp_least_work(const pp_problem *problem, const pp_options *options) {
  if (options->method->adaptive) return 0;
  const pp_tableau *tableau = options->method->scheme->tableau;
  const double evaluations = tableau ? (double)tableau->stages - 1 : 2;
  return (double)options->steps * evaluations * problem->model->cost;
}
