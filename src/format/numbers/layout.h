/* The last stage of both number writers: placing the point among the digits. */
#ifndef PREDPREY_LAYOUT_H
#define PREDPREY_LAYOUT_H

#include "vector.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the number writer assembles digits in little-endian words"
#endif

/* floor(q log10 2), for |q| up to 1500. */
PP_INLINE int floor_log10_pow2(int q) { return (q * 1262611) >> 22; }

PP_INLINE char *write_exponent(char *out, int exponent) {
  *out++ = 'e';
  *out = '-';
  out += exponent < 0;
  const int size = exponent < 0 ? -exponent : exponent;
  *out = (char)('0' + size / 100);
  out += size >= 100;
  *out = (char)('0' + size / 10 % 10);
  out += size >= 10;
  *out++ = (char)('0' + size % 10);
  return out;
}

/* Writes 0.ddd times 10^point from `count` digits. `digits` is padded with zeros to 16 places, and
 * 32 bytes of it can be read. Whole blocks are copied, because that is faster than exact lengths.
 */
PP_INLINE char *lay_out(char *out, const char *digits, int count, int point) {
  if (__builtin_expect(point >= 1 && point <= 16, 1)) {
    memcpy(out, digits, 16);
    memcpy(out + point + 1, digits + point, 16);
    out[point] = '.';
    return out + (count > point ? count + 1 : point);
  }
  if (point > -5 && point <= 0) {
    static const char ZEROS[8] = {'0', '.', '0', '0', '0', '0', '0', '0'};
    memcpy(out, ZEROS, sizeof ZEROS);
    memcpy(out + 2 - point, digits, 24);
    return out + 2 - point + count;
  }
  out[0] = digits[0];
  out[1] = '.';
  memcpy(out + 2, digits + 1, 16);
  return write_exponent(out + count + (count > 1), point - 1);
}

#endif
