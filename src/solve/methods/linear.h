/* The linear systems of the implicit methods: (shift I - J) x = b for a complex shift. They are
 * mostly 2 x 2, where calling LAPACK would cost more than the solve. */
#ifndef PREDPREY_LINEAR_H
#define PREDPREY_LINEAR_H

#include <predprey/model.h>

#include "tableau.h"

typedef struct {
  size_t n;
  size_t pivot[PP_MAX_SPECIES];
  pp_complex lu[PP_MAX_SPECIES * PP_MAX_SPECIES]; /* with the diagonal inverted */
} pp_factors;

static inline pp_complex pp_times(pp_complex a, pp_complex b) {
  return (pp_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* Gaussian elimination with partial pivoting. False if the matrix is singular or not finite. */
bool pp_factor(pp_factors *factors, size_t n, pp_complex shift, const double *jacobian);
void pp_back_substitute(const pp_factors *factors, pp_complex *b);

/* The units of work in a Jacobian and one factorisation. */
static inline int64_t pp_factor_work(const pp_system *system) {
  const int64_t n = (int64_t)system->n;
  return n * system->model->cost + n * n * n / 64;
}

#endif
