/* Many numbers at once, in vector arithmetic.
 *
 * A double is c units in its last place. With that unit scaled into [0.1, 1), the value is a 15- or
 * 16-digit number x, and its rounding interval is narrower than 1. If the interval holds an
 * integer, that is the shortest decimal; otherwise x rounded to tenths is. A fused multiply-add
 * gives x to about 1e-15. Whatever comes within DOUBT of a decision goes to the exact writer. */
#include "number.h"

#include "layout.h"
#include "number_tables.h"

#include <math.h>

#define DOUBT 1e-9

enum { BLOCK = 64, SLOT = 32 };

typedef struct {
  double unit_high[BLOCK], unit_low[BLOCK];
  int32_t high[BLOCK], low[BLOCK], last[BLOCK]; /* x is high * 1e8 + low + last / 10 */
  int32_t point[BLOCK], doubtful[BLOCK], count[BLOCK];
  uint32_t words[BLOCK][SLOT / 4]; /* the digits as text */
} block;

PP_INLINE void find_digits(block *restrict b, const double *restrict values) {
  for (size_t i = 0; i < BLOCK; i++) {
    const uint64_t biased = pp_bits(values[i]) >> 52 & 0x7ff;
    b->unit_high[i] = ULP_HIGH[biased];
    b->unit_low[i] = ULP_LOW[biased];
  }
  for (size_t i = 0; i < BLOCK; i++) {
    const uint64_t bits = pp_bits(values[i]);
    const int32_t biased = (int32_t)(bits >> 52 & 0x7ff);
    const double c = pp_from_bits((bits & 0x000fffffffffffffU) | 0x4330000000000000U);
    const double product = c * b->unit_high[i];
    const double residue = fma(c, b->unit_low[i], fma(c, b->unit_high[i], -product));
    const double rest = (product - rint(product)) + residue;
    const double fraction = rest - rint(rest);
    const double outside = fabs(fraction) - b->unit_high[i] / 2;
    const double tenths = outside < 0 ? 0 : 10 * fraction;
    const double digit = rint(tenths);
    const double borrow = digit < 0 ? 1 : 0;
    const double whole = rint(product) + rint(rest) - borrow;
    const double rough_high = rint(whole * 1e-8);
    const double rough_low = fma(rough_high, -1e8, whole);
    const double overshoot = rough_low < 0 ? 1 : 0;
    b->high[i] = (int32_t)(rough_high - overshoot);
    b->low[i] = (int32_t)fma(overshoot, 1e8, rough_low);
    b->last[i] = (int32_t)fma(borrow, 10, digit);
    /* Powers of two have a lopsided interval. Zero and infinity have their c as well. */
    const double margin = pp_min(pp_min(fabs(outside), 0.5 - fabs(tenths - digit)), c - 0x1p52);
    b->doubtful[i] = (int32_t)(margin < DOUBT ? 1.0 : 0.0) | (biased == 0) | (biased == 0x7ff);
    b->point[i] = floor_log10_pow2(biased - 1075) + 17;
  }
}

/* Four digits as four bytes from 0 to 9. */
PP_INLINE uint32_t spread(uint32_t value) {
  const uint32_t hundreds = value * 5243 >> 19;
  const uint32_t pairs = hundreds | (value - hundreds * 100) << 16;
  const uint32_t tens = (pairs * 103 >> 10) & 0x000f000fU;
  return tens | (pairs - tens * 10) << 8;
}

/* The position after the last digit of this word that is not 0, or `so_far` if all are. A float's
 * exponent finds the top bit in every instruction set. */
PP_INLINE int32_t extend(int32_t so_far, uint32_t word, int32_t position) {
  const float as_float = (float)(int32_t)word;
  int32_t bits = 0;
  memcpy(&bits, &as_float, sizeof bits);
  return word ? position + 1 + (((bits >> 23) - 127) >> 3) : so_far;
}

PP_INLINE void write_words(block *b) {
  const uint32_t zeros = 0x30303030U;
  for (size_t i = 0; i < BLOCK; i++) {
    /* A 15-digit x moves up by one place. */
    const uint32_t is_short = b->high[i] < 10000000;
    const uint32_t carried = (uint32_t)b->low[i] / 10000000;
    const uint32_t high = is_short ? (uint32_t)b->high[i] * 10 + carried : (uint32_t)b->high[i];
    const uint32_t shifted = ((uint32_t)b->low[i] - carried * 10000000) * 10 + (uint32_t)b->last[i];
    const uint32_t low = is_short ? shifted : (uint32_t)b->low[i];
    const uint32_t words[5] = {spread(high / 10000), spread(high % 10000), spread(low / 10000),
                               spread(low % 10000), is_short ? 0 : (uint32_t)b->last[i]};
    int32_t count = 0;
    for (int32_t w = 0; w < 5; w++) count = extend(count, words[w], 4 * w);
    for (size_t w = 0; w < SLOT / 4; w++) b->words[i][w] = (w < 5 ? words[w] : 0) | zeros;
    b->count[i] = count;
    b->point[i] -= (int32_t)is_short;
  }
}

PP_INLINE char *write_blocks(char *out, const double *values, size_t count) {
  block b;
  double padded[BLOCK];
  for (size_t done = 0; done < count; done += BLOCK) {
    const double *part = values + done;
    const size_t length = count - done < BLOCK ? count - done : BLOCK;
    if (length < BLOCK)
      part = memcpy(memset(padded, 0, sizeof padded), part, length * sizeof *part);
    find_digits(&b, part);
    write_words(&b);
    for (size_t i = 0; i < length; i++) {
      if (__builtin_expect(b.doubtful[i], 0)) {
        out = pp_write_number(out, part[i]);
      } else {
        *out = '-';
        out = lay_out(out + (pp_bits(part[i]) >> 63), (const char *)b.words[i], b.count[i],
                      b.point[i]);
      }
      *out++ = ',';
    }
  }
  return out;
}

PP_TARGET_AVX2 static char *write_avx2(char *out, const double *values, size_t count) {
  return write_blocks(out, values, count);
}

PP_TARGET_AVX512 static char *write_avx512(char *out, const double *values, size_t count) {
  return write_blocks(out, values, count);
}

char *pp_write_numbers(char *out, const double *values, size_t count, pp_isa isa) {
  if (isa != PP_ISA_PORTABLE && count >= BLOCK / 4)
    return (isa == PP_ISA_AVX512 ? write_avx512 : write_avx2)(out, values, count);
  for (size_t i = 0; i < count; i++) {
    out = pp_write_number(out, values[i]);
    *out++ = ',';
  }
  return out;
}
