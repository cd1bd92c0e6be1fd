#include "batch.h"

bool pp_batch_init(pp_context *context, pp_batch *batch, const pp_system *system) {
  const pp_plan *plan = system->plan;
  const size_t rows = plan->compiled ? system->model->parameter_count : plan->count;
  *batch = (pp_batch){plan, context->isa, pp_alloc(context, rows, sizeof(pp_lanes))};
  for (size_t lane = 0; batch->values && lane < PP_LANES; lane++)
    pp_batch_bind(batch, lane, system);
  return batch->values;
}

void pp_batch_bind(const pp_batch *batch, size_t lane, const pp_system *system) {
  const pp_plan *plan = batch->plan;
  const double *from = plan->compiled ? system->p : system->values;
  const size_t rows = plan->compiled ? system->model->parameter_count : plan->count;
  for (size_t k = 0; k < rows; k++) batch->values[k * PP_LANES + lane] = from[k];
}

void pp_batch_rates(const pp_batch *batch, const double *t, const double *x, double *out) {
  const pp_plan *plan = batch->plan;
  const size_t n = plan->tape.variables;
  if (plan->compiled) {
    plan->compiled->batch_rates[batch->isa](batch->values, x, out);
    return;
  }
  memcpy(batch->values, x, n * sizeof(pp_lanes));
  memcpy(batch->values + n * PP_LANES, t, sizeof(pp_lanes));
  pp_code_run_rows(&plan->live, batch->isa, PP_LANES, PP_LANES, batch->values);
  for (size_t i = 0; i < n; i++)
    memcpy(out + i * PP_LANES, batch->values + plan->outputs[i] * PP_LANES, sizeof(pp_lanes));
}
