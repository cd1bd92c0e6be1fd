#include "garvie.h"

#include "breakpoints.h"
#include "lines.h"

typedef struct {
  pp_medium *medium;
  double t, dt;
  double *state;
  double *right; /* old + dt rates(old) */
  double *other; /* in two dimensions: the iterate before the state */
  pp_stencil stencils[PP_MAX_SPECIES];
  size_t iterations;
  pp_vector weights; /* of an iteration */
} scheme;

size_t pp_garvie_step_of(const pp_spatial_request *request, size_t frame) {
  return (size_t)round((double)frame * (double)request->steps / (double)request->frames);
}

static void react(void *data, const pp_segment *segment) {
  const scheme *s = data;
  const pp_kinetics *k = s->medium->kinetics;
  double *const *rates = pp_react(s->medium, &k->rates, s->t, s->state, segment, false);
  for (size_t i = 0; i < k->n; i++) {
    const size_t at = i * s->medium->grid.size + segment->at;
    pp_row_mix(s->medium->context->isa, &(pp_mixture){2, {1, s->dt}, {s->state + at, rates[i]}}, 0,
               segment->used, s->right + at);
  }
}

/* The matrix has its eigenvalues within this distance of 1 + this. */
static double spread_of(const scheme *s, size_t i) {
  return pp_stencil_radius(&s->stencils[i]) / 2;
}

static void iterate(void *data, const pp_segment *segment) {
  const scheme *s = data;
  const pp_isa isa = s->medium->context->isa;
  for (size_t i = 0; i < s->medium->kinetics->n; i++) {
    const size_t plane = i * s->medium->grid.size;
    const size_t at = plane + segment->at;
    const double weight = s->weights[i];
    const double gain = weight / (1 + spread_of(s, i));
    double sum[PP_WIDEST_SEGMENT];
    pp_row_diffuse(isa, &s->medium->grid, &s->stencils[i], s->state + plane, segment, s->right + at,
                   sum);
    pp_row_mix(
        isa,
        &(pp_mixture){3, {weight - gain, gain, 1 - weight}, {s->state + at, sum, s->other + at}}, 0,
        segment->used, s->other + at);
  }
}

/* Chebyshev's iteration needs no sums over the grid, and its length is known beforehand. */
static void solve_plane(scheme *s) {
  const pp_medium *medium = s->medium;
  const size_t n = medium->kinetics->n;
  memcpy(s->state, s->right, n * medium->grid.size * sizeof(double));
  for (size_t k = 0; k < s->iterations && pp_medium_spend(medium, 8 * (double)n); k++) {
    for (size_t i = 0; i < n; i++) {
      const double ratio = spread_of(s, i) / (1 + spread_of(s, i));
      s->weights[i] = k == 0 ? 1 : 1 / (1 - ratio * ratio * (k == 1 ? 0.5 : s->weights[i] / 4));
    }
    pp_grid_fill_margins(&medium->grid, s->state, n);
    pp_each_segment(medium->context, &medium->grid, iterate, s);
    double *newer = s->other;
    s->other = s->state;
    s->state = newer;
  }
}

static void solve_line(scheme *s) {
  const pp_medium *medium = s->medium;
  const size_t n = medium->kinetics->n;
  pp_vector m;
  for (size_t i = 0; i < n; i++) m[i] = s->stencils[i].weights[0][0];
  pp_solve_lines(medium->context, &medium->grid, 0, m, 0, s->right, n);
  memcpy(s->state, s->right, n * medium->grid.size * sizeof(double));
}

static double cost_beside_iterations(const scheme *s) {
  const double n = (double)s->medium->kinetics->n;
  return pp_medium_cost(s->medium, &s->medium->kinetics->rates) + 12 * n +
         (s->medium->grid.cells[1] ? 0 : 90 * ceil(n / 8));
}

static bool has_overflowed(const scheme *s, const double *state) {
  pp_vector peaks;
  pp_medium_peaks(s->medium, state, peaks);
  return pp_row_peak(s->medium->context->isa, peaks, s->medium->kinetics->n) > 1e300;
}

static void keep_populations(const scheme *s, pp_film *film, double t) {
  const pp_kinetics *k = s->medium->kinetics;
  const size_t size = s->medium->grid.size;
  for (size_t i = 0; i < k->n; i++) {
    double *plane = s->state + i * size;
    bool negative = false;
    for (size_t at = 0; k->mortal[i] && at < size; at++) plane[at] = pp_max(0, plane[at]);
    for (size_t at = 0; k->population[i] && at < size; at++) negative |= plane[at] < -1e-200;
    if (!negative || !isnan(film->negative_t)) continue;
    film->negative_t = t;
    film->negative_species = i;
  }
}

static bool step(scheme *s, pp_film *film, double end) {
  pp_medium *medium = s->medium;
  const pp_kinetics *k = medium->kinetics;
  if (!pp_medium_spend(medium, cost_beside_iterations(s))) return false;
  pp_each_segment(medium->context, &medium->grid, react, s);
  pp_grid_fill_margins(&medium->grid, s->right, k->n);
  if (has_overflowed(s, s->right)) {
    film->fault = pp_medium_fault(medium, &k->rates, s->t, s->state);
    film->ending = film->fault.why ? PP_UNDEFINED : PP_DIVERGED;
    return false;
  }
  (medium->grid.cells[1] ? solve_plane : solve_line)(s);
  pp_grid_fill_margins(&medium->grid, s->state, k->n);
  keep_populations(s, film, end);
  film->steps++;
  film->reached = s->t = end;
  return true;
}

static bool announce(scheme *s, pp_film *film) {
  const pp_medium *medium = s->medium;
  const pp_kinetics *k = medium->kinetics;
  pp_context *context = medium->context;
  double iterations = 0;
  for (size_t i = 0; i < k->n; i++) {
    s->stencils[i] = pp_laplacian(&medium->grid, medium->diffusion[i] * s->dt, 1);
    /* The error falls as cosh(iterations acosh(1 + 1 / spread)) grows. */
    if (medium->grid.cells[1])
      iterations = pp_max(iterations, ceil(acosh(1e13) / 2 / asinh(sqrt(0.5 / spread_of(s, i)))));
  }
  s->iterations = (size_t)pp_min(iterations, 1e15);
  const double each = pp_medium_work(medium, cost_beside_iterations(s)) +
                      iterations * pp_medium_work(medium, 8 * (double)k->n);
  film->steps = (int64_t)((double)(context->work_limit - context->work) / each);
  if (!pp_expect(context, each * (double)k->request->steps)) return false;
  film->steps = 0;
  return true;
}

/* A jump happens at the end of the step in which it falls. */
bool pp_run_garvie(pp_studio *studio, pp_film *film) {
  pp_context *context = studio->context;
  const pp_kinetics *k = studio->kinetics;
  const pp_problem *problem = k->problem;
  const size_t steps = k->request->steps;
  pp_medium *medium = &studio->screen;
  const size_t size = k->n * medium->grid.size;
  scheme s = {medium, problem->t0, .dt = (problem->t1 - problem->t0) / (double)steps};
  pp_film_rewind(film, &medium->grid);
  pp_calendar calendar;
  double *block = announce(&s, film) ? pp_grid_planes(context, &medium->grid, 3 * k->n) : NULL;
  if (!block || !pp_calendar_open(context, k, &calendar)) return false;
  s.state = memcpy(block, medium->terrain.start, size * sizeof *block);
  s.right = block + size;
  s.other = s.right + size;
  for (size_t done = 0;; done++) {
    bool going = true;
    while (going &&
           pp_calendar_next_jump(&calendar) < s.t - pp_time_slack(&calendar.schedule, s.t)) {
      const double t = pp_calendar_next_jump(&calendar);
      going = pp_film_arrive(studio, film, medium, s.state, t, pp_calendar_take_jumps(&calendar, t),
                             false);
    }
    const uint64_t due = pp_calendar_take_jumps(&calendar, s.t);
    const bool framed = done == pp_garvie_step_of(k->request, film->frames);
    if (going && (due || framed))
      going = pp_film_arrive(studio, film, medium, s.state, s.t, due, framed);
    if (!going || done == steps ||
        !step(&s, film, pp_grid_time(problem->t0, problem->t1, done + 1, steps)))
      break;
  }
  pp_calendar_close(&calendar);
  pp_free(context, block);
  return context->halt == PP_RUNNING;
}
