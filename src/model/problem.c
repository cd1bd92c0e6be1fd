#include "program.h"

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
  const pp_tape *tape = problem->model->tape;
  bool any = false;
  for (size_t i = 0; tape && i < tape->variables; i++) any |= tape->start[i] != NO_NODE;
  if (!any) return true;
  pp_program *program = pp_program_new(context, tape, problem->parameters);
  if (!program) return false;
  for (size_t i = 0; i < tape->variables; i++)
    if (tape->start[i] != NO_NODE) problem->start[i] = program->values[tape->start[i]];
  pp_free(context, program);
  return true;
}
