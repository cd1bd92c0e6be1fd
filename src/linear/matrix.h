/* What the small dense linear algebra shares. Matrices are stored by rows. */
#ifndef PREDPREY_MATRIX_H
#define PREDPREY_MATRIX_H

#include "vector.h"

enum { PP_MAX_ORDER = 32 }; /* the most rows of a matrix */

typedef struct {
  double re, im;
} pp_complex;

#endif
