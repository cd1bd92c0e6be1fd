#include "formulas.h"
#include "named.h"

#include <stdio.h>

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
};

/* The rates per head are written directly, which saves dividing n rates of 2 n nodes each. */
static const pp_formulas *write_formulas(pp_context *context, size_t n) {
  pp_formulas *formulas = pp_formulas_new(context, n);
  for (pp_ref i = 0; formulas && i < n; i++) {
    pp_tape *tape = &formulas->tape;
    pp_ref sum = pp_tape_parameter(tape, i);
    for (pp_ref j = 0; j < n; j++)
      sum = pp_tape_binary(
          tape, OP_ADD, sum,
          pp_tape_binary(tape, OP_MULTIPLY, pp_tape_parameter(tape, n + i * n + j), j));
    formulas->growth[i] = sum;
    formulas->rate[i] = pp_tape_binary(tape, OP_MULTIPLY, i, sum);
  }
  return formulas;
}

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
  model->formulas = write_formulas(context, n);
  return context->halt == PP_RUNNING ? model : NULL;
}
