#include "named.h"

enum { K = PP_DELTA + 1 };

static const pp_quantity SPECIES[] = {PREY(5000, 20000), PREDATOR(100, 10000)};
static const pp_quantity PARAMETERS[] = {LOTKA_VOLTERRA_COEFFICIENTS, CAPACITY(20000, 1000, 60000)};

PP_INLINE void growth(const double *p, const double *x, double *out) {
  out[0] = p[PP_ALPHA] * (1 - x[0] / p[K]) - p[PP_BETA] * x[1];
  out[1] = -p[PP_GAMMA] + p[PP_DELTA] * x[0];
}
COMPILE_GROWTH_AND_RATES

static void jacobian(const pp_system *system, double t, const double *x, double *out) {
  pp_lotka_volterra.jacobian(system, t, x, out);
  out[0] = -system->p[PP_ALPHA] / system->p[K];
}

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  const double linear[] = {p[PP_ALPHA], -p[PP_GAMMA], -p[PP_ALPHA] / p[K],
                           -p[PP_BETA], p[PP_DELTA],  0};
  return pp_linear_equilibria(model->species_count, linear, states, complete);
}

const pp_model pp_logistic = {
    .name = "logistic",
    .title = "Logistic prey",
    .description = "Lotka-Volterra with a carrying capacity for the prey. Crowding damps the "
                   "cycles, and the populations settle.",
    .equations = "prey' = alpha*prey*(1 - prey/K) - beta*prey*predator\n"
                 "predator' = -gamma*predator + delta*prey*predator",
    .span = 20,
    COMPILED_MEMBERS,
};
