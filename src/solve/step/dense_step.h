/* What can be asked of one step's polynomial, beyond what solve.h has. */
#ifndef PREDPREY_PIECE_H
#define PREDPREY_PIECE_H

#include <predprey/solve.h>

/* The coordinate of species i at shares of theta. */
void pp_piece_sample_shares(const pp_piece *piece, size_t i, const double *shares, size_t count,
                            double theta, double *coordinates);

/* Where any polynomial turns in (0, end), ascending; `end` is at most 1. */
size_t pp_polynomial_turns(const double *c, size_t degree, double end, double *thetas);

#endif
