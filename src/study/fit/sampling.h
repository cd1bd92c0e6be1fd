/* A model's values at the times of observations. */
#ifndef PREDPREY_SAMPLING_H
#define PREDPREY_SAMPLING_H

#include <predprey/fit.h>

typedef struct {
  const double *t;
  size_t rows;
  double *out; /* species i at row r goes to out[i * stride + r] */
  size_t stride;
  size_t reached; /* the rows that have been written */
} pp_row_sampler;

/* An observer's `step`, whose data is a pp_row_sampler. */
bool pp_sample_rows(void *data, const pp_dense_step *step);

#endif
