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

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  (void)model;
  *complete = p[R] > 0 && p[M] > 0;
  /* Predators hold their own where F = m / e. */
  const double power = p[M] / (p[A] * (p[E] - p[M] * p[H]));
  const double x = power > 0 || p[Q] == 1 ? pow(power, 1 / p[Q]) : NAN;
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
    NAMED_MEMBERS,
};
