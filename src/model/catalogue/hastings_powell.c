#include "named.h"

enum { A1, B1, A2, B2, D1, D2 };

static const pp_quantity SPECIES[] = {
    PREY(0.8, 1), PREDATOR(0.2, 1),
    NON_NEGATIVE("top", 8, 0, 12, "Top predators at the start", UNITLESS)};
static const pp_quantity PARAMETERS[] = {
    NON_NEGATIVE("a1", 5, 0, 10, "Attack rate of the predators on the prey", UNITLESS),
    NON_NEGATIVE("b1", 3, 1, 6.2, "How soon the predators are sated", UNITLESS),
    NON_NEGATIVE("a2", 0.1, 0, 0.3, "Attack rate of the top predators on the predators", UNITLESS),
    NON_NEGATIVE("b2", 2, 0, 5, "How soon the top predators are sated", UNITLESS),
    NON_NEGATIVE("d1", 0.4, 0, 1, "Death rate of the predators", UNITLESS),
    NON_NEGATIVE("d2", 0.01, 0, 0.05, "Death rate of the top predators", UNITLESS),
};

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  (void)model;
  *complete = p[D1] > 0 && p[D2] > 0;
  const double x = p[D1] / (p[A1] - p[B1] * p[D1]); /* F = d1, without top predators */
  const double y = p[D2] / (p[A2] - p[B2] * p[D2]); /* G = d2, with them */
  double roots[2];
  pp_quadratic_roots(p[B1], 1 - p[B1], p[A1] * y - 1, roots);
  double list[5][3] = {{0, 0, 0},
                       {1, 0, 0},
                       {x, (1 - x) * (1 + p[B1] * x) / p[A1], 0},
                       {roots[0], y},
                       {roots[1], y}};
  for (size_t k = 0; k < 2; k++)
    list[3 + k][2] = (p[A1] * roots[k] / (1 + p[B1] * roots[k]) - p[D1]) * (1 + p[B2] * y) / p[A2];
  return LIST_STATES(states, list);
}

const pp_model pp_hastings_powell = {
    .name = "hastings-powell",
    .title = "Hastings-Powell food chain",
    .description = "Prey, a predator and a top predator, each eater with a limited appetite. At "
                   "the default values the chain is chaotic.",
    .equations = "F = a1*prey/(1 + b1*prey)\n"
                 "G = a2*predator/(1 + b2*predator)\n"
                 "prey' = prey*(1 - prey) - F*predator\n"
                 "predator' = F*predator - G*top - d1*predator\n"
                 "top' = G*top - d2*top",
    .span = 300,
    NAMED_MEMBERS,
};
