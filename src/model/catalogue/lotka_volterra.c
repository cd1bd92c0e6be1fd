#include "named.h"

static const pp_quantity SPECIES[] = {PREY(5000, 20000), PREDATOR(100, 10000)};
static const pp_quantity PARAMETERS[] = {LOTKA_VOLTERRA_COEFFICIENTS};

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  const double linear[] = {p[PP_ALPHA], -p[PP_GAMMA], 0, -p[PP_BETA], p[PP_DELTA], 0};
  return pp_linear_equilibria(model->species_count, linear, states, complete);
}

const pp_model pp_lotka_volterra = {
    .name = "lotka-volterra",
    .title = "Lotka-Volterra",
    .description = "Prey grow without limit and predators eat in proportion to how often they meet "
                   "them. Every orbit is a closed cycle.",
    /* In this order of operations Euler's method matches Burkardt's output bit for bit. */
    .equations = "prey' = alpha*prey - beta*prey*predator\n"
                 "predator' = -gamma*predator + delta*prey*predator",
    .span = 5,
    .conservative = true,
    NAMED_MEMBERS,
};
