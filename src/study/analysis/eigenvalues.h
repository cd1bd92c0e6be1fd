/* The eigenvalues of a small matrix. */
#ifndef PREDPREY_EIGENVALUES_H
#define PREDPREY_EIGENVALUES_H

#include <predprey/equations.h>

/* The entries must be finite, and are overwritten. False if there is no result. */
bool pp_eigenvalues(size_t n, double *matrix, double *re, double *im);

#endif
