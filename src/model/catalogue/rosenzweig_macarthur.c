#include "named.h"

enum { R, K, A, H, E, M, Q };

static const pp_quantity SPECIES[] = {PREY(2, 10), PREDATOR(1, 5)};
static const pp_quantity PARAMETERS[] = {
    PREY_GROWTH,
    CAPACITY(5, 0.5, 12),
    ATTACK_RATE,
    HANDLING_TIME(0.5),
    EFFICIENCY,
    MORTALITY,
    {.name = "q",
     .help = "Shape of the response: 1 is Holling's type II, 2 is type III",
     .value = 1,
     .minimum = 1,
     .low = 1,
     .high = 3},
};

/* a x^(q-1) */
PP_INLINE double attack_rate(const double *p, double prey) {
  if (p[Q] == 1) return p[A];
  return p[A] * (p[Q] == 2 ? prey : pow(prey, p[Q] - 1));
}

PP_INLINE void growth(const double *p, const double *x, double *out) {
  const double attack = attack_rate(p, x[0]);
  const double eaten = attack / (1 + attack * p[H] * x[0]); /* F / x */
  out[0] = p[R] * (1 - x[0] / p[K]) - eaten * x[1];
  out[1] = p[E] * eaten * x[0] - p[M];
}
COMPILE_GROWTH_AND_RATES

static void jacobian(const pp_system *system, double t, const double *x, double *out) {
  (void)t;
  const double *p = system->p;
  const double attack = attack_rate(p, x[0]);
  const double attack_slope = p[Q] == 1 ? 0 : p[A] * (p[Q] - 1) * pow(x[0], p[Q] - 2);
  const double busy = 1 + attack * p[H] * x[0];
  out[0] = -p[R] / p[K] - x[1] * (attack_slope - p[H] * attack * attack) / (busy * busy);
  out[1] = -attack / busy;
  out[2] = p[E] * p[Q] * attack / (busy * busy);
  out[3] = 0;
}

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  (void)model;
  *complete = p[R] > 0 && p[M] > 0;
  /* Predators hold their own where F = m / e. */
  const double power = p[M] / (p[A] * (p[E] - p[M] * p[H]));
  const double x = power > 0 ? pow(power, 1 / p[Q]) : NAN;
  const double list[][2] = {{0, 0}, {p[K], 0}, {x, p[E] * p[R] * x * (1 - x / p[K]) / p[M]}};
  return LIST_STATES(states, list);
}

const pp_model pp_rosenzweig_macarthur = {
    .name = "rosenzweig-macarthur",
    .title = "Rosenzweig-MacArthur",
    .description = "Logistic prey, and predators that can only eat so fast. Raising the carrying "
                   "capacity turns a stable equilibrium into a cycle: the paradox of enrichment.",
    .equations = "F = a*prey^q/(1 + a*h*prey^q)\n"
                 "prey' = r*prey*(1 - prey/K) - F*predator\n"
                 "predator' = e*F*predator - m*predator",
    .span = 200,
    .domain = "a fractional power of, or a division by zero from, a negative population",
    COMPILED_MEMBERS,
};
