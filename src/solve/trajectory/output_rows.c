#include "output_rows.h"

#include "copy.h"
#include "generated.h"

static void evaluate_rows(const pp_tape *tape, const pp_ref *roots, size_t count, double *values,
                          pp_trajectory *run) {
  const size_t n = tape->variables;
  for (size_t row = 0; row < run->rows && pp_spend(tape->context, 1 + (int64_t)tape->count / 24);
       row++) {
    for (size_t i = 0; i < n; i++) values[i] = run->series[i][row];
    values[n] = run->t[row];
    pp_tape_evaluate(tape, tape->count, values);
    for (size_t k = 0; k < count; k++) run->outputs[k][row] = values[roots[k]];
  }
}

bool pp_evaluate_outputs(pp_context *context, const pp_problem *problem,
                         const pp_trajectory_request *request, pp_trajectory *run) {
  const size_t count = request->output_count;
  if (!count) return true;
  pp_ref roots[PP_MAX_OUTPUTS];
  pp_tape tape;
  memcpy(roots, request->outputs, count * sizeof *roots);
  if (!pp_tape_copy(context, &pp_formulas_of(problem->model)->tape, &(pp_copy_rules){0}, roots,
                    count, &tape))
    return false;
  double *values = pp_alloc(context, tape.count, sizeof *values);
  for (size_t k = 0; k < count; k++)
    run->outputs[k] = pp_alloc(context, run->rows + 1, sizeof(double));
  if (context->halt != PP_RUNNING) return false;
  pp_tape_bind(&tape, tape.count, problem->parameters, values);
  evaluate_rows(&tape, roots, count, values, run);
  pp_free(context, values);
  pp_tape_free(&tape);
  return context->halt == PP_RUNNING;
}
