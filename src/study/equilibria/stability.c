/* An equilibrium's eigenvalues and kind. LAPACK reads our rows as columns, so it sees the
 * transposed Jacobian, which has the same eigenvalues and determinant. */
#include <predprey/analysis.h>

#include "eigenvalues.h"
#include "linear.h"
#include "stepper.h"

#include <lapacke.h>
#include <stdlib.h>

enum { ENTRIES = PP_MAX_SPECIES * PP_MAX_SPECIES };

/* LAPACK must never see a NaN: it would print, and might stop the process. */
static bool get_jacobian(pp_context *context, const pp_system *system, const double *x,
                         double *out) {
  if (!pp_system_prepare_jacobian(system)) return false;
  pp_system_jacobian(system, 0, x, out);
  for (size_t k = 0; k < system->n * system->n; k++)
    if (!(fabs(out[k]) < 1e300)) return false;
  return pp_spend(context, 4 + pp_factor_work(system));
}

static double log_determinant(pp_context *context, const pp_system *system, const double *x) {
  double matrix[ENTRIES];
  lapack_int pivots[PP_MAX_SPECIES];
  const lapack_int n = (lapack_int)system->n;
  if (!get_jacobian(context, system, x, matrix)) return NAN;
  const double planar = n == 2 ? matrix[0] * matrix[3] - matrix[1] * matrix[2] : 0;
  if (isnormal(planar)) return log(fabs(planar));
  if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, matrix, n, pivots) != 0) return NAN;
  double sum = 0;
  for (size_t i = 0; i < system->n; i++) sum += log(fabs(matrix[i * system->n + i]));
  return sum;
}

/* An eigenvalue is 0 as far as can be told if moving the state within its own uncertainty changes
 * the determinant by a large part. Unlike a threshold on the eigenvalue, this has no units. */
static bool is_singular(pp_context *context, const pp_system *system, const double *state) {
  pp_vector moved = {0};
  const double nudge = system->model->typed ? 1e-7 : 1e-14;
  for (size_t i = 0; i < system->n; i++) moved[i] = state[i] * (1 + nudge / (double)(i + 1));
  return !(fabs(log_determinant(context, system, moved) - log_determinant(context, system, state)) <
           0.3);
}

/* The rates and their Jacobian, with each variable that is 0 moved to about `distance`. */
static void evaluate_near(const pp_system *system, const double *state, double distance,
                          double *out) {
  pp_vector moved;
  for (size_t i = 0; i < system->n; i++)
    moved[i] = state[i] == 0 ? distance / (double)(i + 1) : state[i];
  pp_system_derivative(system, 0, moved, out);
  pp_system_jacobian(system, 0, moved, out + system->n);
}

/* sqrt(x y) has the slope 0 along both axes, but not between them. So the rates and the Jacobian
 * must tend to their values at the state as its zeros are approached. Two distances tell that,
 * whatever the units. */
static bool is_differentiable(pp_context *context, const pp_system *system, const double *state) {
  enum { ROOM = PP_MAX_SPECIES + ENTRIES };
  bool has_zero = false;
  for (size_t i = 0; i < system->n; i++) has_zero |= state[i] == 0;
  if (!has_zero || !system->model->typed) return true;
  double at[ROOM];
  double near[ROOM];
  double nearer[ROOM];
  evaluate_near(system, state, 0, at);
  evaluate_near(system, state, 1e-40, near);
  evaluate_near(system, state, 1e-80, nearer);
  pp_spend(context, 3 * (int64_t)system->n * system->model->cost);
  for (size_t k = 0; k < system->n * (1 + system->n); k++) {
    const double gap = fabs(nearer[k] - at[k]);
    if (gap > fabs(near[k] - at[k]) / 2 && gap > 1e-9 * fabs(at[k])) return false;
  }
  return true;
}

static int by_falling_parts(const void *a, const void *b) {
  const double *first = a;
  const double *second = b;
  const int part = first[0] == second[0];
  return (first[part] < second[part]) - (first[part] > second[part]);
}

static pp_equilibrium_kind kind_of(const pp_equilibrium *equilibrium, size_t n) {
  size_t growing = 0;
  size_t decaying = 0;
  bool turns = false;
  for (size_t i = 0; i < n; i++) {
    const double *value = equilibrium->eigenvalues[i];
    growing += value[0] > 0;
    decaying += value[0] < 0;
    turns |= fabs(value[1]) > 1e-7 * fabs(value[0]);
  }
  if (growing && decaying) return PP_SADDLE;
  if (growing == n) return turns ? PP_UNSTABLE_FOCUS : PP_UNSTABLE_NODE;
  if (decaying == n) return turns ? PP_STABLE_FOCUS : PP_STABLE_NODE;
  return growing || decaying ? PP_DEGENERATE : PP_CENTER;
}

void pp_classify(pp_context *context, const pp_system *system, pp_equilibrium *equilibrium) {
  const lapack_int n = (lapack_int)system->n;
  double matrix[ENTRIES];
  pp_vector re;
  pp_vector im;
  const bool known = get_jacobian(context, system, equilibrium->state, matrix) &&
                     is_differentiable(context, system, equilibrium->state) &&
                     pp_spend(context, 10 * pp_factor_work(system)) &&
                     pp_eigenvalues(system->n, matrix, re, im);
  for (lapack_int i = 0; i < n; i++) {
    const bool on_axis = known && fabs(re[i]) <= 1e-12 * fabs(im[i]);
    equilibrium->eigenvalues[i][0] = known ? re[i] * !on_axis + 0.0 : NAN;
    equilibrium->eigenvalues[i][1] = known ? im[i] : NAN;
  }
  equilibrium->kind = PP_DEGENERATE;
  equilibrium->focus = PP_UNDECIDED;
  if (!known) return;
  qsort(equilibrium->eigenvalues, system->n, sizeof *equilibrium->eigenvalues, by_falling_parts);
  if (!is_singular(context, system, equilibrium->state))
    equilibrium->kind = kind_of(equilibrium, system->n);
}
