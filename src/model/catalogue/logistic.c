#include "named.h"

enum { K = PP_DELTA + 1 };

static const pp_quantity SPECIES[] = {PREY(5000, 20000), PREDATOR(100, 10000)};
static const pp_quantity PARAMETERS[] = {LOTKA_VOLTERRA_COEFFICIENTS, CAPACITY(20000, 1000, 60000)};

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
    NAMED_MEMBERS,
};
