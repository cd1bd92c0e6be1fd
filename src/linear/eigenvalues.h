/* The eigenvalues and the determinant of a small matrix, from LAPACK.
 *
 * The entries are overwritten. They must be finite: LAPACK would print an error for a NaN, and
 * might stop the process. */
#ifndef PREDPREY_EIGENVALUES_H
#define PREDPREY_EIGENVALUES_H

#include "matrix.h"

/* Entries from this size on could overflow inside LAPACK. */
#define PP_LARGEST_ENTRY 1e300

/* Writes n eigenvalues, in no particular order. False if the iteration fails. */
bool pp_eigenvalues(size_t n, double *matrix, pp_complex *eigenvalues);

/* ln |det|, which stays in range where the determinant would not. NaN for a singular matrix. */
double pp_log_determinant(size_t n, double *matrix);

#endif
