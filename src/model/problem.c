#include <predprey/model.h>

#include "formulas.h"

bool pp_problem_init(pp_context *context, pp_problem *problem, const pp_model *model) {
  *problem = (pp_problem){.model = model, .t1 = model->span};
  problem->parameters = pp_alloc(context, model->parameter_count, sizeof(double));
  if (!problem->parameters) return false;
  for (size_t k = 0; k < model->parameter_count; k++)
    problem->parameters[k] = model->parameters[k].value;
  for (size_t i = 0; i < model->species_count; i++) problem->start[i] = model->species[i].value;
  return true;
}

double *pp_problem_quantity(pp_problem *problem, size_t index) {
  const size_t parameters = problem->model->parameter_count;
  return index < parameters ? &problem->parameters[index] : &problem->start[index - parameters];
}

bool pp_problem_derive_starts(pp_context *context, pp_problem *problem) {
  const pp_formulas *formulas = problem->model->formulas;
  const size_t n = problem->model->species_count;
  bool any = false;
  for (size_t i = 0; formulas && i < n; i++) any |= formulas->start[i] != NO_NODE;
  if (!any) return true;
  const pp_tape *tape = &formulas->tape;
  double *values = pp_alloc(context, tape->count, sizeof *values);
  if (!values) return false;
  pp_tape_bind(tape, tape->count, problem->parameters, values);
  for (size_t i = 0; i < n; i++) {
    if (formulas->start[i] != NO_NODE) problem->start[i] = values[formulas->start[i]];
    values[i] = problem->start[i];
  }
  pp_free(context, values);
  return pp_spend(context, (int64_t)tape->count / 16);
}
