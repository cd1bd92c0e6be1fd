#include "linear.h"

#include <math.h>

static double magnitude(pp_complex a) { return fabs(a.re) + fabs(a.im); }

static void subtract_product(pp_complex *from, pp_complex a, pp_complex b) {
  const pp_complex product = pp_times(a, b);
  from->re -= product.re;
  from->im -= product.im;
}

static void swap(pp_complex *a, pp_complex *b) {
  const pp_complex kept = *a;
  *a = *b;
  *b = kept;
}

/* Scaled first, so that the squares neither overflow nor vanish. */
static pp_complex reciprocal(pp_complex a) {
  const double scale = 1 / magnitude(a);
  const pp_complex unit = {a.re * scale, a.im * scale};
  const double factor = scale / (unit.re * unit.re + unit.im * unit.im);
  return (pp_complex){unit.re * factor, -unit.im * factor};
}

bool pp_factor(pp_factors *factors, size_t n, pp_complex shift, const double *jacobian) {
  pp_complex *lu = factors->lu;
  factors->n = n;
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < n; j++) lu[i * n + j] = (pp_complex){-jacobian[i * n + j], 0};
    lu[i * n + i] = (pp_complex){shift.re - jacobian[i * n + i], shift.im};
  }
  for (size_t k = 0; k < n; k++) {
    size_t pivot = k;
    for (size_t i = k + 1; i < n; i++)
      if (magnitude(lu[i * n + k]) > magnitude(lu[pivot * n + k])) pivot = i;
    if (!isnormal(magnitude(lu[pivot * n + k]))) return false;
    factors->pivot[k] = pivot;
    for (size_t j = k; pivot != k && j < n; j++) swap(&lu[k * n + j], &lu[pivot * n + j]);
    lu[k * n + k] = reciprocal(lu[k * n + k]);
    for (size_t i = k + 1; i < n; i++) {
      const pp_complex multiplier = lu[i * n + k] = pp_times(lu[i * n + k], lu[k * n + k]);
      for (size_t j = k + 1; j < n; j++)
        subtract_product(&lu[i * n + j], multiplier, lu[k * n + j]);
    }
  }
  return true;
}

void pp_back_substitute(const pp_factors *factors, pp_complex *b) {
  const size_t n = factors->n;
  const pp_complex *lu = factors->lu;
  for (size_t k = 0; k < n; k++) {
    if (factors->pivot[k] != k) swap(&b[k], &b[factors->pivot[k]]);
    for (size_t i = k + 1; i < n; i++) subtract_product(&b[i], lu[i * n + k], b[k]);
  }
  for (size_t k = n; k-- > 0;) {
    pp_complex rest = b[k];
    for (size_t j = k + 1; j < n; j++) subtract_product(&rest, lu[k * n + j], b[j]);
    b[k] = pp_times(rest, lu[k * n + k]);
  }
}
