#include "named.h"

#include <stdio.h>

/* `lanes` is 1 for a single run, whose values then lie side by side. */
PP_INLINE void evaluate(size_t n, size_t lanes, bool per_capita, const double *restrict p,
                        const double *restrict x, double *restrict out) {
  for (size_t i = 0; i < n; i++) {
    const double *row = p + (n + i * n) * lanes;
    pp_lanes sum;
    for (size_t lane = 0; lane < lanes; lane++) sum[lane] = p[i * lanes + lane];
    for (size_t j = 0; j < n; j++)
      for (size_t lane = 0; lane < lanes; lane++)
        sum[lane] += row[j * lanes + lane] * x[j * lanes + lane];
    for (size_t lane = 0; lane < lanes; lane++)
      out[i * lanes + lane] = per_capita ? sum[lane] : x[i * lanes + lane] * sum[lane];
  }
}

#define COMPILE_EVALUATION(name, per_capita)                                                       \
  static void name##_one(const pp_system *system, double t, const double *x, double *out) {        \
    (void)t;                                                                                       \
    evaluate(system->n, 1, per_capita, system->p, x, out);                                         \
  }                                                                                                \
  PP_INLINE void name##_batch(const pp_system *system, const double *p, const double *t,           \
                              const double *x, double *out, const double *scratch) {               \
    (void)t, (void)scratch;                                                                        \
    evaluate(system->n, PP_LANES, per_capita, p, x, out);                                          \
  }                                                                                                \
  COMPILE_BATCH(name##_batch)

COMPILE_EVALUATION(growth, true)
COMPILE_EVALUATION(rates, false)

static void jacobian(const pp_system *system, double t, const double *x, double *out) {
  (void)t, (void)x;
  memcpy(out, system->p + system->n, system->n * system->n * sizeof *out);
}

static size_t equilibria(const pp_model *model, const double *p, double *states, bool *complete) {
  return pp_linear_equilibria(model->species_count, p, states, complete);
}

const pp_model pp_generalized_family = {
    .name = "generalized",
    .title = "Generalized Lotka-Volterra",
    .description = "Up to 32 species with any signs of interaction: predation, competition, "
                   "mutualism. Give the list r, the matrix A and the list x0.",
    .equations = "x_i' = x_i*(r_i + sum_j A_ij*x_j)",
    .span = 5,
    .rates = rates_one,
    .growth = growth_one,
    .jacobian = jacobian,
    .batch_rates = PP_VARIANTS(rates_batch),
    .batch_growth = PP_VARIANTS(growth_batch),
};

const pp_model *pp_generalized(pp_context *context, size_t n, const char *const *names) {
  enum { NAME_SIZE = 24 };
  const size_t count = n + n + n * n;
  pp_model *model = pp_alloc(context, 1, sizeof *model);
  pp_quantity *quantities = pp_alloc(context, count, sizeof *quantities);
  char *text = pp_alloc(context, count, NAME_SIZE);
  if (!model || !quantities || !text) return NULL;
  for (size_t k = 0; k < count; k++) {
    char *name = text + k * NAME_SIZE;
    const unsigned row = (unsigned)(k / n);
    const unsigned column = (unsigned)(k % n) + 1;
    if (row < 2)
      snprintf(name, NAME_SIZE, "%c%u", row == 0 ? 'x' : 'r', column);
    else
      snprintf(name, NAME_SIZE, "A%u_%u", row - 1, column);
    quantities[k] = (pp_quantity){.name = row == 0 && names ? names[k] : name,
                                  .value = NAN,
                                  .minimum = row == 0 ? 0 : -INFINITY};
  }
  *model = pp_generalized_family;
  if (n <= MOST_ENUMERATED) model->equilibria = equilibria;
  model->species_count = n;
  model->species = quantities;
  model->parameter_count = count - n;
  model->parameters = quantities + n;
  model->cost = 1 + (int)(n / 4 + n * n / 64);
  return model;
}
