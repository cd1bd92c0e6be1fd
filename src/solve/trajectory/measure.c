#include "measure.h"

#include "underflow.h"
#include "vector.h"

#include <float.h>

/* Shares of the run: within the first a row counts as at the time of a jump, and within the second
 * two runs diverge at the same time. */
#define AT_JUMP 1e-11
#define SAME_DIVERGENCE 1e-5

/* The largest relative difference. The divisor is at least `floor`. */
PP_INLINE void compare(const double *got, const double *truth, size_t rows, double floor,
                       double *result) {
  /* Non-negative doubles order as their bits do, and an integer maximum vectorises. */
  int64_t worst = 0;
  for (size_t row = 0; row < rows; row++) {
    const double error = fabs((got[row] - truth[row]) / pp_max(fabs(truth[row]), floor));
    worst = (int64_t)pp_bits(error) > worst ? (int64_t)pp_bits(error) : worst;
  }
  *result = pp_min(pp_from_bits((uint64_t)worst), DBL_MAX);
}
PP_COMPILE_VARIANTS(compare,
                    (const double *got, const double *truth, size_t rows, double floor,
                     double *result),
                    (got, truth, rows, floor, result))

void pp_count_error(pp_trajectory *run, const pp_problem *problem, double error, double t) {
  run->error = pp_max(run->error, pp_min(error, DBL_MAX));
  if (error > run->threshold && !(fabs(run->inaccurate_t - problem->t0) <= fabs(t - problem->t0)))
    run->inaccurate_t = t;
}

double pp_error_floor(const pp_outcome *reference, size_t i, double largest) {
  if (!reference->population[i]) return pp_max(largest, DBL_MIN);
  return reference->plain >> i & 1 ? PP_FULL_PRECISION : DBL_MIN;
}

static double floor_of(const pp_trajectory *reference, size_t i) {
  return pp_error_floor(&reference->outcome, i, reference->outcome.peak[i]);
}

static double state_gap(size_t n, const double *got, const pp_trajectory *reference,
                        const double *truth) {
  double gap = 0;
  for (size_t i = 0; i < n; i++)
    gap = pp_max(gap, fabs(got[i] - truth[i]) / pp_max(fabs(truth[i]), floor_of(reference, i)));
  return gap;
}

static void measure_series(pp_isa isa, const pp_problem *problem, pp_trajectory *run,
                           const pp_trajectory *reference, size_t i, size_t rows) {
  static __typeof__(compare_portable) *const COMPARE[] = PP_VARIANTS(compare);
  const double *got = run->series[i];
  const double *truth = reference->series[i];
  double floor = floor_of(reference, i);
  for (size_t row = 0; !reference->outcome.population[i] && row < rows; row++)
    floor = pp_max(floor, fabs(truth[row]));
  double error = 0;
  COMPARE[isa](got, truth, rows, floor, &error);
  size_t row = 0;
  while (error > run->threshold && row + 1 < rows &&
         fabs(got[row] - truth[row]) / pp_max(fabs(truth[row]), floor) <= run->threshold)
    row++;
  if (rows) pp_count_error(run, problem, error, run->t[row]);
}

static const pp_event *stop_of(const pp_trajectory *run) {
  for (size_t k = run->event_count; run->outcome.ending == PP_STOPPED && k-- > 0;)
    if (run->events[k].kind == PP_STOP) return &run->events[k];
  return NULL;
}

static bool is_peak(const pp_event *event) {
  return event->kind == PP_MAXIMUM || event->kind == PP_MINIMUM;
}

/* A row within rounding of a jump may fall on either side of it. So such rows are made equal in the
 * two runs, and the event is measured instead. `listing` is the run whose events are used. */
static void excuse_rows(const pp_problem *problem, const pp_trajectory *listing,
                        const pp_trajectory *run, const pp_trajectory *reference, size_t rows) {
  const double span = problem->t1 - problem->t0;
  size_t row = 0;
  for (size_t k = 0; k < listing->event_count; k++) {
    const pp_event *event = &listing->events[k];
    if (is_peak(event) || event->kind == PP_STOP) continue;
    for (; row < rows && (run->t[row] - event->t) / span < AT_JUMP; row++) {
      if ((run->t[row] - event->t) / span <= -AT_JUMP) continue;
      for (size_t i = 0; i < problem->model->species_count; i++)
        reference->series[i][row] = run->series[i][row];
    }
  }
}

static double time_gap(const pp_problem *problem, double a, double b) {
  return fabs((a - b) / (problem->t1 - problem->t0));
}

bool pp_is_false_divergence(const pp_problem *problem, const pp_outcome *run,
                            const pp_outcome *reference) {
  return run->ending == PP_DIVERGED &&
         (reference->ending == PP_OK || reference->ending == PP_DIVERGED) &&
         time_gap(problem, run->t, reference->t) > SAME_DIVERGENCE;
}

void pp_measure_rows(pp_isa isa, const pp_problem *problem, pp_trajectory *run,
                     const pp_trajectory *reference, bool beside) {
  const size_t n = problem->model->species_count;
  const pp_event *stop = stop_of(reference);
  const pp_event *own_stop = beside ? stop_of(run) : NULL;
  const size_t own = run->rows - (own_stop != NULL);
  const size_t theirs = reference->rows - (stop != NULL);
  const size_t rows = theirs < own ? theirs : own;
  excuse_rows(problem, run, run, reference, rows);
  excuse_rows(problem, reference, run, reference, rows);
  for (size_t i = 0; i < n; i++) measure_series(isa, problem, run, reference, i, rows);
  if (stop && own_stop && pp_stop_gap(problem, run, reference) <= run->threshold)
    pp_count_error(run, problem, state_gap(n, own_stop->state, reference, stop->state),
                   own_stop->t);
  if (beside && pp_is_false_divergence(problem, &run->outcome, &reference->outcome))
    pp_count_error(run, problem, time_gap(problem, run->outcome.t, reference->outcome.t),
                   run->outcome.t);
  if (rows == own || stop) return;
  if (reference->outcome.ending == PP_DIVERGED) /* the true solution has ceased to be finite */
    pp_count_error(run, problem, DBL_MAX, run->t[rows]);
  else if (isnan(run->inaccurate_t))
    run->check = PP_CHECK_FAILED;
}

void pp_measure_outputs(const pp_problem *problem, pp_trajectory *run,
                        const pp_trajectory *reference, size_t count) {
  const bool species_are_right = isnan(run->inaccurate_t);
  /* The row of a stop has a time of its own in each run. */
  const size_t own = run->rows - (stop_of(run) != NULL);
  const size_t theirs = reference->rows - (stop_of(reference) != NULL);
  const size_t rows = theirs < own ? theirs : own;
  for (size_t k = 0; k < count; k++) {
    const double *truth = reference->outputs[k];
    double largest = DBL_MIN;
    for (size_t row = 0; row < rows; row++)
      if (isfinite(truth[row])) largest = pp_max(largest, fabs(truth[row]));
    for (size_t row = 0; row < rows; row++) {
      const double gap = fabs(run->outputs[k][row] - truth[row]);
      if (isfinite(gap)) pp_count_error(run, problem, gap / largest, run->t[row]);
    }
  }
  if (species_are_right && !isnan(run->inaccurate_t)) run->cause = PP_OUTPUT;
}

double pp_stop_gap(const pp_problem *problem, const pp_trajectory *run,
                   const pp_trajectory *reference) {
  const pp_event *own = stop_of(run);
  const pp_event *theirs = stop_of(reference);
  if (own && theirs) return time_gap(problem, own->t, theirs->t);
  return own || (theirs && run->outcome.ending == PP_OK) ? INFINITY : 0;
}

static bool is_alike(const pp_event *a, const pp_event *b) {
  return a->kind == b->kind && a->species == b->species;
}

/* The first event from `at` on that is like the given one; else the count. */
static size_t next_alike(const pp_trajectory *run, size_t at, const pp_event *like) {
  while (at < run->event_count && !is_alike(&run->events[at], like)) at++;
  return at < run->event_count ? at : run->event_count;
}

/* How far apart two events are; infinitely if either is past the end. */
static double apart(const pp_trajectory *a, size_t i, const pp_trajectory *b, size_t j) {
  return i < a->event_count && j < b->event_count ? fabs(a->events[i].t - b->events[j].t)
                                                  : INFINITY;
}

typedef struct {
  const pp_problem *problem;
  pp_trajectory *run;
  const pp_trajectory *reference;
  bool rows_are_right;
} comparison;

/* Notes an event at t that may not be real. */
static void note_uncertain_event(const comparison *c, double gap, double t) {
  if (!c->rows_are_right) return;
  c->run->doubt = pp_max(c->run->doubt, gap);
  if (!(fabs(c->run->uncertain_t - c->problem->t0) <= fabs(t - c->problem->t0)))
    c->run->uncertain_t = t;
}

/* An event that is to be removed loses its state. `match` may be NULL. */
static void judge_event(const comparison *c, pp_event *event, const pp_event *match) {
  const bool peak = is_peak(event);
  const double gap = match ? time_gap(c->problem, event->t, match->t) : 1;
  if (c->rows_are_right && gap > c->run->threshold && (peak || !match)) {
    if (match || !peak) note_uncertain_event(c, gap, event->t);
    if (peak) event->state = NULL;
  } else if (match) {
    const size_t n = c->problem->model->species_count;
    pp_count_error(c->run, c->problem,
                   pp_max(gap, state_gap(n, event->state, c->reference, match->state)), event->t);
  }
}

/* Pairs the events of one kind and species, where each is the nearest to the other. */
static void pair_events(const comparison *c, const pp_event *like) {
  pp_trajectory *run = c->run;
  const pp_trajectory *reference = c->reference;
  size_t theirs = next_alike(reference, 0, like);
  size_t after = next_alike(reference, theirs + 1, like);
  for (size_t own = next_alike(run, 0, like); own < run->event_count;) {
    while (apart(run, own, reference, after) < apart(run, own, reference, theirs)) {
      theirs = after;
      after = next_alike(reference, after + 1, like);
    }
    const size_t later = next_alike(run, own + 1, like);
    const bool paired = theirs < reference->event_count &&
                        apart(run, own, reference, theirs) <= apart(run, later, reference, theirs);
    judge_event(c, &run->events[own], paired ? &reference->events[theirs] : NULL);
    if (paired) theirs = after;
    if (paired) after = next_alike(reference, after + 1, like);
    own = later;
  }
  if (theirs < reference->event_count && !is_peak(like) && run->outcome.ending == PP_OK)
    note_uncertain_event(c, 1, reference->events[theirs].t);
}

void pp_measure_events(const pp_problem *problem, pp_trajectory *run,
                       const pp_trajectory *reference) {
  const comparison c = {problem, run, reference,
                        isnan(run->inaccurate_t) && run->check == PP_CHECKED};
  uint32_t seen[PP_JUMP + 1] = {[PP_STOP] = UINT32_MAX};
  for (size_t k = 0; k < run->event_count + reference->event_count; k++) {
    const pp_event like =
        k < run->event_count ? run->events[k] : reference->events[k - run->event_count];
    if (!(seen[like.kind] >> like.species & 1)) pair_events(&c, &like);
    seen[like.kind] |= 1U << like.species;
  }
  size_t kept = 0;
  for (size_t k = 0; k < run->event_count; k++)
    if (run->events[k].state) run->events[kept++] = run->events[k];
  run->event_count = kept;
}
