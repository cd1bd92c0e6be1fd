#include "tally.h"

static void add_turn(pp_context *context, pp_turns *turns, double value) {
  if (turns->count == turns->capacity) {
    const size_t capacity = 2 * turns->capacity + 8;
    double *values = pp_expect_numbers(context, (double)turns->count)
                         ? pp_resize(context, turns->values, capacity, sizeof *values)
                         : NULL;
    if (!values) return;
    turns->values = values;
    turns->capacity = capacity;
  }
  turns->values[turns->count++] = value;
}

static void add_point(pp_context *context, const pp_tally_plan *plan, bool population, double x,
                      pp_tally *tally) {
  if (tally->min > tally->max) tally->trend = (pp_trend){.best = x};
  tally->min = pp_min(x, tally->min);
  tally->max = pp_max(x, tally->max);
  tally->largest = pp_max(fabs(x), tally->largest);
  if (!plan->peaks) return;
  const pp_trend before = tally->trend;
  pp_trend_follow(&tally->trend, x, plan->noise * (population ? fabs(x) : tally->largest));
  if (before.direction * tally->trend.direction < 0)
    add_turn(context, &tally->turns[before.direction < 0], before.best);
}

void pp_tally_piece(pp_context *context, const pp_tally_plan *plan, const pp_piece *piece, size_t i,
                    bool integrate, pp_tally *tally) {
  if ((plan->from - piece->t_end) * piece->h > 0) return;
  const double from = pp_min(pp_max((plan->from - piece->t) / piece->h, 0), piece->theta_end);
  if (plan->mean && integrate)
    tally->integral += pp_piece_integral(piece, i, from, piece->theta_end);
  if (!plan->extremes && !plan->peaks) return;
  const bool population = piece->system->population[i];
  double thetas[PP_MAX_DEGREE];
  const size_t turns = pp_piece_turns(piece, i, thetas);
  if (tally->min > tally->max || piece->t != tally->until)
    add_point(context, plan, population, pp_piece_value(piece, i, from), tally);
  tally->until = piece->cut ? NAN : piece->t_end;
  for (size_t k = 0; k < turns; k++)
    if (thetas[k] > from)
      add_point(context, plan, population, pp_piece_value(piece, i, thetas[k]), tally);
  add_point(context, plan, population, pp_system_value(piece->system, i, piece->z_end[i]), tally);
}

void pp_run_clear(pp_run *run) {
  for (size_t i = 0; i < run->problem.model->species_count; i++) {
    pp_tally *tally = &run->tallies[i];
    *tally =
        (pp_tally){.min = INFINITY, .max = -INFINITY, .turns = {tally->turns[0], tally->turns[1]}};
    tally->turns[0].count = tally->turns[1].count = 0;
  }
}
