/* Solves (shift I - J) x = b for a complex shift by LU factorisation, as implicit methods must at
 * every step.
 *
 * This is not LAPACK's, because the systems are mostly 2 x 2, where a call would cost more than the
 * solve. It is inline so that a caller can be compiled for that size. */
#ifndef PREDPREY_SHIFTED_LU_H
#define PREDPREY_SHIFTED_LU_H

#include "matrix.h"

typedef struct {
  size_t pivot[PP_MAX_ORDER];
  pp_complex lu[PP_MAX_ORDER * PP_MAX_ORDER]; /* with the diagonal inverted */
} pp_shifted_lu;

static inline pp_complex pp_complex_product(pp_complex a, pp_complex b) {
  return (pp_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

PP_INLINE double pp_complex_size(pp_complex a) { return fabs(a.re) + fabs(a.im); }

PP_INLINE void pp_subtract_product(pp_complex *from, pp_complex a, pp_complex b) {
  const pp_complex product = pp_complex_product(a, b);
  from->re -= product.re;
  from->im -= product.im;
}

PP_INLINE void pp_complex_swap(pp_complex *a, pp_complex *b) {
  const pp_complex kept = *a;
  *a = *b;
  *b = kept;
}

/* Scaled first, so that the squares neither overflow nor vanish. */
PP_INLINE pp_complex pp_complex_reciprocal(pp_complex a) {
  const double scale = 1 / pp_complex_size(a);
  const pp_complex unit = {a.re * scale, a.im * scale};
  const double factor = scale / (unit.re * unit.re + unit.im * unit.im);
  return (pp_complex){unit.re * factor, -unit.im * factor};
}

/* Gaussian elimination with scaled partial pivoting. Each row is weighed against the size of its
 * unknown, so that the rounding of large unknowns does not leak into a tiny one. With NULL for
 * `sizes` they count alike. False if the matrix is singular or not finite. */
PP_INLINE bool pp_lu_factor(pp_shifted_lu *factors, size_t n, pp_complex shift,
                            const double *jacobian, const double *sizes) {
  pp_complex *lu = factors->lu;
  double size[PP_MAX_ORDER];
  for (size_t i = 0; i < n; i++) {
    size[i] = sizes ? sizes[i] : 1;
    for (size_t j = 0; j < n; j++) lu[i * n + j] = (pp_complex){-jacobian[i * n + j], 0};
    lu[i * n + i] = (pp_complex){shift.re - jacobian[i * n + i], shift.im};
  }
  for (size_t k = 0; k < n; k++) {
    size_t pivot = k;
    for (size_t i = k + 1; i < n; i++)
      if (pp_complex_size(lu[i * n + k]) * size[pivot] >
          pp_complex_size(lu[pivot * n + k]) * size[i])
        pivot = i;
    if (!isnormal(pp_complex_size(lu[pivot * n + k]))) return false;
    factors->pivot[k] = pivot;
    size[pivot] = size[k];
    for (size_t j = k; pivot != k && j < n; j++)
      pp_complex_swap(&lu[k * n + j], &lu[pivot * n + j]);
    lu[k * n + k] = pp_complex_reciprocal(lu[k * n + k]);
    for (size_t i = k + 1; i < n; i++) {
      const pp_complex multiplier = pp_complex_product(lu[i * n + k], lu[k * n + k]);
      lu[i * n + k] = multiplier;
      for (size_t j = k + 1; j < n; j++)
        pp_subtract_product(&lu[i * n + j], multiplier, lu[k * n + j]);
    }
  }
  return true;
}

/* Replaces b by the solution. */
PP_INLINE void pp_lu_solve(const pp_shifted_lu *factors, size_t n, pp_complex *b) {
  const pp_complex *lu = factors->lu;
  for (size_t k = 0; k < n; k++) {
    if (factors->pivot[k] != k) pp_complex_swap(&b[k], &b[factors->pivot[k]]);
    for (size_t i = k + 1; i < n; i++) pp_subtract_product(&b[i], lu[i * n + k], b[k]);
  }
  for (size_t k = n; k-- > 0;) {
    pp_complex rest = b[k];
    for (size_t j = k + 1; j < n; j++) pp_subtract_product(&rest, lu[k * n + j], b[j]);
    b[k] = pp_complex_product(rest, lu[k * n + k]);
  }
}

#endif
