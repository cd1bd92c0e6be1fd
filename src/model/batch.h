/* A system's rates at many points at once. Every array is rows of PP_LANES values. */
#ifndef PREDPREY_BATCH_H
#define PREDPREY_BATCH_H

#include "compiled_rates.h"

typedef struct {
  const pp_compiled_rates *compiled;
  pp_isa isa;
  double *values; /* a row a node; or, for compiled kernels, a row a parameter */
} pp_batch;

/* Every lane gets the system's parameters. `values` is freed with pp_free. False on a halt. */
bool pp_batch_init(pp_context *context, pp_batch *batch, const pp_system *system);
/* Gives a lane those of another system with the same compiled rates. */
void pp_batch_bind(const pp_batch *batch, size_t lane, const pp_system *system);
/* z' as a function of x. */
void pp_batch_rates(const pp_batch *batch, const double *t, const double *x, double *out);

#endif
