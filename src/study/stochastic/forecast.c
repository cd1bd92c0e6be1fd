#include "forecast.h"

#include "ssa_step.h"

/* A copy of the run goes on in stages, each with twice the work of the last, until the forecast is
 * affordable. Under a low limit the stages are shorter, so that all take an eighth of it at most.
 */
enum { FIRST_STAGE = 1 << 17, STAGES = 7, THINNED_EVENT_COST = 8 };

/* Adds what the run itself would spend on as much of its way as the copy covers with this work. */
static pp_progress run_stage(pp_ssa *copy, int64_t allowance, pp_forecast *forecast) {
  const pp_process *process = copy->process;
  const pp_context *context = copy->context;
  const pp_run_state *run = copy->run;
  const double event_cost = (double)process->cost * (process->timed ? THINNED_EVENT_COST : 1);
  const int64_t enough = context->work + allowance;
  pp_progress progress = PP_STEPPING;
  while (progress == PP_STEPPING && context->work < enough) {
    const pp_run_state before = *run;
    const int64_t work = context->work;
    progress = pp_ssa_step(copy, (pp_step_options){.leaps = true});
    const bool leaped = run->leaps > before.leaps;
    forecast->leaps |= leaped && PP_LOAD(process, copy->total, before.t) > process->crowded;
    if (leaped && (process->request->exact || !forecast->leaps))
      forecast->work += (run->events - before.events) * event_cost;
    else if (leaped || process->timed || run->jumped != before.jumped || copy->clamped)
      forecast->work += (double)(context->work - work);
    else
      forecast->work += event_cost;
  }
  return progress;
}

pp_forecast pp_look_ahead(const pp_ssa *ssa, double affordable) {
  const pp_process *process = ssa->process;
  const size_t rows = process->request->rows;
  pp_forecast forecast = {0};
  pp_ssa copy = *ssa;
  copy.samples = &(pp_sample_buffer){.end = rows};
  pp_run_state *run = copy.run = pp_alloc(ssa->context, 1, pp_run_state_size(process));
  if (!run) return forecast;
  memcpy(run, ssa->run, pp_run_state_size(process));
  run->ceiling = 0;
  double rest = INFINITY;
  const int64_t small = 1 + (ssa->context->work_limit >> (STAGES + 3));
  const int64_t first = small < FIRST_STAGE ? small : FIRST_STAGE;
  for (int stage = 0; stage < STAGES && forecast.work + rest > affordable; stage++) {
    const double t = run->t;
    const double work = forecast.work;
    const bool ended = run_stage(&copy, first << stage, &forecast) != PP_STEPPING;
    rest =
        ended ? 0 : (forecast.work - work) * (process->row_times[rows - 1] - run->t) / (run->t - t);
    if (ended || forecast.work > affordable) break;
    if (!stage) rest = INFINITY; /* a run often slows down after its start */
  }
  forecast.work += rest;
  pp_free(ssa->context, run);
  return forecast;
}
