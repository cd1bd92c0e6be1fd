/* Random numbers that are a function of a seed, a run and an index, so that a run needs no
 * generator of its own and can be taken up in any lane of any thread. */
#ifndef PREDPREY_VARIATES_H
#define PREDPREY_VARIATES_H

#include "vector.h"

#include <Random123/threefry.h>

/* Two independent numbers, uniform in (0, 1). */
typedef struct {
  double first, second;
} pp_draw;

/* Odd multiples of 2^-52, so that one times a positive number is less than that number. */
PP_INLINE double pp_uniform(uint64_t bits) { return pp_from_bits(bits >> 12 | pp_bits(1) | 1) - 1; }

/* Threefry's authors know of no statistical flaw from 14 rounds on. */
PP_INLINE pp_draw pp_draw_at(uint64_t seed, uint64_t run, uint64_t index) {
  const threefry2x64_ctr_t bits =
      threefry2x64_R(14, (threefry2x64_ctr_t){{index, run}}, (threefry2x64_key_t){{seed, 0}});
  return (pp_draw){pp_uniform(bits.v[0]), pp_uniform(bits.v[1])};
}

/* -ln u to 1e-13 of itself, with no branch, so that a loop of them vectorises.
 * u = 2^k m with m near 1, and ln m = 2 atanh s with s = (m - 1) / (m + 1). */
PP_INLINE double pp_exponential(double u) {
  const uint64_t biased = (pp_bits(u) + (pp_bits(1) - pp_bits(M_SQRT1_2))) >> 52;
  const double m = pp_from_bits(pp_bits(u) + pp_bits(1) - (biased << 52));
  const double minus_k = (0x1p52 + 1023) - pp_from_bits(biased | pp_bits(0x1p52));
  const double s = (m - 1) / (m + 1);
  const double s2 = s * s;
  const double s4 = s2 * s2;
  const double low = (2 + s2 * (2.0 / 3)) + s4 * (2.0 / 5 + s2 * (2.0 / 7));
  const double high = (2.0 / 9 + s2 * (2.0 / 11)) + s4 * (2.0 / 13 + s2 * (2.0 / 15));
  return minus_k * M_LN2 - s * (low + s4 * s4 * high);
}

/* A Poisson count of this mean. */
double pp_poisson(double mean, pp_draw draw);

#endif
