/* Gauss-Jordan elimination, for systems that may be singular or have more unknowns than equations.
 *
 * LAPACK would judge the rank by a threshold, which depends on the units. Here an entry counts as 0
 * when it is what remains of two nearly equal numbers. */
#ifndef PREDPREY_GAUSS_JORDAN_H
#define PREDPREY_GAUSS_JORDAN_H

#include "matrix.h"

typedef struct {
  double *entries; /* each row has the columns, and then the right sides */
  size_t rows, columns, sides;
} pp_linear_system;

typedef enum {
  PP_PARTIAL_PIVOTING, /* the largest entry of each column in turn */
  PP_COMPLETE_PIVOTING /* the largest entry of all. The caller should scale the system first */
} pp_pivoting;

typedef struct {
  size_t rank;
  bool solvable; /* no equation reduced to 0 = c */
} pp_elimination;

/* Overwrites the entries, and writes a row of `sides` values for each column to `solution`. An
 * unknown that the equations leave open gets 0. A difference counts as 0 when it is less than the
 * share `cancellation` of its terms. */
pp_elimination pp_gauss_jordan(pp_linear_system system, pp_pivoting pivoting, double cancellation,
                               double *solution);

#endif
