#include "eigenvalues.h"

#include <lapacke.h>
#include <math.h>

/* In the plane a formula is quicker than LAPACK. It avoids cancellation, and declines where its
 * squares would leave the range of numbers. */
static bool planar_eigenvalues(const double *a, double *re, double *im) {
  const double coupling = a[1] * a[2];
  const double mean = (a[0] + a[3]) / 2;
  const double half = (a[0] - a[3]) / 2;
  const double discriminant = half * half + coupling;
  re[0] = a[0];
  re[1] = a[3];
  im[0] = im[1] = 0;
  if (a[1] == 0 || a[2] == 0) return true;
  if (!isnormal(coupling) || !isnormal(discriminant) || !isfinite(a[0] * a[3])) return false;
  if (discriminant < 0) {
    re[0] = re[1] = mean;
    im[1] = -(im[0] = sqrt(-discriminant));
  } else {
    re[0] = mean + copysign(sqrt(discriminant), mean);
    re[1] = (a[0] * a[3] - coupling) / re[0];
  }
  return true;
}

bool pp_eigenvalues(size_t n, double *matrix, double *re, double *im) {
  double work[8 * PP_MAX_SPECIES];
  const lapack_int size = (lapack_int)n;
  return (n == 2 && planar_eigenvalues(matrix, re, im)) ||
         LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', size, matrix, size, re, im, NULL, 1, NULL,
                            1, work, 8 * PP_MAX_SPECIES) == 0;
}
