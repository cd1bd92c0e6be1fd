#include "lanes.h"

/* Fewer runs than this leave most lanes idle, and are faster one by one. */
enum { FEWEST_IN_LANES = 4 };

static void add_peak(pp_context *context, pp_tally *tally, double value) {
  if (tally->peak_count == tally->peak_capacity) {
    const size_t capacity = 2 * tally->peak_capacity + 8;
    double *peaks = pp_expect_numbers(context, (double)tally->peak_count)
                        ? pp_resize(context, tally->peaks, capacity, sizeof *peaks)
                        : NULL;
    if (!peaks) return;
    tally->peaks = peaks;
    tally->peak_capacity = capacity;
  }
  tally->peaks[tally->peak_count++] = value;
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
  if (before.direction > 0 && tally->trend.direction < 0) add_peak(context, tally, before.best);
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
  add_point(context, plan, population, pp_piece_value(piece, i, from), tally);
  for (size_t k = 0; k < turns; k++)
    if (thetas[k] > from)
      add_point(context, plan, population, pp_piece_value(piece, i, thetas[k]), tally);
  add_point(context, plan, population, pp_system_value(piece->system, i, piece->z_end[i]), tally);
}

static void clear(pp_run *run) {
  for (size_t i = 0; i < run->problem.model->species_count; i++) {
    pp_tally *tally = &run->tallies[i];
    *tally = (pp_tally){.min = INFINITY,
                        .max = -INFINITY,
                        .peaks = tally->peaks,
                        .peak_capacity = tally->peak_capacity};
  }
}

typedef struct {
  pp_context *context;
  const pp_tally_plan *plan;
  pp_run *run;
} lone_run;

static bool on_piece(void *data, const pp_piece *piece) {
  const lone_run *lone = data;
  for (size_t i = 0; i < piece->system->n; i++)
    pp_tally_piece(lone->context, lone->plan, piece, i, true, &lone->run->tallies[i]);
  return lone->context->halt == PP_RUNNING;
}

static bool run_alone(pp_context *context, const pp_options *options, const pp_tally_plan *plan,
                      pp_run *run) {
  pp_options own = *options;
  own.rtol = run->rtol;
  own.dense = pp_plan_is_dense(plan);
  own.peaks = false;
  lone_run lone = {context, plan, run};
  const pp_observer observer = {.piece = own.dense ? on_piece : NULL, .data = &lone};
  pp_outcome outcome;
  clear(run);
  const int64_t before = context->work;
  const int64_t limit = pp_limit_work(context, plan->allowance);
  pp_integrate(context, &run->problem, &own, &observer, &outcome);
  context->work_limit = limit;
  run->ending = outcome.ending;
  run->t = outcome.t;
  run->work += context->work - before;
  for (size_t i = 0; i < run->problem.model->species_count; i++) {
    run->tallies[i].final = outcome.state[i];
    run->tallies[i].largest = pp_max(run->tallies[i].largest, outcome.peak[i]);
  }
  return pp_context_resume(context) && pp_expect(context, 0);
}

static bool prepare(pp_context *context, bool logarithmic, pp_run *run) {
  pp_system system;
  if (!pp_system_init(context, &system, &run->problem, logarithmic)) return false;
  run->state = PP_WAITING;
  run->layout = run->populations = 0;
  for (size_t i = 0; i < system.n; i++) {
    run->layout |= (uint64_t)system.coordinate[i] << 2 * i;
    run->populations |= (uint32_t)system.population[i] << i;
  }
  pp_system_free(context, &system);
  clear(run);
  return true;
}

bool pp_tally_runs(pp_context *context, const pp_options *options, const pp_tally_plan *plan,
                   pp_run **runs, size_t count) {
  for (size_t k = 0; k < count; k++)
    if (!prepare(context, options->method->scheme->logarithmic, runs[k])) return false;
  /* Each round of lanes takes the waiting runs that share the first one's layout. */
  for (size_t k = 0; count >= FEWEST_IN_LANES && pp_lanes_can_run(options) && k < count; k++)
    if (runs[k]->state == PP_WAITING && !pp_run_lanes(context, options, plan, runs + k, count - k))
      return false;
  for (size_t k = 0; k < count; k++)
    if (runs[k]->state != PP_TALLIED && !run_alone(context, options, plan, runs[k])) return false;
  return true;
}
