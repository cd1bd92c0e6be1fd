#include "forecast.h"

#include "ssa_step.h"

/* A copy goes on in stages, each twice as long as the last, for as long as the outlook is bad.
 * Under a low limit they are shorter, so that all take an eighth of it at most. */
enum { FIRST_STAGE = 1 << 17, STAGES = 7, THINNED_EVENT_COST = 8 };

/* Adds what the run itself would spend on as much of its way as the copy covers with this work. */
static pp_progress scout_stage(pp_walker *scout, int64_t allowance, pp_forecast *forecast) {
  const pp_process *process = scout->process;
  const pp_context *context = scout->context;
  const pp_history *run = scout->run;
  const double event_cost = (double)process->cost * (process->timed ? THINNED_EVENT_COST : 1);
  const int64_t enough = context->work + allowance;
  pp_progress progress = PP_WALKING;
  while (progress == PP_WALKING && context->work < enough) {
    const pp_history before = *run;
    const int64_t work = context->work;
    progress = pp_stride(scout, (pp_means){.leaps = true});
    const bool leaped = run->leaps > before.leaps;
    forecast->leaps |= leaped && PP_LOAD(process, scout->total, before.t) > process->crowded;
    if (leaped && (process->request->exact || !forecast->leaps))
      forecast->work += (run->events - before.events) * event_cost;
    else if (leaped || process->timed || run->jumped != before.jumped || scout->mended)
      forecast->work += (double)(context->work - work);
    else
      forecast->work += event_cost;
  }
  return progress;
}

pp_forecast pp_look_ahead(const pp_walker *walker, double affordable) {
  const pp_process *process = walker->process;
  const size_t rows = process->request->rows;
  pp_forecast forecast = {0};
  pp_walker scout = *walker;
  scout.ledger = &(pp_ledger){.end = rows};
  pp_history *run = scout.run = pp_alloc(walker->context, 1, pp_history_size(process));
  if (!run) return forecast;
  memcpy(run, walker->run, pp_history_size(process));
  run->ceiling = 0;
  double rest = INFINITY;
  const int64_t small = 1 + (walker->context->work_limit >> (STAGES + 3));
  const int64_t first = small < FIRST_STAGE ? small : FIRST_STAGE;
  for (int stage = 0; stage < STAGES && forecast.work + rest > affordable; stage++) {
    const double t = run->t;
    const double work = forecast.work;
    const bool ended = scout_stage(&scout, first << stage, &forecast) != PP_WALKING;
    rest =
        ended ? 0 : (forecast.work - work) * (process->row_times[rows - 1] - run->t) / (run->t - t);
    if (ended || forecast.work > affordable) break;
    if (!stage) rest = INFINITY; /* a run often slows down after its start */
  }
  forecast.work += rest;
  pp_free(walker->context, run);
  return forecast;
}
