#include "patterns.h"

#include "eigenvalues.h"

enum { LOOKS = 48, ENTRIES = PP_MAX_SPECIES * PP_MAX_SPECIES, MOST_WAVES = 24 };

/* The largest real part of the eigenvalues of J - D k^2; -INFINITY if that is not finite. */
static double growth_of(const pp_medium *medium, const double *jacobian, double squared) {
  const size_t n = medium->kinetics->n;
  double m[ENTRIES];
  for (size_t e = 0; e < n * n; e++) {
    m[e] = jacobian[e] - (e % (n + 1) ? 0 : medium->diffusion[e / n] * squared);
    if (!(fabs(m[e]) < 1e150)) return -INFINITY;
  }
  pp_spend(medium->context, (int64_t)(n == 2 ? 4 : 400 + 10 * n * n * n));
  pp_vector real;
  pp_vector imaginary;
  if (!pp_eigenvalues(n, m, real, imaginary)) return -INFINITY;
  for (size_t i = 1; i < n; i++) real[0] = pp_max(real[0], real[i]);
  return real[0];
}

/* How much faster the waves beyond the grid grow than the longest, and than the very shortest,
 * which species that do not diffuse can carry from point to point. */
static double excess_growth(const pp_medium *medium, const double *jacobian) {
  const size_t n = medium->kinetics->n;
  double steepest = 0; /* beyond this k^2, diffusion outweighs each row of J */
  for (size_t i = 0; i < n; i++) {
    double row = jacobian[i * n + i];
    for (size_t j = 0; j < n; j++)
      row += j == i ? 0 : sqrt(fabs(jacobian[i * n + j] * jacobian[j * n + i]));
    if (medium->diffusion[i] > 0) steepest = pp_max(row / medium->diffusion[i], steepest);
  }
  double squared = pow(2 / pp_max(medium->grid.h[0], medium->grid.h[1]), 2);
  if (!(squared < steepest)) return -INFINITY;
  const double rest = pp_max(
      pp_max(growth_of(medium, jacobian, 0), growth_of(medium, jacobian, 1e6 * steepest)), 0);
  const double ratio = pp_max(pow(steepest / squared, 1.0 / (double)MOST_WAVES), 1.5);
  double fastest = -INFINITY;
  for (int wave = 0; wave <= MOST_WAVES && squared < steepest; wave++) {
    fastest = pp_max(fastest, growth_of(medium, jacobian, squared));
    squared *= ratio;
  }
  return fastest - rest;
}

static bool diffuse_alike(const pp_medium *medium) {
  for (size_t i = 1; i < medium->kinetics->n; i++)
    if (medium->diffusion[i] != medium->diffusion[0]) return false;
  return true;
}

bool pp_misses_pattern(pp_watch *watch, pp_march *march) {
  pp_medium *medium = &march->medium;
  const pp_kinetics *k = medium->kinetics;
  const pp_grid *grid = &medium->grid;
  const double elapsed = march->t - watch->t;
  if (elapsed < (k->problem->t1 - k->problem->t0) / (double)LOOKS || diffuse_alike(medium))
    return false;
  watch->t = march->t;
  bool missed = false;
  double jacobian[ENTRIES] = {0};
  for (size_t p = 0; p < PP_WATCHED_POINTS; p++) {
    /* Fibonacci numbers spread the points evenly over a rectangle. */
    const double share = ((double)p + 0.5) / (double)PP_WATCHED_POINTS;
    pp_segment point = {0, (size_t)(fmod(share * 55, 1) * (double)grid->count[1]),
                        (size_t)(share * (double)grid->count[0]), 0, 1};
    point.at = pp_grid_at(grid, point.column, point.row);
    double *const *rows = pp_react(medium, &k->jacobian, march->t, march->state, &point, false);
    for (size_t e = 0; e < k->n * k->n; e++) jacobian[e] = rows[e][0];
    pp_spend(medium->context, (int64_t)k->jacobian.cost);
    watch->gains[p] = pp_max(watch->gains[p] + elapsed * excess_growth(medium, jacobian), 0);
    missed |= watch->gains[p] > 2;
  }
  return missed;
}
