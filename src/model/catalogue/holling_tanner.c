#include "named.h"

enum { R, K, A, H, S, N };

static const pp_quantity SPECIES[] = {POSITIVE("prey", 2, 0.1, 12, "Prey at the start", UNITLESS),
                                      PREDATOR(1, 6)};
static const pp_quantity PARAMETERS[] = {
    PREY_GROWTH,
    CAPACITY(10, 1, 25),
    ATTACK_RATE,
    HANDLING_TIME(1),
    NON_NEGATIVE("s", 0.1, 0, 1, "Growth rate of the predators when they are rare", RATE),
    NON_NEGATIVE("n", 1, 0, 4, "Prey needed to support one predator", 0, 1, -1),
};

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  (void)model;
  *complete = p[R] > 0 && p[S] > 0;
  /* y = x / n, and r (1 - x / K) (1 + a h x) = a y. */
  const double saturation = p[A] * p[H];
  double roots[2];
  pp_quadratic_roots(p[R] * saturation / p[K], p[A] / p[N] + p[R] / p[K] - p[R] * saturation, -p[R],
                     roots);
  const double x = roots[0] > 0 ? roots[0] : roots[1];
  const double list[][2] = {{p[K], 0}, {x > 0 ? x : NAN, x / p[N]}};
  return LIST_STATES(states, list);
}

const pp_model pp_holling_tanner = {
    .name = "holling-tanner",
    .title = "Holling-Tanner",
    .description = "Both species grow logistically, and the number of prey sets the predators' "
                   "carrying capacity. Slow predators give a limit cycle.",
    .equations = "prey' = r*prey*(1 - prey/K) - a*prey*predator/(1 + a*h*prey)\n"
                 "predator' = s*predator*(1 - n*predator/prey)",
    .span = 200,
    NAMED_MEMBERS,
};
