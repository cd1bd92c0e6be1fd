#include "garvie.h"

#include "breakpoints.h"
#include "lines.h"

typedef struct {
  pp_discretisation *discretisation;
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
  const pp_kinetics *k = s->discretisation->kinetics;
  double *const *rates =
      pp_evaluate_rows(s->discretisation, &k->rates, s->t, s->state, segment, false);
  for (size_t i = 0; i < k->n; i++) {
    const size_t at = i * s->discretisation->grid.size + segment->at;
    pp_row_mix(s->discretisation->context->isa,
               &(pp_mixture){2, {1, s->dt}, {s->state + at, rates[i]}}, 0, segment->used,
               s->right + at);
  }
}

/* The eigenvalues of I - dt D L lie between 1 and 1 + 2 * spread. */
static double spread_of(const scheme *s, size_t i) {
  return pp_stencil_radius(&s->stencils[i]) / 2;
}

static void iterate(void *data, const pp_segment *segment) {
  const scheme *s = data;
  const pp_isa isa = s->discretisation->context->isa;
  for (size_t i = 0; i < s->discretisation->kinetics->n; i++) {
    const size_t plane = i * s->discretisation->grid.size;
    const size_t at = plane + segment->at;
    const double weight = s->weights[i];
    const double gain = weight / (1 + spread_of(s, i));
    double sum[PP_WIDEST_SEGMENT];
    pp_row_diffuse(isa, &s->discretisation->grid, &s->stencils[i], s->state + plane, segment,
                   s->right + at, sum);
    pp_row_mix(
        isa,
        &(pp_mixture){3, {weight - gain, gain, 1 - weight}, {s->state + at, sum, s->other + at}}, 0,
        segment->used, s->other + at);
  }
}

/* Chebyshev's iteration needs no sums over the grid, and its length is known beforehand. */
static void solve_plane(scheme *s) {
  const pp_discretisation *discretisation = s->discretisation;
  const size_t n = discretisation->kinetics->n;
  memcpy(s->state, s->right, n * discretisation->grid.size * sizeof(double));
  for (size_t k = 0; k < s->iterations && pp_discretisation_spend(discretisation, 8 * (double)n);
       k++) {
    for (size_t i = 0; i < n; i++) {
      const double ratio = spread_of(s, i) / (1 + spread_of(s, i));
      const double last = k == 1 ? 2 : s->weights[i];
      s->weights[i] = k == 0 ? 1 : 1 / (1 - ratio * ratio * (last / 4));
    }
    pp_grid_fill_margins(&discretisation->grid, s->state, n);
    pp_each_segment(discretisation->context, &discretisation->grid, iterate, s);
    double *newer = s->other;
    s->other = s->state;
    s->state = newer;
  }
}

static void solve_line(scheme *s) {
  const pp_discretisation *discretisation = s->discretisation;
  const size_t n = discretisation->kinetics->n;
  pp_vector m;
  for (size_t i = 0; i < n; i++) m[i] = s->stencils[i].weights[0][0];
  pp_solve_lines(discretisation->context, &discretisation->grid, 0, m, 0, s->right, n);
  memcpy(s->state, s->right, n * discretisation->grid.size * sizeof(double));
}

static double cost_beside_iterations(const scheme *s) {
  const double n = (double)s->discretisation->kinetics->n;
  return pp_discretisation_cost(s->discretisation, &s->discretisation->kinetics->rates) + 12 * n +
         (s->discretisation->grid.cells[1] ? 0 : 90 * ceil(n / 8));
}

static bool has_overflowed(const scheme *s, const double *state) {
  pp_vector peaks;
  pp_discretisation_peaks(s->discretisation, state, peaks);
  return pp_row_peak(s->discretisation->context->isa, peaks, s->discretisation->kinetics->n) >
         1e300;
}

static void keep_populations(const scheme *s, pp_spatial_solution *solution, double t) {
  const pp_kinetics *k = s->discretisation->kinetics;
  const size_t size = s->discretisation->grid.size;
  for (size_t i = 0; i < k->n; i++) {
    double *plane = s->state + i * size;
    bool negative = false;
    for (size_t at = 0; k->may_die_out[i] && at < size; at++) plane[at] = pp_max(0, plane[at]);
    for (size_t at = 0; k->population[i] && at < size; at++)
      negative |= plane[at] < -PP_NEAR_UNDERFLOW;
    if (!negative || !isnan(solution->negative_t)) continue;
    solution->negative_t = t;
    solution->negative_species = i;
  }
}

static bool step(scheme *s, pp_spatial_solution *solution, double end) {
  pp_discretisation *discretisation = s->discretisation;
  const pp_kinetics *k = discretisation->kinetics;
  if (!pp_discretisation_spend(discretisation, cost_beside_iterations(s))) return false;
  pp_each_segment(discretisation->context, &discretisation->grid, react, s);
  pp_grid_fill_margins(&discretisation->grid, s->right, k->n);
  if (has_overflowed(s, s->right)) {
    solution->fault = pp_discretisation_fault(discretisation, &k->rates, s->t, s->state);
    solution->ending = solution->fault.why ? PP_UNDEFINED : PP_DIVERGED;
    return false;
  }
  if (discretisation->grid.cells[1])
    solve_plane(s);
  else
    solve_line(s);
  pp_grid_fill_margins(&discretisation->grid, s->state, k->n);
  keep_populations(s, solution, end);
  solution->steps++;
  solution->reached = s->t = end;
  return true;
}

/* Sets up the solves, and refuses the run if it would pass the work limit. The steps that would fit
 * are then left in the solution. */
static bool announce(scheme *s, pp_spatial_solution *solution) {
  const pp_discretisation *discretisation = s->discretisation;
  const pp_kinetics *k = discretisation->kinetics;
  pp_context *context = discretisation->context;
  double iterations = 0;
  for (size_t i = 0; i < k->n; i++) {
    s->stencils[i] = pp_laplacian(&discretisation->grid, discretisation->diffusion[i] * s->dt, 1);
    /* The error falls as cosh(iterations acosh(1 + 1 / spread)) grows. */
    if (discretisation->grid.cells[1])
      iterations = pp_max(iterations, ceil(acosh(1e13) / 2 / asinh(sqrt(0.5 / spread_of(s, i)))));
  }
  s->iterations = (size_t)pp_min(iterations, 1e15);
  const double each = pp_discretisation_work(discretisation, cost_beside_iterations(s)) +
                      iterations * pp_discretisation_work(discretisation, 8 * (double)k->n);
  solution->steps = (int64_t)((double)(context->work_limit - context->work) / each);
  if (!pp_expect(context, each * (double)k->request->steps)) return false;
  solution->steps = 0;
  return true;
}

/* A jump happens at the end of the step in which it falls. */
bool pp_run_garvie(pp_spatial_workspace *workspace, pp_spatial_solution *solution) {
  pp_context *context = workspace->context;
  const pp_kinetics *k = workspace->kinetics;
  const pp_problem *problem = k->problem;
  const size_t steps = k->request->steps;
  pp_discretisation *discretisation = &workspace->output;
  const size_t size = k->n * discretisation->grid.size;
  scheme s = {discretisation, problem->t0, .dt = (problem->t1 - problem->t0) / (double)steps};
  pp_solution_rewind(solution, &discretisation->grid);
  pp_breakpoints breakpoints;
  double *block =
      announce(&s, solution) ? pp_grid_planes(context, &discretisation->grid, 3 * k->n) : NULL;
  if (!block || !pp_breakpoints_open(context, k, &breakpoints)) return false;
  s.state = memcpy(block, discretisation->coefficients.start, size * sizeof *block);
  s.right = block + size;
  s.other = s.right + size;
  for (size_t done = 0;; done++) {
    bool going = true;
    while (going && pp_breakpoints_next_jump(&breakpoints) <
                        s.t - pp_time_slack(&breakpoints.schedule, s.t)) {
      const double t = pp_breakpoints_next_jump(&breakpoints);
      going = pp_solution_arrive(workspace, solution, discretisation, s.state, t,
                                 pp_breakpoints_take_jumps(&breakpoints, t), false);
    }
    const pp_due_jumps due = pp_breakpoints_take_jumps(&breakpoints, s.t);
    const bool framed = done == pp_garvie_step_of(k->request, solution->frames);
    if (going && (due.left || framed))
      going = pp_solution_arrive(workspace, solution, discretisation, s.state, s.t, due, framed);
    if (!going || done == steps ||
        !step(&s, solution, pp_grid_time(problem->t0, problem->t1, done + 1, steps)))
      break;
  }
  pp_breakpoints_close(&breakpoints);
  pp_free(context, block);
  return context->halt == PP_RUNNING;
}
