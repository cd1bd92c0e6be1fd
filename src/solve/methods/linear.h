/* The linear systems of the implicit methods: (shift I - J) x = b for a complex shift. They are
 * mostly 2 x 2, where calling LAPACK would cost more than the solve. Inline, so that a
 * caller can be compiled for that size. */
#ifndef PREDPREY_LINEAR_H
#define PREDPREY_LINEAR_H

#include <predprey/model.h>

#include "tableau.h"
#include "vector.h"

typedef struct {
  size_t pivot[PP_MAX_SPECIES];
  pp_complex lu[PP_MAX_SPECIES * PP_MAX_SPECIES]; /* with the diagonal inverted */
} pp_factors;

static inline pp_complex pp_times(pp_complex a, pp_complex b) {
  return (pp_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

PP_INLINE double pp_magnitude(pp_complex a) { return fabs(a.re) + fabs(a.im); }

PP_INLINE void pp_subtract_product(pp_complex *from, pp_complex a, pp_complex b) {
  const pp_complex product = pp_times(a, b);
  from->re -= product.re;
  from->im -= product.im;
}

PP_INLINE void pp_swap(pp_complex *a, pp_complex *b) {
  const pp_complex kept = *a;
  *a = *b;
  *b = kept;
}

/* Scaled first, so that the squares neither overflow nor vanish. */
PP_INLINE pp_complex pp_reciprocal(pp_complex a) {
  const double scale = 1 / pp_magnitude(a);
  const pp_complex unit = {a.re * scale, a.im * scale};
  const double factor = scale / (unit.re * unit.re + unit.im * unit.im);
  return (pp_complex){unit.re * factor, -unit.im * factor};
}

/* Gaussian elimination with scaled partial pivoting. Each row is weighed against the size of its
 * unknown, so that the rounding of large unknowns does not leak into a tiny one. With NULL for
 * `sizes` they count alike. False if the matrix is singular or not finite. */
PP_INLINE bool pp_factor(pp_factors *factors, size_t n, pp_complex shift, const double *jacobian,
                         const double *sizes) {
  pp_complex *lu = factors->lu;
  pp_vector size;
  for (size_t i = 0; i < n; i++) {
    size[i] = sizes ? sizes[i] : 1;
    for (size_t j = 0; j < n; j++) lu[i * n + j] = (pp_complex){-jacobian[i * n + j], 0};
    lu[i * n + i] = (pp_complex){shift.re - jacobian[i * n + i], shift.im};
  }
  for (size_t k = 0; k < n; k++) {
    size_t pivot = k;
    for (size_t i = k + 1; i < n; i++)
      if (pp_magnitude(lu[i * n + k]) * size[pivot] > pp_magnitude(lu[pivot * n + k]) * size[i])
        pivot = i;
    if (!isnormal(pp_magnitude(lu[pivot * n + k]))) return false;
    factors->pivot[k] = pivot;
    size[pivot] = size[k];
    for (size_t j = k; pivot != k && j < n; j++) pp_swap(&lu[k * n + j], &lu[pivot * n + j]);
    lu[k * n + k] = pp_reciprocal(lu[k * n + k]);
    for (size_t i = k + 1; i < n; i++) {
      const pp_complex multiplier = lu[i * n + k] = pp_times(lu[i * n + k], lu[k * n + k]);
      for (size_t j = k + 1; j < n; j++)
        pp_subtract_product(&lu[i * n + j], multiplier, lu[k * n + j]);
    }
  }
  return true;
}

PP_INLINE void pp_back_substitute(const pp_factors *factors, size_t n, pp_complex *b) {
  const pp_complex *lu = factors->lu;
  for (size_t k = 0; k < n; k++) {
    if (factors->pivot[k] != k) pp_swap(&b[k], &b[factors->pivot[k]]);
    for (size_t i = k + 1; i < n; i++) pp_subtract_product(&b[i], lu[i * n + k], b[k]);
  }
  for (size_t k = n; k-- > 0;) {
    pp_complex rest = b[k];
    for (size_t j = k + 1; j < n; j++) pp_subtract_product(&rest, lu[k * n + j], b[j]);
    b[k] = pp_times(rest, lu[k * n + k]);
  }
}

/* The units of work in a Jacobian and one factorisation. */
static inline int64_t pp_factor_work(const pp_system *system) {
  const int64_t n = (int64_t)system->n;
  return n * system->model->cost + n * n * n / 64;
}

#endif
