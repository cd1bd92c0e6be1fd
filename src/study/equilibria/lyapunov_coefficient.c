/* The first Lyapunov coefficient, by projection (Kuznetsov, Elements of Applied Bifurcation
 * Theory). With A q = i w q, p A = i w p, p q = 1, and B and C the second and third derivatives,
 * its sign is that of Re p [C(q, q, q*) - 2 B(q, A^-1 B(q, q*)) + B(q*, (2 i w - A)^-1 B(q, q))].
 */
#include "generated.h"
#include "derive.h"
#include "equilibrium_system.h"
#include "linear.h"

typedef pp_complex vector[PP_MAX_SPECIES];

/* The rates' derivatives along three directions, whose components are the tape's parameters. */
typedef struct {
  pp_tape tape;
  pp_ref orders[4][PP_MAX_SPECIES];
  double *values;
  size_t n;
} forms;

static bool build(pp_context *context, forms *f, const pp_system *system, const double *state) {
  const pp_formulas *formulas = pp_formulas_of(system->model);
  const size_t n = f->n = system->n;
  memcpy(f->orders[0], formulas->rate, n * sizeof(pp_ref));
  if (!pp_tape_copy(context, &formulas->tape, &(pp_copy_rules){.fixed = system->p}, f->orders[0], n,
                    &f->tape))
    return false;
  for (size_t order = 0; order < 3; order++) {
    pp_ref direction[PP_COORDINATES];
    for (size_t i = 0; i < n; i++) direction[i] = pp_tape_parameter(&f->tape, order * n + i);
    direction[n] = pp_tape_number(&f->tape, 0);
    if (!pp_derive(&f->tape, direction, f->orders[order], n, f->orders[order + 1])) return false;
  }
  if (!(f->values = pp_alloc_zeroed(context, f->tape.count, sizeof(double)))) return false;
  memcpy(f->values, state, n * sizeof *state);
  return pp_spend(context, 2 * (int64_t)f->tape.count);
}

/* Linear in each direction, so a sum over their real and imaginary parts. `w` is NULL for B. */
static void apply(const forms *f, const pp_complex *u, const pp_complex *v, const pp_complex *w,
                  pp_complex *out) {
  const pp_complex *directions[] = {u, v, w};
  const size_t order = w ? 3 : 2;
  memset(out, 0, sizeof(vector));
  for (unsigned parts = 0; parts < 1U << order; parts++) {
    double components[3 * PP_MAX_SPECIES] = {0};
    pp_complex unit = {1, 0};
    for (size_t d = 0; d < order; d++) {
      if (parts >> d & 1) unit = pp_times(unit, (pp_complex){0, 1});
      for (size_t i = 0; i < f->n; i++)
        components[d * f->n + i] = parts >> d & 1 ? directions[d][i].im : directions[d][i].re;
    }
    pp_tape_bind(&f->tape, f->tape.count, components, f->values);
    for (size_t k = f->n + 1; k < f->tape.count; k++) {
      const pp_node *node = &f->tape.nodes[k];
      if (node->inputs)
        f->values[k] =
            pp_operate(node->operation, f->values[node->a], f->values[node->b], f->values[node->c]);
    }
    for (size_t i = 0; i < f->n; i++)
      pp_subtract_product(&out[i], unit, (pp_complex){-f->values[f->orders[order][i]], 0});
  }
}

/* b becomes (shift - A)^-1 b. */
static bool resolve(size_t n, const double *a, pp_complex shift, pp_complex *b) {
  pp_factors factors;
  if (!pp_factor(&factors, n, shift, a, NULL)) return false;
  pp_back_substitute(&factors, n, b);
  return true;
}

/* Inverse iteration. */
static bool eigenvector(size_t n, const double *a, double frequency, pp_complex *q) {
  const double offset = 1e-8 * frequency;
  for (size_t i = 0; i < n; i++) q[i] = (pp_complex){1, 0.37 * (double)i};
  for (int round = 0; round < 4; round++) {
    if (!resolve(n, a, (pp_complex){offset, frequency}, q)) return false;
    double largest = 0;
    for (size_t i = 0; i < n; i++) largest = pp_max(largest, pp_magnitude(q[i]));
    for (size_t i = 0; i < n; i++) q[i] = (pp_complex){q[i].re / largest, q[i].im / largest};
  }
  return true;
}

static pp_criticality judge(const forms *f, const double *a, double frequency) {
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
  if (!resolve(n, a, (pp_complex){0, 0}, steady) ||
      !resolve(n, a, (pp_complex){0, 2 * frequency}, doubled))
    return PP_UNDECIDED;
  vector terms[3];
  apply(f, q, q, conjugate, terms[0]);
  apply(f, q, steady, NULL, terms[1]);
  apply(f, conjugate, doubled, NULL, terms[2]);
  double sum = 0;
  double size = 0;
  for (size_t k = 0; k < 3; k++) {
    for (size_t i = 0; i < n; i++) {
      const pp_complex term = pp_times(pp_times(p[i], pp_reciprocal(overlap)), terms[k][i]);
      sum += (k == 1 ? 2 : 1) * term.re;
      size += pp_magnitude(term);
    }
  }
  if (!(fabs(sum) > 1e-8 * size)) return PP_UNDECIDED;
  return sum < 0 ? PP_SUPERCRITICAL : PP_SUBCRITICAL;
}

pp_criticality pp_criticality_at(pp_context *context, const pp_system *system, const double *state,
                                 double frequency) {
  /* Its invariant closes every orbit. */
  if (system->model == &pp_lotka_volterra) return PP_UNDECIDED;
  forms f = {0};
  if (!pp_system_prepare_jacobian(system) || !build(context, &f, system, state))
    return PP_UNDECIDED;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(system, 0, state, jacobian);
  const pp_criticality criticality = judge(&f, jacobian, fabs(frequency));
  pp_free(context, f.values);
  pp_tape_free(&f.tape);
  return criticality;
}
