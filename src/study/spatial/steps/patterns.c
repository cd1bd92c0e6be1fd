#include "patterns.h"

#include "eigenvalues.h"

enum { LOOKS = 48, ENTRIES = PP_MAX_SPECIES * PP_MAX_SPECIES, MOST_WAVES = 24 };

/* The largest real part of the eigenvalues of J - D k^2; -INFINITY if that is not finite. */
static double growth_of(const pp_discretisation *discretisation, const double *jacobian,
                        double squared) {
  const size_t n = discretisation->kinetics->n;
  double m[ENTRIES];
  for (size_t e = 0; e < n * n; e++) {
    m[e] = jacobian[e] - (e % (n + 1) ? 0 : discretisation->diffusion[e / n] * squared);
    if (!(fabs(m[e]) < 1e150)) return -INFINITY;
  }
  pp_spend(discretisation->context, (int64_t)(n == 2 ? 4 : 400 + 10 * n * n * n));
  pp_complex eigenvalues[PP_MAX_SPECIES];
  if (!pp_eigenvalues(n, m, eigenvalues)) return -INFINITY;
  double largest = eigenvalues[0].re;
  for (size_t i = 1; i < n; i++) largest = pp_max(largest, eigenvalues[i].re);
  return largest;
}

/* How much faster than any other the waves grow that are too short for the grid. They are compared
 * with the longest wave, and with the very shortest, which species that do not diffuse can carry
 * from point to point. */
static double excess_growth(const pp_discretisation *discretisation, const double *jacobian) {
  const size_t n = discretisation->kinetics->n;
  double steepest = 0; /* beyond this k^2, diffusion outweighs each row of J */
  for (size_t i = 0; i < n; i++) {
    double row = jacobian[i * n + i];
    for (size_t j = 0; j < n; j++)
      row += j == i ? 0 : sqrt(fabs(jacobian[i * n + j] * jacobian[j * n + i]));
    if (discretisation->diffusion[i] > 0)
      steepest = pp_max(row / discretisation->diffusion[i], steepest);
  }
  double squared = pow(2 / pp_max(discretisation->grid.h[0], discretisation->grid.h[1]), 2);
  if (!(squared < steepest)) return -INFINITY;
  const double rest = pp_max(pp_max(growth_of(discretisation, jacobian, 0),
                                    growth_of(discretisation, jacobian, 1e6 * steepest)),
                             0);
  const double ratio = pp_max(pow(steepest / squared, 1.0 / (double)MOST_WAVES), 1.5);
  double fastest = -INFINITY;
  for (int wave = 0; wave <= MOST_WAVES && squared < steepest; wave++) {
    fastest = pp_max(fastest, growth_of(discretisation, jacobian, squared));
    squared *= ratio;
  }
  return fastest - rest;
}

static bool diffuse_alike(const pp_discretisation *discretisation) {
  for (size_t i = 1; i < discretisation->kinetics->n; i++)
    if (discretisation->diffusion[i] != discretisation->diffusion[0]) return false;
  return true;
}

bool pp_misses_pattern(pp_pattern_check *pattern_check, pp_integration *integration) {
  pp_discretisation *discretisation = &integration->discretisation;
  const pp_kinetics *k = discretisation->kinetics;
  const pp_grid *grid = &discretisation->grid;
  const double elapsed = integration->t - pattern_check->t;
  if (elapsed < (k->problem->t1 - k->problem->t0) / (double)LOOKS || diffuse_alike(discretisation))
    return false;
  pattern_check->t = integration->t;
  bool missed = false;
  double jacobian[ENTRIES] = {0};
  for (size_t p = 0; p < PP_WATCHED_POINTS; p++) {
    /* Fibonacci numbers spread the points evenly over a rectangle. */
    const double share = ((double)p + 0.5) / (double)PP_WATCHED_POINTS;
    pp_segment point = {0, (size_t)(fmod(share * 55, 1) * (double)grid->count[1]),
                        (size_t)(share * (double)grid->count[0]), 0, 1};
    point.at = pp_grid_at(grid, point.column, point.row);
    double *const *rows = pp_evaluate_rows(discretisation, &k->jacobian, integration->t,
                                           integration->state, &point, false);
    for (size_t e = 0; e < k->n * k->n; e++) jacobian[e] = rows[e][0];
    pp_spend(discretisation->context, (int64_t)k->jacobian.cost);
    pattern_check->gains[p] =
        pp_max(pattern_check->gains[p] + elapsed * excess_growth(discretisation, jacobian), 0);
    missed |= pattern_check->gains[p] > 2;
  }
  return missed;
}
