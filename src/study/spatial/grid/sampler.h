/* Evaluates the space nodes and the starts at single places, for a grid's coefficients. */
#ifndef PREDPREY_SAMPLER_H
#define PREDPREY_SAMPLER_H

#include "grid.h"
#include "kinetics.h"

typedef struct {
  pp_context *context;
  const pp_kinetics *k;
  const pp_grid *grid;
  pp_spatial_fault *fault; /* the first start that is not finite */
  double *values;
  double *sides; /* a plane: a hash of each point's borders */
} pp_sampler;

/* Sets `values`, and returns a number that tells the sides of the borders apart. */
double pp_sample_place(const pp_sampler *s, const double *place);
/* After that, notes the fault if the start of species i is not finite. */
void pp_note_start_fault(const pp_sampler *s, size_t i, const double *place);

#endif
