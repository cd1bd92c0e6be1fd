#include "newton.h"

#include "gauss_jordan.h"

/* A few roundings: the least share of an entry that elimination can leave and still mean it. */
#define CANCELLATION 2e-15
/* Convergence is quadratic, so after a relative step of this size only rounding is left. */
#define CONVERGED 1e-9
/* Near a multiple root rounding stops the steps from shrinking, at up to this relative size. */
#define STALLED 1e-4

enum { MOST_ENTRIES = PP_MAX_SPECIES * (PP_COORDINATES + 1) };

/* Scales the columns, and then each row to a largest entry of 1, so that pivots have no units. */
static void equilibrate(const pp_nonlinear_system *system, const double *scale, size_t held,
                        double *entries, size_t width) {
  for (size_t i = 0; i < system->rows; i++) {
    double *row = entries + i * width;
    double largest = 0;
    for (size_t j = 0; j < system->columns; j++) {
      row[j] = system->unknown[j] == held ? 0 : row[j] * scale[system->unknown[j]];
      largest = pp_max(largest, fabs(row[j]));
    }
    for (size_t j = 0; largest > 0 && j < width; j++) row[j] /= largest;
  }
}

size_t pp_solve_scaled(const pp_nonlinear_system *system, const double *scale, size_t held,
                       double *entries, size_t sides, double *solution) {
  const size_t width = system->columns + sides;
  equilibrate(system, scale, held, entries, width);
  const pp_linear_system linear = {entries, system->rows, system->columns, sides};
  const size_t rank = pp_gauss_jordan(linear, PP_COMPLETE_PIVOTING, CANCELLATION, solution).rank;
  for (size_t j = 0; j < system->columns; j++)
    for (size_t side = 0; side < sides; side++)
      if (solution[j * sides + side] != 0) solution[j * sides + side] *= scale[system->unknown[j]];
  pp_spend(system->context, 1 + (int64_t)(system->rows * system->rows * width / 24));
  return rank;
}

typedef struct {
  double residuals[PP_MAX_SPECIES];
  double jacobian[PP_MAX_SPECIES * PP_COORDINATES];
} linearisation;

/* Solves J x = b, where the entries of b lie `stride` apart. Returns the rank, or PP_NONE if J or b
 * is not finite. */
static size_t solve(const pp_nonlinear_system *system, const double *scale, size_t held,
                    const double *jacobian, const double *b, size_t stride, double *x) {
  double entries[MOST_ENTRIES];
  size_t count = 0;
  for (size_t i = 0; i < system->rows; i++) {
    for (size_t j = 0; j < system->columns; j++)
      entries[count++] = jacobian[i * system->columns + j];
    entries[count++] = b[i * stride];
  }
  for (size_t k = 0; k < count; k++)
    if (!isfinite(entries[k])) return PP_NONE;
  return pp_solve_scaled(system, scale, held, entries, 1, x);
}

/* A root at 0 is only ever approached, with steps that stay as large as the value. */
static bool is_vanishing(double value, double step, double scale) {
  return fabs(value) < CONVERGED * scale && fabs(step) > 1e-6 * fabs(value);
}

bool pp_newton(const pp_nonlinear_system *system, const double *scale, size_t held, int iterations,
               double *point) {
  double last_size = INFINITY;
  for (int iteration = 0; iteration < iterations; iteration++) {
    linearisation at;
    pp_point step;
    if (!system->linearise(system->data, point, at.residuals, at.jacobian)) return false;
    if (solve(system, scale, held, at.jacobian, at.residuals, 1, step) == PP_NONE)
      return system->is_root(system->data, point);
    pp_point snapped; /* with 0 for each coordinate that is vanishing */
    bool vanishing = false;
    double size = 0; /* the largest relative step of the others */
    for (size_t j = 0; j < system->columns; j++) {
      const size_t i = system->unknown[j];
      point[i] -= step[j];
      if (!isfinite(point[i])) return false;
      snapped[i] = point[i];
      if (is_vanishing(point[i], step[j], scale[i])) {
        snapped[i] = 0;
        vanishing = true;
      } else if (step[j] != 0) {
        size = pp_max(size, fabs(step[j] / point[i]));
      }
    }
    const bool stalled = size < STALLED && size >= 0.9 * last_size;
    last_size = size;
    if (size > CONVERGED && !stalled) continue;
    if (vanishing && system->is_root(system->data, snapped)) {
      for (size_t j = 0; j < system->columns; j++)
        point[system->unknown[j]] = snapped[system->unknown[j]];
      return true;
    }
    if (system->is_root(system->data, point)) return true;
    if (size == 0 && !vanishing) return false;
  }
  return false;
}

bool pp_tangent(const pp_nonlinear_system *system, const double *scale, size_t held,
                const double *point, double *tangent) {
  size_t column = 0;
  while (system->unknown[column] != held) column++;
  linearisation at;
  pp_point solution;
  if (!system->linearise(system->data, point, at.residuals, at.jacobian)) return false;
  const size_t rank =
      solve(system, scale, held, at.jacobian, at.jacobian + column, system->columns, solution);
  if (rank == PP_NONE) return false;
  memset(tangent, 0, sizeof(pp_point));
  for (size_t j = 0; j < system->columns; j++) tangent[system->unknown[j]] = -solution[j];
  tangent[held] = 1;
  return rank == system->rows;
}
