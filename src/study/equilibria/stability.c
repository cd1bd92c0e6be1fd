/* Linear stability analysis: an equilibrium's modes, and from them its kind. */
#include <predprey/analysis.h>

#include "eigenvalues.h"
#include <stdlib.h>

enum { ENTRIES = PP_MAX_SPECIES * PP_MAX_SPECIES };

/* An eigenvalue lies on the imaginary axis if its real part is this share of its imaginary part. */
#define ON_AXIS 1e-12
/* Rounding splits a double eigenvalue by about the square root of the machine's precision, so a
 * frequency below this share of the growth is none. */
#define LEAST_FREQUENCY 1e-7
/* The relative error of an equilibrium: from a search, which may have found a double root, and from
 * a closed form. */
#define ERROR_OF_SEARCH 1e-7
#define ERROR_OF_CLOSED_FORM 1e-14

/* A stability rule gives the mode of an eigenvalue. Each kind of model has one. */
typedef pp_mode stability_rule(pp_complex eigenvalue);

/* A disturbance of a flow goes as exp(eigenvalue t). */
static pp_mode mode_of_flow(pp_complex eigenvalue) {
  const double re = fabs(eigenvalue.re) <= ON_AXIS * fabs(eigenvalue.im) ? 0 : eigenvalue.re;
  return (pp_mode){.eigenvalue = {re, eigenvalue.im}, .growth = re, .frequency = eigenvalue.im};
}

/* A map's rates are its changes, so a disturbance is multiplied by 1 + eigenvalue in each
 * generation.
 */
static pp_mode mode_of_map(pp_complex eigenvalue) {
  const double re = 1 + eigenvalue.re;
  const double growth = hypot(re, eigenvalue.im) - 1;
  return (pp_mode){.eigenvalue = {re, eigenvalue.im},
                   .growth =
                       fabs(growth) <= ON_AXIS * hypot(eigenvalue.re, eigenvalue.im) ? 0 : growth,
                   .frequency = atan2(eigenvalue.im + 0.0, re)};
}

static stability_rule *const STABILITY_RULES[] = {[PP_FLOW] = mode_of_flow, [PP_MAP] = mode_of_map};

/* False if it is not finite, or on a halt. */
static bool get_jacobian(pp_context *context, const pp_system *system, const double *x,
                         double *out) {
  if (!pp_system_prepare_jacobian(system)) return false;
  pp_system_jacobian(system, 0, x, out);
  for (size_t k = 0; k < system->n * system->n; k++)
    if (!(fabs(out[k]) < PP_LARGEST_ENTRY)) return false;
  return pp_spend(context, 4 + pp_factor_work(system));
}

static double log_determinant(pp_context *context, const pp_system *system, const double *x) {
  double matrix[ENTRIES];
  return get_jacobian(context, system, x, matrix) ? pp_log_determinant(system->n, matrix) : NAN;
}

/* An eigenvalue is 0 as far as can be told if moving the state within its own uncertainty changes
 * the determinant by a large part. Unlike a threshold on the eigenvalue, this has no units. */
static bool is_singular(pp_context *context, const pp_system *system, const double *state) {
  pp_vector moved = {0};
  const double nudge = system->model->typed ? ERROR_OF_SEARCH : ERROR_OF_CLOSED_FORM;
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

static int by_falling_growth(const void *a, const void *b) {
  const pp_mode *first = a;
  const pp_mode *second = b;
  if (first->growth != second->growth) return first->growth < second->growth ? 1 : -1;
  return (first->frequency < second->frequency) - (first->frequency > second->frequency);
}

static pp_equilibrium_kind kind_of(const pp_equilibrium *equilibrium, size_t n) {
  size_t growing = 0;
  size_t decaying = 0;
  bool turns = false;
  for (size_t i = 0; i < n; i++) {
    const pp_mode *mode = &equilibrium->modes[i];
    growing += mode->growth > 0;
    decaying += mode->growth < 0;
    turns |= fabs(mode->eigenvalue[1]) > LEAST_FREQUENCY * fabs(mode->growth);
  }
  if (growing && decaying) return PP_SADDLE;
  if (growing == n) return turns ? PP_UNSTABLE_FOCUS : PP_UNSTABLE_NODE;
  if (decaying == n) return turns ? PP_STABLE_FOCUS : PP_STABLE_NODE;
  return growing || decaying ? PP_DEGENERATE : PP_CENTER;
}

void pp_classify(pp_context *context, const pp_system *system, pp_equilibrium *equilibrium) {
  double matrix[ENTRIES];
  pp_complex eigenvalues[PP_MAX_SPECIES];
  const bool known = get_jacobian(context, system, equilibrium->state, matrix) &&
                     is_differentiable(context, system, equilibrium->state) &&
                     pp_spend(context, 10 * pp_factor_work(system)) &&
                     pp_eigenvalues(system->n, matrix, eigenvalues);
  equilibrium->kind = PP_DEGENERATE;
  equilibrium->focus = PP_UNDECIDED;
  equilibrium->unstable = 0;
  for (size_t i = 0; i < system->n; i++) {
    equilibrium->modes[i] = known ? STABILITY_RULES[system->model->kind](eigenvalues[i])
                                  : (pp_mode){{NAN, NAN}, NAN, NAN};
    equilibrium->unstable += equilibrium->modes[i].growth > 0;
  }
  if (!known) return;
  qsort(equilibrium->modes, system->n, sizeof *equilibrium->modes, by_falling_growth);
  if (!is_singular(context, system, equilibrium->state))
    equilibrium->kind = kind_of(equilibrium, system->n);
}
