/* Deuflhard's extrapolation of the linearly implicit Euler step (I - h W) change = h slope. It has
 * its order for any W, so the matrix is a product of factors that are quick to solve: one for the
 * rates at each point, and one for the diffusion along each axis. */
#include "integration.h"
#include "lines.h"

typedef struct {
  pp_integration *integration;
  bool stiff;
  double t, h;
  const double *from;
  double *change, *error;
  size_t parts, order; /* the step is now taken in this many parts */
  bool last_part;
  double weight, error_weight;
} substep;

/* Gaussian elimination at every point at once. Without pivots it can fail, and then so does the
 * step. */
static void solve_rates(double *const *jacobian, size_t n, double h, size_t used,
                        double *const *b) {
  for (size_t e = 0; e < n * n; e++)
    for (size_t p = 0; p < used; p++) jacobian[e][p] = (e % (n + 1) == 0) - h * jacobian[e][p];
  for (size_t k = 0; k < n; k++) {
    for (size_t i = k + 1; i < n; i++) {
      double *factor = jacobian[i * n + k];
      for (size_t p = 0; p < used; p++) factor[p] /= jacobian[k * n + k][p];
      for (size_t j = k + 1; j <= n; j++) {
        double *row = j < n ? jacobian[i * n + j] : b[i];
        const double *pivot = j < n ? jacobian[k * n + j] : b[k];
        for (size_t p = 0; p < used; p++) row[p] -= factor[p] * pivot[p];
      }
    }
  }
  for (size_t i = n; i-- > 0;) {
    for (size_t j = i + 1; j < n; j++)
      for (size_t p = 0; p < used; p++) b[i][p] -= jacobian[i * n + j][p] * b[j][p];
    for (size_t p = 0; p < used; p++) b[i][p] /= jacobian[i * n + i][p];
  }
}

static void find_change(void *data, const pp_segment *segment) {
  const substep *s = data;
  pp_discretisation *discretisation = &s->integration->discretisation;
  const pp_kinetics *k = discretisation->kinetics;
  double *const *rows = pp_evaluate_rows(discretisation, s->stiff ? &k->jacobian : &k->rates, s->t,
                                         s->from, segment, s->stiff);
  pp_integration_slope(s->integration, rows + (s->stiff ? k->n * k->n : 0), s->from, segment,
                       s->change);
  double *changes[PP_MAX_SPECIES];
  for (size_t i = 0; i < k->n; i++)
    changes[i] = s->change + i * discretisation->grid.size + segment->at;
  if (s->stiff) solve_rates(rows, k->n, s->h, segment->used, changes);
}

static void add_change(void *data, const pp_segment *segment) {
  const substep *s = data;
  pp_integration *integration = s->integration;
  const pp_isa isa = integration->discretisation.context->isa;
  const bool first = s->parts == 1;
  const pp_mixture moved = {2, {1, s->h}, {s->from, s->change}};
  const pp_mixture sum = {
      3,
      {1, s->weight, -s->weight},
      {first ? integration->state : integration->trial, integration->spare, integration->state}};
  const pp_mixture error = {
      3,
      {!first, s->error_weight, -s->error_weight},
      {first ? integration->state : s->error, integration->spare, integration->state}};
  for (size_t i = 0; i < integration->discretisation.kinetics->n; i++) {
    const size_t at = i * integration->discretisation.grid.size + segment->at;
    pp_row_mix(isa, &moved, at, segment->used, integration->spare + at);
    if (!s->last_part) continue;
    pp_row_mix(isa, &sum, at, segment->used, integration->trial + at);
    pp_row_mix(isa, &error, at, segment->used, s->error + at);
    if (s->parts == s->order) pp_integration_measure(integration, segment, i, s->error + at);
  }
}

/* The weight of the result in `parts` parts, in the polynomial through those from `least` to
 * `most`, taken at a step of 0. */
static double weight_of(size_t parts, size_t least, size_t most) {
  double weight = parts >= least;
  for (size_t other = least; other <= most; other++)
    if (other != parts) weight *= (double)parts / ((double)parts - (double)other);
  return weight;
}

static double substep_cost(const pp_integration *integration, bool stiff) {
  const pp_kinetics *k = integration->discretisation.kinetics;
  const double n = (double)k->n;
  const double lines = integration->discretisation.grid.cells[1] ? 22 * n : 90 * ceil(n / 8);
  return pp_integration_cost(integration, stiff ? &k->jacobian : &k->rates) +
         (k->uniform ? 0 : lines) + (stiff ? n * n * (8 + n) : 0);
}

void pp_try_implicit(pp_integration *integration, double h, double end, size_t order, bool stiff) {
  const pp_discretisation *discretisation = &integration->discretisation;
  const pp_grid *grid = &discretisation->grid;
  const size_t n = discretisation->kinetics->n;
  substep s = {integration, stiff, .change = integration->slopes[1],
               .error = integration->slopes[2], .order = order};
  for (s.parts = 1; s.parts <= order; s.parts++) {
    s.h = h / (double)s.parts;
    s.weight = weight_of(s.parts, 1, order);
    s.error_weight = s.weight - weight_of(s.parts, 2, order);
    for (size_t part = 0; part < s.parts; part++) {
      if (!pp_discretisation_spend(discretisation, substep_cost(integration, stiff))) return;
      s.t = pp_min(integration->t + (double)part * s.h, end);
      s.from = part ? integration->spare : integration->state;
      s.last_part = part + 1 == s.parts;
      pp_each_segment(discretisation->context, grid, find_change, &s);
      for (size_t axis = 0; axis < grid->region->dimensions; axis++) {
        pp_vector m;
        for (size_t i = 0; i < n; i++)
          m[i] = s.h * discretisation->diffusion[i] / grid->h[axis] / grid->h[axis];
        pp_solve_lines(discretisation->context, grid, axis, m, PP_LIKE_EIGHTH_ORDER, s.change, n);
      }
      pp_each_segment(discretisation->context, grid, add_change, &s);
      if (!s.last_part) pp_grid_fill_margins(grid, integration->spare, n);
    }
  }
  pp_grid_fill_margins(grid, integration->trial, n);
}

double pp_implicit_price(const pp_integration *integration, size_t order, bool stiff) {
  const double explicit_step =
      (PP_SLOPES - 1) *
      pp_integration_cost(integration, &integration->discretisation.kinetics->rates);
  return (double)(order * (order + 1)) / 2 * substep_cost(integration, stiff) / explicit_step;
}
