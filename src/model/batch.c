#include "batch.h"

bool pp_batch_init(pp_context *context, pp_batch *batch, const pp_system *system) {
  const pp_compiled_rates *compiled = system->compiled;
  const size_t rows = compiled->generated ? system->model->parameter_count : compiled->count;
  *batch = (pp_batch){compiled, context->isa, pp_alloc(context, rows, sizeof(pp_lanes))};
  for (size_t lane = 0; batch->values && lane < PP_LANES; lane++)
    pp_batch_bind(batch, lane, system);
  return batch->values;
}

void pp_batch_bind(const pp_batch *batch, size_t lane, const pp_system *system) {
  const pp_compiled_rates *compiled = batch->compiled;
  const double *from = compiled->generated ? system->p : system->values;
  const size_t rows = compiled->generated ? system->model->parameter_count : compiled->count;
  for (size_t k = 0; k < rows; k++) batch->values[k * PP_LANES + lane] = from[k];
}

void pp_batch_rates(const pp_batch *batch, const double *t, const double *x, double *out) {
  const pp_compiled_rates *compiled = batch->compiled;
  const size_t n = compiled->tape.variables;
  if (compiled->generated) {
    compiled->generated->batch_rates[batch->isa](batch->values, x, out);
    return;
  }
  memcpy(batch->values, x, n * sizeof(pp_lanes));
  memcpy(batch->values + n * PP_LANES, t, sizeof(pp_lanes));
  pp_program_run_rows(&compiled->live, batch->isa, PP_LANES, PP_LANES, batch->values);
  for (size_t i = 0; i < n; i++)
    memcpy(out + i * PP_LANES, batch->values + compiled->outputs[i] * PP_LANES, sizeof(pp_lanes));
}
