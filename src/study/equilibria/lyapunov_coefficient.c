/* The first Lyapunov coefficient, by projection (Kuznetsov, Elements of Applied Bifurcation
 * Theory). With A q = i w q, p A = i w p, p q = 1, and B and C the second and third derivatives,
 * its sign is that of Re p [C(q, q, q*) - 2 B(q, A^-1 B(q, q*)) + B(q*, (2 i w - A)^-1 B(q, q))].
 */
#include <predprey/analysis.h>

#include "copy.h"
#include "derive.h"
#include "generated.h"
#include "shifted_lu.h"

typedef pp_complex vector[PP_MAX_SPECIES];

/* The rates' derivatives along three directions, whose components are the tape's parameters. */
typedef struct {
  pp_tape tape;
  pp_ref orders[4][PP_MAX_SPECIES];
  double *values;
  size_t n;
} multilinear_forms;

static bool build(pp_context *context, multilinear_forms *f, const pp_system *system,
                  const double *state) {
  const pp_formulas *formulas = pp_formulas_of(system->model);
  const size_t n = f->n = system->n;
  memcpy(f->orders[0], formulas->rate, n * sizeof(pp_ref));
  if (!pp_tape_copy(context, &formulas->tape, &(pp_copy_rules){.fixed = system->p}, f->orders[0], n,
                    &f->tape))
    return false;
  for (size_t order = 0; order < 3; order++) {
    pp_ref direction[PP_MAX_SPECIES + 1];
    for (size_t i = 0; i < n; i++) direction[i] = pp_tape_parameter(&f->tape, order * n + i);
    direction[n] = pp_tape_number(&f->tape, 0);
    if (!pp_derive(&f->tape, direction, f->orders[order], n, f->orders[order + 1])) return false;
  }
  if (!(f->values = pp_alloc_zeroed(context, f->tape.count, sizeof(double)))) return false;
  memcpy(f->values, state, n * sizeof *state);
  return pp_spend(context, 2 * (int64_t)f->tape.count);
}

/* B(u, v), or C(u, v, w) unless w is NULL. They are linear in each direction, so this is a sum over
 * the directions' real and imaginary parts. */
static void apply(const multilinear_forms *f, const pp_complex *u, const pp_complex *v,
                  const pp_complex *w, pp_complex *out) {
  const pp_complex *directions[] = {u, v, w};
  const size_t order = w ? 3 : 2;
  memset(out, 0, sizeof(vector));
  for (unsigned parts = 0; parts < 1U << order; parts++) {
    double components[3 * PP_MAX_SPECIES] = {0};
    pp_complex unit = {1, 0};
    for (size_t d = 0; d < order; d++) {
      if (parts >> d & 1) unit = pp_complex_product(unit, (pp_complex){0, 1});
      for (size_t i = 0; i < f->n; i++)
        components[d * f->n + i] = parts >> d & 1 ? directions[d][i].im : directions[d][i].re;
    }
    pp_tape_bind(&f->tape, f->tape.count, components, f->values);
    pp_tape_evaluate(&f->tape, f->tape.count, f->values);
    for (size_t i = 0; i < f->n; i++)
      pp_subtract_product(&out[i], unit, (pp_complex){-f->values[f->orders[order][i]], 0});
  }
}

/* b becomes (shift - A)^-1 b. */
static bool apply_resolvent(size_t n, const double *a, pp_complex shift, pp_complex *b) {
  pp_shifted_lu factors;
  if (!pp_lu_factor(&factors, n, shift, a, NULL)) return false;
  pp_lu_solve(&factors, n, b);
  return true;
}

/* The eigenvector of i * frequency, by inverse iteration. */
static bool eigenvector(size_t n, const double *a, double frequency, pp_complex *q) {
  const double offset = 1e-8 * frequency;
  for (size_t i = 0; i < n; i++) q[i] = (pp_complex){1, 0.37 * (double)i};
  for (int round = 0; round < 4; round++) {
    if (!apply_resolvent(n, a, (pp_complex){offset, frequency}, q)) return false;
    double largest = 0;
    for (size_t i = 0; i < n; i++) largest = pp_max(largest, pp_complex_size(q[i]));
    for (size_t i = 0; i < n; i++) q[i] = (pp_complex){q[i].re / largest, q[i].im / largest};
  }
  return true;
}

static pp_criticality sign_of_coefficient(const multilinear_forms *f, const double *a,
                                          double frequency) {
  const size_t n = f->n;
  double transposed[PP_MAX_SPECIES * PP_MAX_SPECIES];
  for (size_t k = 0; k < n * n; k++) transposed[k] = a[k % n * n + k / n];
  vector q;
  vector p;
  if (!eigenvector(n, a, frequency, q) || !eigenvector(n, transposed, frequency, p))
    return PP_UNDECIDED;
  vector conjugate;
  pp_complex overlap = {0, 0};
  for (size_t i = 0; i < n; i++) {
    conjugate[i] = (pp_complex){q[i].re, -q[i].im};
    pp_subtract_product(&overlap, p[i], (pp_complex){-q[i].re, -q[i].im});
  }
  vector steady;
  vector doubled;
  apply(f, q, conjugate, NULL, steady);
  apply(f, q, q, NULL, doubled);
  if (!apply_resolvent(n, a, (pp_complex){0, 0}, steady) ||
      !apply_resolvent(n, a, (pp_complex){0, 2 * frequency}, doubled))
    return PP_UNDECIDED;
  vector terms[3];
  apply(f, q, q, conjugate, terms[0]);
  apply(f, q, steady, NULL, terms[1]);
  apply(f, conjugate, doubled, NULL, terms[2]);
  double sum = 0;
  double size = 0;
  for (size_t k = 0; k < 3; k++) {
    for (size_t i = 0; i < n; i++) {
      const pp_complex term =
          pp_complex_product(pp_complex_product(p[i], pp_complex_reciprocal(overlap)), terms[k][i]);
      sum += (k == 1 ? 2 : 1) * term.re;
      size += pp_complex_size(term);
    }
  }
  if (!(fabs(sum) > 1e-8 * size)) return PP_UNDECIDED;
  return sum < 0 ? PP_SUPERCRITICAL : PP_SUBCRITICAL;
}

pp_criticality pp_criticality_at(pp_context *context, const pp_system *system, const double *state,
                                 double frequency) {
  if (system->model->conservative) return PP_UNDECIDED;
  multilinear_forms f = {0};
  if (!pp_system_prepare_jacobian(system) || !build(context, &f, system, state))
    return PP_UNDECIDED;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(system, 0, state, jacobian);
  const pp_criticality criticality = sign_of_coefficient(&f, jacobian, fabs(frequency));
  pp_free(context, f.values);
  pp_tape_free(&f.tape);
  return criticality;
}
