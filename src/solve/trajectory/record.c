#include "record.h"

#include "underflow.h"
#include "vector.h"

#include <stdlib.h>

void pp_trajectory_free(pp_context *context, pp_trajectory *trajectory) {
  pp_free(context, trajectory->t);
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) pp_free(context, trajectory->series[i]);
  for (size_t k = 0; k < PP_MAX_OUTPUTS; k++) pp_free(context, trajectory->outputs[k]);
  pp_free(context, trajectory->events);
  pp_free(context, trajectory->event_states);
}

static bool fits(const pp_recorder *r, size_t rows, size_t events) {
  const double columns = (double)(r->n + 1 + r->request->output_count + r->request->extra_columns);
  return pp_expect_numbers(r->context, (double)rows * columns + (double)(events * (r->n + 1)));
}

static bool make_room(pp_recorder *r, size_t rows) {
  pp_trajectory *out = r->out;
  if (!r->borrowed && !PP_GROW(r->context, out->t, rows)) return false;
  for (size_t i = 0; i < r->n; i++)
    if (!PP_GROW(r->context, out->series[i], rows)) return false;
  return true;
}

static bool add_row(pp_recorder *r, double t, const double *state) {
  pp_trajectory *out = r->out;
  if (!r->planned && !(fits(r, out->rows + 1, out->event_count) && make_room(r, out->rows + 1)))
    return false;
  if (!r->borrowed) out->t[out->rows] = t;
  for (size_t i = 0; i < r->n; i++) out->series[i][out->rows] = state[i];
  out->rows++;
  return true;
}

static bool add_end_of_step(pp_recorder *r, const pp_dense_step *step) {
  const pp_system *system = step->system;
  if (!system->logarithmic) return add_row(r, step->t_end, step->z_end);
  pp_vector state;
  for (size_t i = 0; i < r->n; i++) state[i] = pp_system_value(system, i, step->z_end[i]);
  return add_row(r, step->t_end, state);
}

static bool on_fixed_step(void *data, const pp_dense_step *step) {
  pp_recorder *r = data;
  const pp_trajectory *out = r->out;
  const bool ends_on_row =
      out->rows < r->planned && step->until == out->t[out->rows] && step->until == step->t_end;
  return !ends_on_row || add_end_of_step(r, step);
}

/* A step that an event has cut short makes no row: the value there belongs to the event. */
static bool on_solver_step(void *data, const pp_dense_step *step) {
  pp_recorder *r = data;
  const pp_trajectory *out = r->out;
  if (out->rows &&
      (step->cut || step->t_end == out->t[out->rows - 1] || ++r->skipped < r->request->every))
    return true;
  r->skipped = 0;
  return add_end_of_step(r, step);
}

static bool on_sampled_step(void *data, const pp_dense_step *step) {
  pp_recorder *r = data;
  pp_trajectory *out = r->out;
  const double *times = out->t + out->rows;
  const size_t left = r->planned - out->rows;
  const double end = r->direction * step->until;
  size_t count = 0;
  while (count + 8 <= left && r->direction * times[count + 7] <= end) count += 8;
  while (count < left && r->direction * times[count] <= end) count++;
  for (size_t i = 0; count && i < r->n; i++)
    pp_step_sample(step, i, times, count, out->series[i] + out->rows);
  out->rows += count;
  return true;
}

static bool on_event(void *data, const pp_event *event) {
  pp_recorder *r = data;
  pp_trajectory *out = r->out;
  if (!fits(r, r->planned ? r->planned : out->rows, out->event_count + 1)) return false;
  if (!PP_GROW(r->context, out->events, out->event_count + 1) ||
      !PP_GROW(r->context, out->event_states, (out->event_count + 1) * r->n))
    return false;
  memcpy(out->event_states + out->event_count * r->n, event->state, r->n * sizeof(double));
  out->events[out->event_count++] = *event;
  return true;
}

static int by_time(const void *a, const void *b) {
  const pp_event *first = a;
  const pp_event *second = b;
  if (first->t != second->t) return first->t < second->t ? -1 : 1;
  return (first->state > second->state) - (first->state < second->state);
}

static void order_events(const pp_recorder *r) {
  pp_trajectory *out = r->out;
  if (!out->event_count) return;
  for (size_t k = 0; k < out->event_count; k++) {
    out->events[k].state = out->event_states + k * r->n;
    out->events[k].t *= r->direction;
  }
  qsort(out->events, out->event_count, sizeof *out->events, by_time);
  for (size_t k = 0; k < out->event_count; k++) out->events[k].t *= r->direction;
}

/* pp_grid_time for each kept row but the last, in a form that vectorises. */
PP_INLINE void fill_grid(double *t, size_t count, double t0, double span, double every,
                         double steps) {
  enum { RUN = 1 << 20 };
  for (size_t base = 0; base < count; base += RUN) {
    const int length = count - base < RUN ? (int)(count - base) : RUN;
    double *part = t + base;
    for (int j = 0; j < length; j++) part[j] = t0 + ((double)base + j) * every * span / steps;
  }
}
PP_COMPILE_VARIANTS(fill_grid,
                    (double *t, size_t count, double t0, double span, double every, double steps),
                    (t, count, t0, span, every, steps))

static bool plan_rows(pp_recorder *r, const pp_problem *problem) {
  static __typeof__(fill_grid_portable) *const FILL_GRID[] = PP_VARIANTS(fill_grid);
  const pp_trajectory_request *request = r->request;
  pp_trajectory *out = r->out;
  if (request->rows == PP_ROWS_SOLVER) return make_room(r, 256);
  const size_t last =
      request->rows == PP_ROWS_GRID ? request->options.steps : request->time_count - 1;
  const size_t before_last = (last + request->every - 1) / request->every;
  r->planned = before_last + 1;
  /* One more row holds a stop that comes after the last of the times. */
  if (!fits(r, r->planned, 0) || !make_room(r, r->planned + 1)) return false;
  if (r->borrowed) {
    memcpy(&out->t, &request->times, sizeof out->t); /* never written through */
  } else if (request->rows == PP_ROWS_GRID) {
    FILL_GRID[r->context->isa](out->t, before_last, problem->t0, problem->t1 - problem->t0,
                               (double)request->every, (double)last);
    out->t[before_last] = problem->t1;
  } else {
    for (size_t k = 0; k < before_last; k++) out->t[k] = request->times[k * request->every];
    out->t[before_last] = request->times[last];
  }
  return true;
}

/* A stop is always the last row. So is the last good step of a fixed-step method that skips rows,
 * and the end of a run whose rows are its steps. */
static bool add_last_row(pp_recorder *r) {
  pp_trajectory *out = r->out;
  const pp_outcome *outcome = &out->outcome;
  const bool stopped = outcome->ending == PP_STOPPED;
  const bool sampled = r->request->options.method->adaptive && r->planned;
  if (!stopped && sampled) return true;
  const bool is_there = out->rows && out->t[out->rows - 1] == outcome->t;
  if (!stopped) return is_there || add_row(r, outcome->t, outcome->state);
  out->rows -= is_there;
  return add_row(r, outcome->t, out->event_states + (out->event_count - 1) * r->n);
}

static void flush_populations(const pp_recorder *r) {
  const pp_trajectory *out = r->out;
  for (size_t i = 0; i < r->n; i++) {
    if (!pp_is_flushed(&r->request->options, &out->outcome, i)) continue;
    for (size_t row = 0; row < out->rows; row++)
      if (out->series[i][row] < PP_FLUSH_TO_ZERO) out->series[i][row] = 0;
  }
}

bool pp_recorder_start(pp_recorder *r, pp_context *context, const pp_problem *problem,
                       const pp_trajectory_request *request, bool borrow, pp_trajectory *out) {
  *out = (pp_trajectory){.outcome.t = problem->t0, .inaccurate_t = NAN, .uncertain_t = NAN};
  *r = (pp_recorder){.job = {problem,
                             request->options.rtol,
                             {on_fixed_step, on_event, .data = r},
                             .outcome = {.ending = PP_HALTED, .t = problem->t0}},
                     .context = context,
                     .request = request,
                     .out = out,
                     .n = problem->model->species_count,
                     .direction = problem->t1 > problem->t0 ? 1 : -1,
                     .borrowed = borrow};
  if (!plan_rows(r, problem)) return false;
  if (request->options.method->adaptive)
    r->job.observer.step = r->planned ? on_sampled_step : on_solver_step;
  const bool has_row_at_start = !r->planned || out->t[0] == problem->t0;
  /* With jumps the driver reports the start itself, after those at t0. */
  const bool driver_reports_it = problem->model->jumps && r->direction > 0;
  return !has_row_at_start || driver_reports_it || add_row(r, problem->t0, problem->start);
}

bool pp_recorder_finish(pp_recorder *r) {
  r->out->outcome = r->job.outcome;
  if (r->job.outcome.ending == PP_HALTED || !add_last_row(r)) return false;
  order_events(r);
  flush_populations(r);
  return true;
}
