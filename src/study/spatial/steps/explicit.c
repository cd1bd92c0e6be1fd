#include "integration.h"
#include "tableau.h"

#define TABLEAU DORMAND_PRINCE_54

enum { LAST = PP_SLOPES - 1 };

/* One pass finds a stage's slope, and from it the next stage or, at the last, the error. */
typedef struct {
  pp_march *march;
  double t;
  const double *from; /* NULL if the slope is known */
  double *slope;
  pp_mixture mixture;
  double *to;
} stage;

static void pass(void *data, const pp_segment *segment) {
  const stage *s = data;
  pp_medium *medium = &s->march->medium;
  const pp_kinetics *k = medium->kinetics;
  if (s->from)
    pp_march_slope(s->march, pp_react(medium, &k->rates, s->t, s->from, segment, false), s->from,
                   segment, s->slope);
  for (size_t i = 0; i < k->n; i++) {
    const size_t at = i * medium->grid.size + segment->at;
    double error[PP_WIDEST_SEGMENT];
    pp_row_mix(medium->context->isa, &s->mixture, at, segment->used, s->to ? s->to + at : error);
    if (!s->to) pp_march_measure(s->march, segment, i, error);
  }
}

void pp_try_explicit(pp_march *march, double h, double end) {
  const pp_medium *medium = &march->medium;
  const double *from = march->slope_known ? NULL : march->state;
  for (size_t s = 0; s <= LAST; s++) {
    if (from && !pp_medium_spend(medium, pp_march_cost(march, &medium->kinetics->rates))) return;
    const double *weights = s < LAST ? TABLEAU.a[s + 1] : TABLEAU.error;
    stage now = {march,
                 pp_min(march->t + TABLEAU.c[s] * h, end),
                 from,
                 march->slopes[s],
                 {s < LAST, {1}, {march->state}},
                 s == LAST ? NULL
                 : s % 2   ? march->trial
                           : march->spare};
    for (size_t j = 0; j <= s; j++) {
      now.mixture.weights[now.mixture.count] = h * weights[j];
      now.mixture.terms[now.mixture.count] = march->slopes[j];
      now.mixture.count += weights[j] != 0;
    }
    pp_each_segment(medium->context, &medium->grid, pass, &now);
    if (now.to) pp_grid_fill_margins(&medium->grid, now.to, medium->kinetics->n);
    from = now.to;
  }
  march->slope_known = true;
}
