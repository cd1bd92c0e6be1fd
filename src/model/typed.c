#include <predprey/model.h>

enum { GENERATIONS = 50 }; /* the span of a map */

const pp_model pp_custom_family = {
    .name = "custom",
    .title = "Typed equations",
    .description = "Your own differential equations, for up to 32 variables. Give them as "
                   "equations, with constants and starts inside them or beside them.",
    .equations = "x' = a*x - b*x*y\ny' = -c*y + d*x*y\na = 1.1; b = 0.4; c = 0.4; d = 0.1\n"
                 "x(0) = 10; y(0) = 5",
    .span = 5,
    .typed = true,
};

const pp_model *pp_compile(pp_context *context, const pp_equations *equations,
                           pp_syntax_error *error) {
  *error = (pp_syntax_error){0};
  pp_model *model = pp_alloc(context, 1, sizeof *model);
  if (!model) return NULL;
  *model = pp_custom_family;
  if (!pp_read_equations(context, equations, model, error)) return NULL;
  if (model->kind == PP_MAP) model->span = GENERATIONS;
  return model;
}
