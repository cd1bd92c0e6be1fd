/* Problems from typed equations, for tests that call the library directly. */
#ifndef TESTS_TYPED_H
#define TESTS_TYPED_H

#include "harness.h"

#include <predprey/model.h>

/* Also initialises the context, which the test releases. */
static inline pp_problem typed_problem(pp_context *context, const char *text, double t1) {
  pp_syntax_error error;
  pp_context_init(context);
  const pp_model *model =
      pp_compile(context, &(pp_equations){.text = text, .max_depth = 64}, &error);
  ck_assert_msg(model, "%s", error.message);
  pp_problem problem;
  ck_assert(pp_problem_init(context, &problem, model));
  problem.t1 = t1;
  return problem;
}

#endif
