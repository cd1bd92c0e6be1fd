/* A step of Dormand and Prince's pair on the whole grid, in one pass for each stage. */
#include "integration.h"
#include "tableau.h"

#define TABLEAU DORMAND_PRINCE_54

enum { LAST = PP_SLOPES - 1 };

/* One pass finds a stage's slope, and from it the next stage or, at the last, the error. */
typedef struct {
  pp_integration *integration;
  double t;
  const double *from; /* NULL if the slope is known */
  double *slope;
  pp_mixture mixture;
  double *to;
} stage;

static void pass(void *data, const pp_segment *segment) {
  const stage *s = data;
  pp_discretisation *discretisation = &s->integration->discretisation;
  const pp_kinetics *k = discretisation->kinetics;
  if (s->from)
    pp_integration_slope(s->integration,
                         pp_evaluate_rows(discretisation, &k->rates, s->t, s->from, segment, false),
                         s->from, segment, s->slope);
  for (size_t i = 0; i < k->n; i++) {
    const size_t at = i * discretisation->grid.size + segment->at;
    double error[PP_WIDEST_SEGMENT];
    pp_row_mix(discretisation->context->isa, &s->mixture, at, segment->used,
               s->to ? s->to + at : error);
    if (!s->to) pp_integration_measure(s->integration, segment, i, error);
  }
}

void pp_try_explicit(pp_integration *integration, double h, double end) {
  const pp_discretisation *discretisation = &integration->discretisation;
  const double *from = integration->slope_known ? NULL : integration->state;
  for (size_t s = 0; s <= LAST; s++) {
    if (from &&
        !pp_discretisation_spend(
            discretisation, pp_integration_cost(integration, &discretisation->kinetics->rates)))
      return;
    const double *weights = s < LAST ? TABLEAU.a[s + 1] : TABLEAU.error;
    stage now = {.integration = integration,
                 .t = pp_min(integration->t + TABLEAU.c[s] * h, end),
                 .from = from,
                 .slope = integration->slopes[s]};
    if (s < LAST) {
      /* The stages take turns in two states, so that the last is in `trial`. */
      now.to = s % 2 ? integration->trial : integration->spare;
      now.mixture = (pp_mixture){1, {1}, {integration->state}};
    }
    for (size_t j = 0; j <= s; j++) {
      now.mixture.weights[now.mixture.count] = h * weights[j];
      now.mixture.terms[now.mixture.count] = integration->slopes[j];
      now.mixture.count += weights[j] != 0;
    }
    pp_each_segment(discretisation->context, &discretisation->grid, pass, &now);
    if (now.to) pp_grid_fill_margins(&discretisation->grid, now.to, discretisation->kinetics->n);
    from = now.to;
  }
  integration->slope_known = true;
}
