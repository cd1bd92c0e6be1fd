/* Watches a run until it repeats itself, comes to rest or runs away. */
#include <predprey/analysis.h>

#include "runs.h"

#define STEP_TOLERANCE 1e-13
/* A cycle must close to this share of its own size. A slow spiral never does: it shrinks by the
 * same share in every turn, however small it gets. */
#define CLOSURE 1e-9
#define HORIZON 1e13 /* in units of the start's fastest time scale */

enum { WORK = 1500000, REMEMBERED = 17, STEPS_BETWEEN_LOOKS = 32 };

typedef struct {
  double t;
  pp_vector state;
} maximum;

typedef struct {
  maximum maxima[REMEMBERED]; /* a ring */
  size_t count;
  double minimum;
} history;

typedef struct {
  pp_context *context;
  pp_system plain;
  history *histories; /* one a species */
  pp_vector largest, previous, latest;
  size_t steps;
  pp_behavior *behavior;
} watcher;

static double scale_of(const watcher *w, size_t i) { return w->largest[i] > 0 ? w->largest[i] : 1; }

static double distance(const watcher *w, const double *now, const double *before) {
  double worst = 0;
  for (size_t i = 0; i < w->plain.n; i++) {
    const bool population = w->plain.population[i];
    const bool dying = population && now[i] <= before[i] && before[i] < 1e-12 * w->largest[i];
    if (dying || now[i] == before[i]) continue;
    worst = fmax(worst, fabs(now[i] - before[i]) / (population ? now[i] : w->largest[i]));
  }
  return worst;
}

static const maximum *recall(const history *h, size_t ago) {
  return &h->maxima[(h->count - 1 - ago) % REMEMBERED];
}

/* A cycle may have several maxima. One that is approached from alternate sides closes first after
 * two turns, so the period is the shortest that nearly closes. */
static bool on_peak(void *data, const pp_event *event) {
  watcher *w = data;
  history *h = &w->histories[event->species];
  const double value = event->state[event->species];
  if (event->kind == PP_MINIMUM) {
    h->minimum = value;
    return true;
  }
  maximum *now = &h->maxima[h->count++ % REMEMBERED];
  now->t = event->t;
  memcpy(now->state, event->state, w->plain.n * sizeof(double));
  const bool population = w->plain.population[event->species];
  const double size = (value - h->minimum) / (population ? value : w->largest[event->species]);
  /* Lotka-Volterra's invariant closes every orbit. */
  const bool closed = w->plain.model == &pp_lotka_volterra;
  if (!closed &&
      !(size > 1e-5 && fabs(value) + fabs(h->minimum) > 1e-9 * w->largest[event->species]))
    return true;
  for (size_t ago = 1; ago < h->count && ago < REMEMBERED; ago++) {
    if (!closed && distance(w, now->state, recall(h, ago)->state) > CLOSURE * size) continue;
    size_t turns = 1;
    while (turns < ago && distance(w, now->state, recall(h, turns)->state) > 1e-6 * size) turns++;
    if (turns < ago) return true;
    w->behavior->kind = PP_CYCLES;
    w->behavior->period = now->t - recall(h, ago)->t;
    memcpy(w->behavior->state, now->state, sizeof now->state);
    return false;
  }
  return true;
}

/* Whether an equilibrium that holds on to its neighbours lies within `reach`. */
static bool has_settled(watcher *w, double reach, bool center_too) {
  pp_equilibrium nearby = {0};
  pp_vector scale = {0};
  for (size_t i = 0; i < w->plain.n; i++) {
    nearby.state[i] = w->latest[i];
    scale[i] = scale_of(w, i);
  }
  if (!pp_refine_equilibrium(w->context, &w->plain, scale, nearby.state)) return false;
  for (size_t i = 0; i < w->plain.n; i++)
    if (fabs(nearby.state[i] - w->latest[i]) >
        reach * (nearby.state[i] != 0 ? fabs(nearby.state[i]) : 1e-3 * scale[i]))
      return false;
  pp_classify(w->context, &w->plain, &nearby);
  if (nearby.kind != PP_STABLE_NODE && nearby.kind != PP_STABLE_FOCUS &&
      !(center_too && nearby.kind == PP_CENTER))
    return false;
  w->behavior->kind = PP_SETTLES;
  memcpy(w->behavior->state, nearby.state, sizeof nearby.state);
  return true;
}

static bool on_piece(void *data, const pp_piece *piece) {
  watcher *w = data;
  for (size_t i = 0; i < w->plain.n; i++) {
    w->previous[i] =
        pp_piece_value(piece, i, fmax(piece->theta_end - 0.1 * piece->t_end / piece->h, 0));
    w->latest[i] = pp_system_value(piece->system, i, piece->z_end[i]);
    w->largest[i] = fmax(w->largest[i], fabs(w->latest[i]));
  }
  return ++w->steps % STEPS_BETWEEN_LOOKS || !has_settled(w, 1e-4, false);
}

/* The last step to the horizon spans a good part of it. What moved in that step is not at rest. */
static void judge_horizon(watcher *w, const pp_problem *problem) {
  pp_behavior *behavior = w->behavior;
  behavior->kind = PP_SETTLES;
  for (size_t i = 0; i < w->plain.n; i++) {
    const double size = fabs(w->latest[i]);
    behavior->state[i] = size < 1e-9 * w->largest[i] ? 0 : w->latest[i];
    if (fabs(w->latest[i] - w->previous[i]) <= 1e-9 * w->largest[i]) continue;
    const bool growing =
        size > fabs(w->previous[i]) && size > 1e4 * fmax(fabs(problem->start[i]), DBL_MIN);
    behavior->kind = growing ? PP_UNBOUNDED : PP_UNDETERMINED;
    if (growing) return;
  }
}

static double fastest_rate(const pp_system *system, const double *x) {
  const size_t n = system->n;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(system, 0, x, jacobian);
  double rate = 0;
  for (size_t k = 0; k < n * n; k++)
    rate = fmax(rate, sqrt(fabs(jacobian[k] * jacobian[k % n * n + k / n])));
  return rate > 1e-250 && rate < 1e250 ? rate : 1;
}

static bool measure_cycle(pp_context *context, const pp_problem *problem, pp_behavior *behavior) {
  pp_tally tallies[PP_MAX_SPECIES] = {0};
  pp_run run = {.problem = *problem, .job.rtol = STEP_TOLERANCE, .tallies = tallies};
  memcpy(run.problem.start, behavior->state, sizeof behavior->state);
  run.problem.t1 = behavior->period;
  const pp_tally_plan plan = {
      .extremes = true, .mean = true, .allowance = 2 * (int64_t)WORK * problem->model->cost};
  if (!pp_tally_runs(context, problem->parameters, &(pp_options){.method = &pp_auto}, &plan,
                     (pp_run *[]){&run}, 1))
    return false;
  if (run.job.outcome.ending != PP_OK) behavior->kind = PP_UNDETERMINED;
  for (size_t i = 0; i < problem->model->species_count; i++) {
    behavior->min[i] = tallies[i].min;
    behavior->max[i] = tallies[i].max;
    behavior->mean[i] = tallies[i].integral / behavior->period;
  }
  return true;
}

bool pp_find_behavior(pp_context *context, const pp_problem *problem, pp_behavior *behavior) {
  const size_t n = problem->model->species_count;
  *behavior = (pp_behavior){.kind = PP_UNDETERMINED};
  watcher w = {.context = context,
               .histories = pp_alloc_zeroed(context, n, sizeof(history)),
               .behavior = behavior};
  if (!w.histories || !pp_system_init(context, &w.plain, problem, 0) ||
      !pp_system_prepare_jacobian(&w.plain))
    return false;
  for (size_t i = 0; i < n; i++) w.largest[i] = fabs(w.latest[i] = problem->start[i]);
  pp_problem endless = *problem;
  endless.t0 = 0;
  endless.t1 = HORIZON / fastest_rate(&w.plain, problem->start);
  if (has_settled(&w, 1e-13, true)) return true;

  const int64_t limit = pp_limit_work(context, WORK);
  pp_integrate(context, &endless,
               &(pp_options){.method = &pp_auto, .rtol = STEP_TOLERANCE, .peaks = true},
               &(pp_observer){on_piece, on_peak, &w}, &behavior->outcome);
  context->work_limit = limit;
  if (!pp_context_resume(context)) return false;
  if (behavior->outcome.ending == PP_DIVERGED) behavior->kind = PP_UNBOUNDED;
  if (behavior->outcome.ending == PP_OK) judge_horizon(&w, problem);
  return behavior->kind != PP_CYCLES || measure_cycle(context, &endless, behavior);
}
