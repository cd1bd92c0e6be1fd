#include "forecast.h"

#include "stride.h"

/* A copy that takes more work than this is extrapolated from the time that it covered. */
enum { ALLOWANCE = 1000000, THINNED_EVENT_COST = 8 };

pp_forecast pp_look_ahead(const pp_walker *walker) {
  const pp_process *process = walker->process;
  const pp_ensemble_request *request = process->request;
  pp_context *context = walker->context;
  pp_forecast forecast = {0};
  pp_walker scout = *walker;
  scout.ledger = &(pp_ledger){.end = request->rows};
  pp_history *run = scout.run = pp_alloc(context, 1, pp_history_size(process));
  if (!run) return forecast;
  memcpy(run, walker->run, pp_history_size(process));
  run->ceiling = 0;
  const double event_cost = (double)process->cost * (process->timed ? THINNED_EVENT_COST : 1);
  const int64_t enough = context->work + ALLOWANCE;
  pp_progress progress = PP_WALKING;
  while (progress == PP_WALKING && context->work < enough) {
    const pp_history before = *run;
    const int64_t work = context->work;
    progress = pp_stride(&scout, (pp_means){.leaps = true});
    const bool leaped = run->leaps > before.leaps;
    forecast.leaps |= leaped && PP_LOAD(process, scout.total, before.t) > process->crowded;
    const double spent = (double)(context->work - work);
    if (leaped && (request->exact || !forecast.leaps))
      forecast.work += (run->events - before.events) * event_cost;
    else
      forecast.work +=
          leaped || process->timed || run->jumped != before.jumped ? spent : event_cost;
  }
  if (progress == PP_WALKING) {
    const double start = walker->run->t;
    const double left = process->row_times[request->rows - 1] - start;
    /* Leaps can crowd into a moment, as in an explosion, so that time says little of them. */
    forecast.work *=
        pp_min(left / (run->t - start), run->leaps > 0 && !request->exact ? 1e3 : 1e30);
  }
  pp_free(context, run);
  return forecast;
}
