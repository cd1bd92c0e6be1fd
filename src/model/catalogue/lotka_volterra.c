#include "named.h"

static const pp_quantity SPECIES[] = {PREY(5000, 20000), PREDATOR(100, 10000)};
static const pp_quantity PARAMETERS[] = {LOTKA_VOLTERRA_COEFFICIENTS};

PP_INLINE void growth(const double *p, const double *x, double *out) {
  out[0] = p[PP_ALPHA] - p[PP_BETA] * x[1];
  out[1] = -p[PP_GAMMA] + p[PP_DELTA] * x[0];
}
COMPILE_FORMULA(growth)

/* In this order of operations Euler's method matches Burkardt's fd_predator_prey bit for bit. */
PP_INLINE void rates(const double *p, const double *x, double *out) {
  out[0] = p[PP_ALPHA] * x[0] - (p[PP_BETA] * x[0]) * x[1];
  out[1] = -p[PP_GAMMA] * x[1] + (p[PP_DELTA] * x[0]) * x[1];
}
COMPILE_FORMULA(rates)
COMPILE_FUSED_STEP

static void jacobian(const pp_system *system, double t, const double *x, double *out) {
  (void)t, (void)x;
  out[0] = 0;
  out[1] = -system->p[PP_BETA];
  out[2] = system->p[PP_DELTA];
  out[3] = 0;
}

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  const double linear[] = {p[PP_ALPHA], -p[PP_GAMMA], 0, -p[PP_BETA], p[PP_DELTA], 0};
  return pp_linear_equilibria(model->species_count, linear, states, complete);
}

const pp_model pp_lotka_volterra = {
    .name = "lotka-volterra",
    .title = "Lotka-Volterra",
    .description = "Prey grow without limit and predators eat in proportion to how often they meet "
                   "them. Every orbit is a closed cycle.",
    .equations = "prey' = alpha*prey - beta*prey*predator\n"
                 "predator' = -gamma*predator + delta*prey*predator",
    .span = 5,
    COMPILED_MEMBERS,
};
