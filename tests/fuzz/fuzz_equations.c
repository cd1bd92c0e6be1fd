/* Any text gives either an error with a position, or a model that can be run. Spelled out, it
 * gives the same constants. */
#include <predprey/solve.h>

#include "outline.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  pp_context context;
  pp_context_init(&context);
  pp_outline outline;
  const pp_equations equations = {.text = pp_copy_text(&context, (const char *)data, size),
                                  .max_depth = 64,
                                  .outline = size % 3 ? &outline : NULL};
  pp_syntax_error error;
  const pp_model *model = pp_compile(&context, &equations, &error);
  if (!model && (error.line < 1 || error.column < 1)) abort();
  if (model && equations.outline) {
    pp_equations spelled = equations;
    spelled.text = outline.spelled;
    const pp_model *again = pp_compile(&context, &spelled, &error);
    if (!again || again->parameter_count != model->parameter_count) abort();
  }
  pp_limit_work(&context, 300);
  pp_problem problem;
  pp_outcome outcome;
  if (model && pp_problem_init(&context, &problem, model) &&
      pp_problem_derive_starts(&context, &problem))
    pp_integrate(&context, &problem,
                 &(pp_options){.method = pp_methods[size % 2 ? 0 : 7], .rtol = 1e-3},
                 &(pp_observer){0}, &outcome);
  pp_context_release(&context);
  return 0;
}
