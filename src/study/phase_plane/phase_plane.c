/* Chooses the window of a phase plane, and computes its direction field, orbits and separatrices.
 */
#include "map_plane.h"
#include "nullclines.h"
#include "plane_curves.h"
#include "underflow.h"
#include "vector.h"

#define SMOOTHNESS 3e-4 /* how far a chord may stray from its curve, in windows */

enum { ORBIT_WORK = 400000, SEPARATRIX_WORK = 6000, MOST_POINTS = 20000 };

static void include(pp_window *window, size_t axis, double value) {
  window->low[axis] = fmin(window->low[axis], value);
  window->high[axis] = fmax(window->high[axis], value);
}

/* Populations are shown from 0, and everything with a margin. */
static void pad(pp_window *window, size_t axis, bool population) {
  if (population) include(window, axis, 0);
  const double size = fmax(fabs(window->low[axis]), fabs(window->high[axis]));
  double margin = 0.1 * (window->high[axis] - window->low[axis]);
  if (!(margin > 1e-9 * size + PP_FULL_PRECISION)) margin = size > PP_FULL_PRECISION ? size / 2 : 1;
  if (!population || window->low[axis] < 0) window->low[axis] -= margin;
  window->high[axis] += margin;
}

static double first_known(double a, double b, double c) {
  if (!isnan(a)) return a;
  return isnan(b) ? c : b;
}

bool pp_frame_phase_plane(pp_context *context, const pp_problem *problem, pp_phase_plane *plane) {
  const pp_model *model = problem->model;
  const size_t first = 2 - model->species_count; /* the axis of species 0 */
  pp_window *given = &plane->window;
  pp_state_box box;
  pp_system system;
  if (!pp_orbit_box(context, problem, &box) || !pp_system_init(context, &system, problem, 0))
    return false;
  const bool whole =
      !isnan(given->low[1] + given->high[1] + (first ? 0 : given->low[0] + given->high[0]));
  if (!model->time_dependent && !whole &&
      !pp_find_equilibria(context, problem, NULL, &plane->equilibria))
    return false;
  pp_window chosen = {{fmin(problem->t0, problem->t1)}, {fmax(problem->t0, problem->t1)}};
  for (size_t axis = first; axis < 2; axis++) {
    const size_t i = axis - first;
    chosen.low[axis] = box.low[i];
    chosen.high[axis] = box.high[i];
    for (size_t k = 0; k < plane->equilibria.count; k++)
      include(&chosen, axis, fmin(plane->equilibria.items[k].state[i], 1e280));
    pad(&chosen, axis, system.population[i]);
  }
  if (pp_has_cobweb(model)) {
    /* Both axes show the one variable, so a side that is given for one serves both. */
    chosen.low[0] = chosen.low[1] = first_known(given->low[0], given->low[1], chosen.low[1]);
    chosen.high[0] = chosen.high[1] = first_known(given->high[0], given->high[1], chosen.high[1]);
  }
  for (size_t axis = 0; axis < 2; axis++) {
    if (isnan(given->low[axis])) given->low[axis] = chosen.low[axis];
    if (isnan(given->high[axis])) given->high[axis] = chosen.high[axis];
    if (axis < first) continue;
    box.low[axis - first] = given->low[axis];
    box.high[axis - first] = given->high[axis];
  }
  return model->time_dependent || !whole ||
         pp_find_equilibria(context, problem, &box, &plane->equilibria);
}

typedef struct {
  pp_context *context;
  const pp_window *window;
  pp_polyline *line;
  double reach; /* the curve ends this many windows outside */
  const pp_dense_step *step;
} drawer;

typedef struct {
  double theta;
  double at[2];
  double share[2]; /* of the window */
} sample;

static sample sample_at(const drawer *d, double theta) {
  const pp_dense_step *step = d->step;
  const size_t n = step->system->n;
  sample s = {theta,
              {n == 1 ? step->t + theta * step->h : pp_step_value(step, 0, theta),
               pp_step_value(step, n - 1, theta)},
              {0}};
  for (int axis = 0; axis < 2; axis++)
    s.share[axis] =
        (s.at[axis] - d->window->low[axis]) / (d->window->high[axis] - d->window->low[axis]);
  return s;
}

static double outside(const sample *s) {
  return fmax(fabs(s->share[0] - 0.5), fabs(s->share[1] - 0.5)) - 0.5;
}

/* Adds points up to b, halving the interval until its chord is close to the curve. False once the
 * curve should end. */
static bool draw_between(const drawer *d, const sample *a, const sample *b, int depth) {
  const sample middle = sample_at(d, (a->theta + b->theta) / 2);
  const double dx = b->share[0] - a->share[0];
  const double dy = b->share[1] - a->share[1];
  const double length = sqrt(dx * dx + dy * dy);
  const double area =
      fabs(dx * (middle.share[1] - a->share[1]) - dy * (middle.share[0] - a->share[0]));
  const bool hidden = fmin(outside(a), outside(b)) > length;
  if (depth < 16 && !hidden &&
      (area > SMOOTHNESS * length || length > 0.05 || (depth == 0 && length > 1e-6)))
    return draw_between(d, a, &middle, depth + 1) && draw_between(d, &middle, b, depth + 1);
  return d->line->count < MOST_POINTS && isfinite(b->at[0] + b->at[1]) &&
         pp_add_point(d->context, d->line, b->at[0], b->at[1]) && outside(b) < d->reach;
}

static bool on_step(void *data, const pp_dense_step *step) {
  drawer *d = data;
  d->step = step;
  const sample from = sample_at(d, 0);
  const sample to = sample_at(d, step->theta_end);
  return draw_between(d, &from, &to, 0);
}

/* Returns whether the curve was cut short. */
static bool draw_orbit(drawer d, const pp_problem *problem, int64_t allowance,
                       pp_polylines *lines) {
  const size_t n = problem->model->species_count;
  d.line = pp_add_line(d.context, lines);
  if (!d.line || !pp_add_point(d.context, d.line, n == 1 ? problem->t0 : problem->start[0],
                               problem->start[n - 1]))
    return true;
  pp_outcome outcome;
  const int64_t limit = pp_limit_work(d.context, allowance);
  pp_integrate(d.context, problem, &(pp_options){.method = &pp_auto, .rtol = 1e-10},
               &(pp_observer){.step = on_step, .data = &d}, &outcome);
  d.context->work_limit = limit;
  if (pp_context_resume(d.context)) pp_expect(d.context, 0);
  return outcome.ending == PP_HALTED || d.line->count == MOST_POINTS;
}

/* Each of the four branches leaves along an eigenvector: forwards in time if it is unstable. */
static void draw_separatrices(drawer d, const pp_problem *problem, const pp_system *system,
                              const pp_equilibrium *saddle, pp_polylines *lines) {
  const double size[2] = {d.window->high[0] - d.window->low[0],
                          d.window->high[1] - d.window->low[1]};
  double j[4];
  if (!pp_system_prepare_jacobian(system)) return;
  pp_system_jacobian(system, 0, saddle->state, j);
  for (size_t branch = 0; branch < 4; branch++) {
    const double rate = saddle->modes[branch / 2].growth;
    const size_t row = fabs(j[0] - rate) < fabs(j[3] - rate);
    const double direction[2] = {row ? rate - j[3] : j[1], row ? j[2] : rate - j[0]};
    const double step =
        (branch % 2 ? -1e-6 : 1e-6) / hypot(direction[0] / size[0], direction[1] / size[1]);
    pp_problem branch_problem = *problem;
    bool admissible = isfinite(step);
    for (size_t i = 0; i < 2; i++) {
      branch_problem.start[i] = saddle->state[i] + step * direction[i];
      admissible &= branch_problem.start[i] >=
                        fmin(d.window->low[i], system->population[i] ? 0 : -INFINITY) &&
                    (branch_problem.start[i] >= 0 || system->model->typed);
    }
    branch_problem.t0 = 0;
    branch_problem.t1 =
        16 / rate + copysign(fmin(fabs(problem->t1 - problem->t0), 40 / fabs(rate)), rate);
    if (admissible) draw_orbit(d, &branch_problem, SEPARATRIX_WORK, lines);
  }
}

static bool fill_field(pp_context *context, const pp_system *system, double t,
                       pp_phase_plane *plane) {
  const pp_window *window = &plane->window;
  const size_t count = plane->grid * plane->grid;
  plane->x = pp_alloc(context, 4 * count, sizeof(double));
  if (!plane->x || !pp_spend(context, (int64_t)count * system->model->cost)) return false;
  plane->y = plane->x + count;
  plane->dx = plane->y + count;
  plane->dy = plane->dx + count;
  for (size_t k = 0; k < count; k++) {
    double rates[2] = {1, 1};
    plane->x[k] =
        pp_grid_time(window->low[0], window->high[0], k % plane->grid * 2 + 1, 2 * plane->grid);
    plane->y[k] =
        pp_grid_time(window->low[1], window->high[1], k / plane->grid * 2 + 1, 2 * plane->grid);
    pp_plane_rates(system, t, plane->x[k], plane->y[k], rates + 2 - system->n);
    plane->dx[k] = rates[0];
    plane->dy[k] = rates[1];
  }
  return true;
}

/* For one variable, a point of the plane is a time and a value. */
static void move_start(pp_problem *orbit, const double *point) {
  const size_t n = orbit->model->species_count;
  if (n == 1)
    orbit->t0 = point[0];
  else
    orbit->start[0] = point[0];
  orbit->start[n - 1] = point[1];
}

static bool draw_map_orbits(pp_context *context, const pp_problem *problem, pp_phase_plane *plane) {
  pp_problem orbit = *problem;
  for (size_t k = 0; k <= plane->start_count; k++) {
    if (k) memcpy(orbit.start, plane->starts + 2 * (k - 1), 2 * sizeof(double));
    if (!pp_draw_map_orbit(context, &orbit, plane)) return false;
  }
  return true;
}

bool pp_draw_phase_plane(pp_context *context, const pp_problem *problem, pp_phase_plane *plane) {
  pp_system system;
  if (!pp_system_init(context, &system, problem, 0)) return false;
  if (pp_has_cobweb(problem->model)) {
    plane->grid = 0;
    return pp_draw_map_graph(context, &system, problem->t0, plane) &&
           draw_map_orbits(context, problem, plane);
  }
  if (!fill_field(context, &system, problem->t0, plane) ||
      !pp_trace_nullclines(context, problem, plane))
    return false;
  if (problem->model->kind == PP_MAP) return draw_map_orbits(context, problem, plane);
  drawer d = {.context = context, .window = &plane->window, .reach = 0.5};
  for (size_t k = 0; system.n == 2 && k < plane->equilibria.count; k++)
    if (plane->equilibria.items[k].kind == PP_SADDLE)
      draw_separatrices(d, problem, &system, &plane->equilibria.items[k], &plane->separatrices);
  d.reach = 1e6;
  pp_problem orbit = *problem;
  for (size_t k = 0; k <= plane->start_count; k++) {
    if (k) move_start(&orbit, plane->starts + 2 * (k - 1));
    plane->cut_short |= draw_orbit(d, &orbit, ORBIT_WORK, &plane->orbits);
  }
  return context->halt == PP_RUNNING;
}
