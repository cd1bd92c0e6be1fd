/* Random numbers that are a function of a seed and a counter (Threefry, by Salmon and others). A
 * run then needs no generator of its own, and gives the same result in any lane of any thread. */
#ifndef PREDPREY_VARIATES_H
#define PREDPREY_VARIATES_H

#include "vector.h"

#include <Random123/threefry.h>

/* Run k counts its draws from k << PP_DRAW_BITS. */
enum { PP_DRAW_BITS = 44 };

/* Two numbers, uniform in (0, 1). The first has 32 bits. The second, which may have to choose a
 * very rare event, has 32 of its own and below them the least of the first. */
typedef struct {
  double first, second;
} pp_draw;

/* Threefry2x32's authors know of no statistical flaw from 13 rounds on. */
PP_INLINE void pp_scramble(uint64_t seed, uint32_t *low, uint32_t *high) {
  const threefry2x32_ctr_t words =
      threefry2x32_R(13, (threefry2x32_ctr_t){{*low, *high}},
                     (threefry2x32_key_t){{(uint32_t)seed, (uint32_t)(seed >> 32)}});
  *low = words.v[0];
  *high = words.v[1];
}

/* Both are multiples of 2^-52, so that one times a positive number is less than that number. */
PP_INLINE pp_draw pp_draw_of(uint64_t low, uint64_t high) {
  return (pp_draw){pp_from_bits(low << 20 | 1U << 19 | pp_bits(1)) - 1,
                   pp_from_bits(high << 20 | (low & 0xfffff) | 1 | pp_bits(1)) - 1};
}

PP_INLINE pp_draw pp_draw_at(uint64_t seed, uint64_t counter) {
  uint32_t low = (uint32_t)counter;
  uint32_t high = (uint32_t)(counter >> 32);
  pp_scramble(seed, &low, &high);
  return pp_draw_of(low, high);
}

/* -ln u to 1e-10 of itself, with no branch, so that a loop of them vectorises.
 * u = 2^k m with m near 1, and ln m = 2 atanh s with s = (m - 1) / (m + 1). */
PP_INLINE double pp_exponential(double u) {
  const uint64_t biased = (pp_bits(u) + (pp_bits(1) - pp_bits(M_SQRT1_2))) >> 52;
  const double m = pp_from_bits(pp_bits(u) + pp_bits(1) - (biased << 52));
  const double minus_k = (0x1p52 + 1023) - pp_from_bits(biased | pp_bits(0x1p52));
  const double s = (m - 1) / (m + 1);
  const double s2 = s * s;
  const double s4 = s2 * s2;
  const double low = (2 + s2 * (2.0 / 3)) + s4 * (2.0 / 5 + s2 * (2.0 / 7));
  const double high = 2.0 / 9 + s2 * (2.0 / 11);
  return minus_k * M_LN2 - s * (low + s4 * s4 * high);
}

/* A Poisson count of this mean. */
double pp_poisson(double mean, pp_draw draw);

#endif
