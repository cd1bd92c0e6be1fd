#include "named.h"

enum { R, K, A, H, C, E, M };

static const pp_quantity SPECIES[] = {PREY(2, 10), PREDATOR(1, 5)};
static const pp_quantity PARAMETERS[] = {
    PREY_GROWTH,
    CAPACITY(5, 0.5, 12),
    ATTACK_RATE,
    HANDLING_TIME(0.5),
    NON_NEGATIVE("c", 0.2, 0, 1, "Interference: how much predators hinder one another", 0, 0, -1),
    EFFICIENCY,
    MORTALITY,
};

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  (void)model;
  *complete = p[R] > 0 && p[M] > 0;
  /* F = m / e, with y = e r x (1 - x / K) / m. */
  const double crowding = p[C] * p[E] * p[R];
  double roots[2];
  pp_quadratic_roots(crowding / p[K], p[A] * (p[E] - p[M] * p[H]) - crowding, -p[M], roots);
  const double x = fmax(roots[0], crowding > 0 ? roots[1] : NAN);
  const double list[][2] = {{0, 0}, {p[K], 0}, {x, p[E] * p[R] * x * (1 - x / p[K]) / p[M]}};
  return LIST_STATES(states, list);
}

const pp_model pp_beddington_deangelis = {
    .name = "beddington-deangelis",
    .title = "Beddington-DeAngelis",
    .description = "Rosenzweig-MacArthur with predators that get in one another's way. Enough "
                   "interference calms the cycle.",
    .equations = "F = a*prey/(1 + a*h*prey + c*predator)\n"
                 "prey' = r*prey*(1 - prey/K) - F*predator\n"
                 "predator' = e*F*predator - m*predator",
    .span = 200,
    NAMED_MEMBERS,
};
