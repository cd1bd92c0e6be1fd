#include "tally.h"

static void add_turn(pp_context *context, pp_turns *turns, double value) {
  if (pp_expect_numbers(context, (double)turns->count) &&
      PP_GROW(context, turns->values, turns->count + 1))
    turns->values[turns->count++] = value;
}

static void add_point(pp_context *context, const pp_tally_request *request, bool population,
                      double x, pp_tally *tally) {
  if (tally->min > tally->max) tally->trend = (pp_trend){.best = x};
  tally->min = pp_min(x, tally->min);
  tally->max = pp_max(x, tally->max);
  tally->largest = pp_max(fabs(x), tally->largest);
  if (!request->peaks) return;
  const pp_trend before = tally->trend;
  pp_trend_follow(&tally->trend, x, request->noise * (population ? fabs(x) : tally->largest));
  if (before.direction * tally->trend.direction < 0)
    add_turn(context, &tally->turns[before.direction < 0], before.best);
}

void pp_tally_step(pp_context *context, const pp_tally_request *request, const pp_dense_step *step,
                   size_t i, bool integrate, pp_tally *tally) {
  if ((request->from - step->t_end) * step->h > 0) return;
  const double from = pp_min(pp_max((request->from - step->t) / step->h, 0), step->theta_end);
  if (request->mean && integrate)
    tally->integral += pp_step_integral(step, i, from, step->theta_end);
  if (!request->extremes && !request->peaks) return;
  const bool population = step->system->population[i];
  double thetas[PP_MAX_DEGREE];
  const size_t turns = pp_step_turns(step, i, thetas);
  if (tally->min > tally->max || step->t != tally->until)
    add_point(context, request, population, pp_step_value(step, i, from), tally);
  /* An event may change the state. NaN equals no time, so the next step adds its own first point.
   */
  tally->until = step->cut ? NAN : step->t_end;
  for (size_t k = 0; k < turns; k++)
    if (thetas[k] > from)
      add_point(context, request, population, pp_step_value(step, i, thetas[k]), tally);
  add_point(context, request, population, pp_system_value(step->system, i, step->z_end[i]), tally);
}

void pp_run_clear(pp_run *run) {
  for (size_t i = 0; i < run->problem.model->species_count; i++) {
    pp_tally *tally = &run->tallies[i];
    *tally =
        (pp_tally){.min = INFINITY, .max = -INFINITY, .turns = {tally->turns[0], tally->turns[1]}};
    tally->turns[0].count = tally->turns[1].count = 0;
  }
}
