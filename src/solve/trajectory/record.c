#include "record.h"

#include "stepper.h"

#include <stdlib.h>

void pp_trajectory_free(pp_context *context, pp_trajectory *trajectory) {
  pp_free(context, trajectory->t);
  for (size_t i = 0; i < PP_MAX_SPECIES; i++) pp_free(context, trajectory->series[i]);
  pp_free(context, trajectory->events);
  pp_free(context, trajectory->event_states);
}

static bool fits(const pp_recorder *r, size_t rows, size_t events) {
  const double columns = (double)(r->n + 1 + r->request->extra_columns);
  return pp_expect_numbers(r->context, (double)rows * columns + (double)(events * (r->n + 1)));
}

static bool resize(pp_context *context, double **array, size_t count) {
  double *moved = pp_resize(context, *array, count, sizeof *moved);
  if (moved) *array = moved;
  return moved;
}

static bool make_room(pp_recorder *r, size_t capacity) {
  pp_trajectory *out = r->out;
  if (!r->borrowed && !resize(r->context, &out->t, capacity)) return false;
  for (size_t i = 0; i < r->n; i++)
    if (!resize(r->context, &out->series[i], capacity)) return false;
  out->capacity = capacity;
  return true;
}

static bool add_row(pp_recorder *r, double t, const double *state) {
  pp_trajectory *out = r->out;
  if (!r->planned && !fits(r, out->rows + 1, out->event_count)) return false;
  if (out->rows == out->capacity && !make_room(r, out->capacity + out->capacity / 2)) return false;
  if (!r->borrowed) out->t[out->rows] = t;
  for (size_t i = 0; i < r->n; i++) out->series[i][out->rows] = state[i];
  out->rows++;
  return true;
}

static bool add_end_of_piece(pp_recorder *r, const pp_piece *piece) {
  const pp_system *system = piece->system;
  if (!system->logarithmic) return add_row(r, piece->t_end, piece->z_end);
  pp_vector state;
  for (size_t i = 0; i < r->n; i++) state[i] = pp_system_value(system, i, piece->z_end[i]);
  return add_row(r, piece->t_end, state);
}

static bool on_fixed_step(void *data, const pp_piece *piece) {
  pp_recorder *r = data;
  return r->out->rows == r->planned || piece->until != r->out->t[r->out->rows] ||
         piece->until != piece->t_end || add_end_of_piece(r, piece);
}

/* A step that an event cut ends where the value is neither here nor there. */
static bool on_solver_step(void *data, const pp_piece *piece) {
  pp_recorder *r = data;
  const pp_trajectory *out = r->out;
  if (out->rows &&
      (piece->cut || piece->t_end == out->t[out->rows - 1] || ++r->skipped < r->request->every))
    return true;
  r->skipped = 0;
  return add_end_of_piece(r, piece);
}

static bool on_sampled_step(void *data, const pp_piece *piece) {
  pp_recorder *r = data;
  pp_trajectory *out = r->out;
  const double *times = out->t + out->rows;
  const size_t left = r->planned - out->rows;
  const double end = r->direction * piece->until;
  size_t count = 0;
  while (count + 8 <= left && r->direction * times[count + 7] <= end) count += 8;
  while (count < left && r->direction * times[count] <= end) count++;
  for (size_t i = 0; count && i < r->n; i++)
    pp_piece_sample(piece, i, times, count, out->series[i] + out->rows);
  out->rows += count;
  return true;
}

static bool on_event(void *data, const pp_event *event) {
  pp_recorder *r = data;
  pp_trajectory *out = r->out;
  if (!fits(r, r->planned ? r->planned : out->rows, out->event_count + 1)) return false;
  if (out->event_count == out->event_capacity) {
    const size_t capacity = 2 * out->event_capacity + 16;
    pp_event *events = pp_resize(r->context, out->events, capacity, sizeof *events);
    if (!events) return false;
    out->events = events;
    if (!resize(r->context, &out->event_states, capacity * r->n)) return false;
    out->event_capacity = capacity;
  }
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

static void clip_populations(const pp_recorder *r) {
  for (size_t i = 0; i < r->n; i++) {
    double *series = r->out->series[i];
    for (size_t row = 0;
         r->out->outcome.population[i] && r->out->outcome.plain >> i & 1 && row < r->out->rows;
         row++)
      series[row] = series[row] < PP_LEAST_PLAIN ? 0 : series[row];
  }
}

bool pp_recorder_start(pp_recorder *r, pp_context *context, const pp_problem *problem,
                       const pp_trajectory_request *request, bool borrow, pp_trajectory *out) {
  *out = (pp_trajectory){.outcome.t = problem->t0, .inaccurate_t = NAN, .uncertain_t = NAN};
  *r = (pp_recorder){.job = {problem,
                             request->options.rtol,
                             {on_fixed_step, on_event, r},
                             .outcome = {.ending = PP_HALTED, .t = problem->t0}},
                     .context = context,
                     .request = request,
                     .out = out,
                     .n = problem->model->species_count,
                     .direction = problem->t1 > problem->t0 ? 1 : -1,
                     .borrowed = borrow};
  if (!plan_rows(r, problem)) return false;
  if (request->options.method->adaptive)
    r->job.observer.piece = r->planned ? on_sampled_step : on_solver_step;
  return (r->planned && out->t[0] != problem->t0) || (problem->model->jumps && r->direction > 0) ||
         add_row(r, problem->t0, problem->start);
}

bool pp_recorder_finish(pp_recorder *r) {
  r->out->outcome = r->job.outcome;
  if (r->job.outcome.ending == PP_HALTED || !add_last_row(r)) return false;
  order_events(r);
  if (r->request->options.method == &pp_auto) clip_populations(r);
  return true;
}
