/* Fewer rows that say nearly the same, for the coarse parts of a search. */
#ifndef PREDPREY_SUBSAMPLING_H
#define PREDPREY_SUBSAMPLING_H

#include <predprey/fit.h>

/* About so many rows of n species, with each group's ends. Returns the block that holds them; NULL
 * on a halt. */
double *pp_subsample(pp_context *context, size_t n, const pp_observations *data, size_t rows,
                     pp_observations *out);

#endif
