/* LAPACK reads our rows as columns. The transposed matrix that it sees has the same eigenvalues and
 * the same determinant. */
#include "eigenvalues.h"

#include <lapacke.h>

/* For 2 x 2 a formula is quicker than LAPACK. It avoids cancellation, and returns false where its
 * squares would leave the range of a double. */
static bool planar_eigenvalues(const double *a, pp_complex *eigenvalues) {
  eigenvalues[0] = (pp_complex){a[0], 0};
  eigenvalues[1] = (pp_complex){a[3], 0};
  const bool triangular = a[1] == 0 || a[2] == 0;
  if (triangular) return true;
  const double coupling = a[1] * a[2];
  const double mean = (a[0] + a[3]) / 2;
  const double half = (a[0] - a[3]) / 2;
  const double discriminant = half * half + coupling;
  if (!isnormal(coupling) || !isnormal(discriminant) || !isfinite(a[0] * a[3])) return false;
  if (discriminant < 0) {
    eigenvalues[0] = (pp_complex){mean, sqrt(-discriminant)};
    eigenvalues[1] = (pp_complex){mean, -sqrt(-discriminant)};
  } else {
    eigenvalues[0].re = mean + copysign(sqrt(discriminant), mean);
    eigenvalues[1].re = (a[0] * a[3] - coupling) / eigenvalues[0].re;
  }
  return true;
}

bool pp_eigenvalues(size_t n, double *matrix, pp_complex *eigenvalues) {
  if (n == 2 && planar_eigenvalues(matrix, eigenvalues)) return true;
  enum { WORKSPACE = 8 * PP_MAX_ORDER };
  double work[WORKSPACE];
  double re[PP_MAX_ORDER];
  double im[PP_MAX_ORDER];
  const lapack_int size = (lapack_int)n;
  if (LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', size, matrix, size, re, im, NULL, 1, NULL, 1,
                         work, WORKSPACE) != 0)
    return false;
  for (size_t i = 0; i < n; i++) eigenvalues[i] = (pp_complex){re[i], im[i]};
  return true;
}

double pp_log_determinant(size_t n, double *matrix) {
  const double planar = n == 2 ? matrix[0] * matrix[3] - matrix[1] * matrix[2] : 0;
  if (isnormal(planar)) return log(fabs(planar));
  lapack_int pivots[PP_MAX_ORDER];
  const lapack_int size = (lapack_int)n;
  if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, size, size, matrix, size, pivots) != 0) return NAN;
  double sum = 0;
  for (size_t i = 0; i < n; i++) sum += log(fabs(matrix[i * n + i]));
  return sum;
}
