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

PP_INLINE double busy(const double *p, const double *x) {
  return 1 + p[A] * p[H] * x[0] + p[C] * x[1];
}

PP_INLINE void growth(const double *p, const double *x, double *out) {
  const double eaten = p[A] / busy(p, x); /* F / x */
  out[0] = p[R] * (1 - x[0] / p[K]) - eaten * x[1];
  out[1] = p[E] * eaten * x[0] - p[M];
}
COMPILE_GROWTH_AND_RATES

static void jacobian(const pp_system *system, double t, const double *x, double *out) {
  (void)t;
  const double *p = system->p;
  const double slope = p[A] / (busy(p, x) * busy(p, x));
  out[0] = -p[R] / p[K] + slope * p[A] * p[H] * x[1];
  out[1] = -slope * (1 + p[A] * p[H] * x[0]);
  out[2] = p[E] * slope * (1 + p[C] * x[1]);
  out[3] = -p[E] * slope * p[C] * x[0];
}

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
    .domain = "a division by zero from a negative population",
    COMPILED_MEMBERS,
};
