#include "sampling.h"

#include <math.h>
#include <string.h>

bool pp_sample_rows(void *data, const pp_dense_step *step) {
  pp_row_sampler *s = data;
  const double *t = s->t + s->reached;
  size_t count = 0;
  while (s->reached + count < s->rows && t[count] <= step->until) count++;
  for (size_t i = 0; count && i < step->system->n; i++)
    pp_step_sample(step, i, t, count, s->out + i * s->stride + s->reached);
  s->reached += count;
  return true;
}

pp_problem pp_fitted_problem(const pp_model *model, const pp_observations *data,
                             pp_estimate *estimate, size_t group) {
  const size_t n = model->species_count;
  pp_problem problem = {.model = model,
                        .parameters = estimate->values,
                        .t0 = data->t[data->first[group]],
                        .t1 = data->t[data->first[group + 1] - 1]};
  memcpy(problem.start, estimate->values + model->parameter_count + group * n, n * sizeof(double));
  return problem;
}

double *pp_fitted_values(pp_context *context, const pp_model *model, const pp_observations *data,
                         pp_estimate *estimate) {
  const size_t count = model->species_count * data->rows;
  double *values = pp_alloc(context, count, sizeof *values);
  for (size_t k = 0; values && k < count; k++) values[k] = NAN;
  for (size_t g = 0; values && g < data->groups; g++) {
    const size_t first = data->first[g];
    const pp_problem problem = pp_fitted_problem(model, data, estimate, g);
    pp_row_sampler rows = {data->t + first, data->first[g + 1] - first, values + first, data->rows,
                           0};
    pp_outcome outcome;
    pp_integrate(context, &problem, &(pp_options){.method = &pp_auto, .rtol = 1e-12},
                 &(pp_observer){.step = pp_sample_rows, .data = &rows}, &outcome);
  }
  return context->halt == PP_RUNNING ? values : NULL;
}
