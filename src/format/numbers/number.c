/* One number at a time, in integer arithmetic. The shortest digits come from Giulietti's Schubfach
 * algorithm: scale the value and the ends of its rounding interval by one power of ten, so that the
 * interval holds at least one integer and at most one multiple of ten. */
#include "number.h"

#include "layout.h"
#include "number_tables.h"
#include "text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

__extension__ typedef unsigned __int128 uint128;

#define HIDDEN_BIT ((uint64_t)1 << 52)
#define TEN_TO_16 ((uint64_t)10000000000000000U)

/* digits * 10^exponent, with exactly 17 digits */
typedef struct {
  uint64_t digits;
  int exponent;
} decimal;

/* c * 2^q */
typedef struct {
  uint64_t c;
  int q;
} binary;

static binary decompose(double value) {
  const uint64_t fraction = pp_bits(value) & (HIDDEN_BIT - 1);
  const int biased = (int)(pp_bits(value) >> 52 & 0x7ff);
  return biased ? (binary){fraction | HIDDEN_BIT, biased - 1075} : (binary){fraction, -1074};
}

/* floor(power log2 10), for |power| up to 1200. */
static int floor_log2_pow10(int power) { return (power * 1741647) >> 19; }

/* The top 128 bits of the product with the table's 10^power. */
static uint128 scale(uint64_t value, int power) {
  const uint64_t *bits = POWERS_OF_TEN[power - FIRST_POWER];
  return (uint128)bits[0] * value + ((uint128)bits[1] * value >> 64);
}

/* The integer part, made odd if there is a fraction. That keeps every comparison with an even
 * number exact. */
static uint64_t scale_to_odd(uint64_t value, int power) {
  const uint128 product = scale(value, power);
  return (uint64_t)(product >> 64) | ((uint64_t)product > 1);
}

static decimal shortest(double value) {
  const binary b = decompose(value);
  /* Below a power of two the neighbour is half as far. 524031 / 2^22 is log10(4/3). */
  const bool lopsided = b.c == HIDDEN_BIT && b.q > -1074;
  const int k = lopsided ? (b.q * 1262611 - 524031) >> 22 : floor_log10_pow2(b.q);
  const int shift = b.q + floor_log2_pow10(-k) + 1;
  /* In quarters. The interval's ends belong to it when c is even. */
  const uint64_t lower = scale_to_odd((4 * b.c - 2 + lopsided) << shift, -k) + (b.c & 1);
  const uint64_t middle = scale_to_odd(4 * b.c << shift, -k);
  const uint64_t upper = scale_to_odd((4 * b.c + 2) << shift, -k) - (b.c & 1);
  const uint64_t below = middle / 4;
  const uint64_t round = upper / 40 * 10;
  const bool nearer_above = (middle & 3) + (below & 1) > 2;
  const bool up = (4 * below < lower) | (nearer_above & (4 * below + 4 <= upper));
  decimal result = {4 * round >= lower ? round : below + up, k};
  for (; result.digits < TEN_TO_16; result.exponent--) result.digits *= 10;
  return result;
}

/* Eight digits as eight bytes from 0 to 9: halves, then quarters, then single digits in parallel.
 */
static uint64_t spread(uint64_t value) {
  const uint64_t halves = value / 10000 | value % 10000 << 32;
  const uint64_t hundreds = (halves * 5243 >> 19) & 0x0000007f0000007fU;
  const uint64_t quarters = hundreds | (halves - hundreds * 100) << 16;
  const uint64_t tens = (quarters * 103 >> 10) & 0x000f000f000f000fU;
  return tens | (quarters - tens * 10) << 8;
}

/* Writes the 17 digits, and returns how many are left without the trailing zeros. */
static int write_digits(char *out, uint64_t digits) {
  const uint64_t zeros = 0x3030303030303030U;
  const uint64_t high = spread(digits / 1000000000);
  const uint64_t low = spread(digits % 1000000000 / 10);
  const uint64_t text[2] = {high | zeros, low | zeros};
  memcpy(out, text, sizeof text);
  out[16] = (char)('0' + digits % 10);
  const int count = low ? 16 - __builtin_clzll(low) / 8 : 8 - __builtin_clzll(high | 1) / 8;
  return digits % 10 ? 17 : count;
}

char *pp_write_number(char *out, double value) {
  static const char NULL_TEXT[4] = {'n', 'u', 'l', 'l'};
  if (!isfinite(value)) return (char *)memcpy(out, NULL_TEXT, 4) + 4;
  *out = '-';
  out += pp_bits(value) >> 63;
  if (value == 0) {
    *out = '0';
    return out + 1;
  }
  const decimal d = shortest(value);
  char digits[32] = {0};
  const int count = write_digits(digits, d.digits);
  return lay_out(out, digits, count, d.exponent + 17);
}

/* For the rare ties that 128 bits cannot settle, the C library's exact arithmetic does. */
static decimal round_exactly(double value, int digits) {
  char text[PP_NUMBER_ROOM];
  snprintf(text, sizeof text, "%.*e", digits - 1, fabs(value));
  decimal result = {0, 0};
  const char *at = text;
  for (; *at != 'e'; at++)
    if (pp_is_digit(*at)) result.digits = result.digits * 10 + (uint64_t)(*at - '0');
  for (int i = digits; i < 17; i++) result.digits *= 10;
  result.exponent = (int)strtol(at + 1, NULL, 10) - 16;
  return result;
}

static decimal seventeen_digits(double value) {
  binary b = decompose(value);
  const int unused = __builtin_clzll(b.c);
  b = (binary){b.c << unused, b.q - unused};
  for (int k = floor_log10_pow2(b.q + 63) - 16;; k++) {
    const int point = -(b.q + floor_log2_pow10(-k) - 63); /* bits of fraction in the product */
    const uint128 product = scale(b.c, -k);
    const uint64_t fraction = (uint64_t)(product >> (point - 64));
    if (fraction - (((uint64_t)1 << 63) - 4) < 8) return round_exactly(value, 17);
    const uint64_t digits = (uint64_t)(product >> point) + (fraction >> 63);
    if (digits < 10 * TEN_TO_16) return (decimal){digits, k};
  }
}

char *pp_write_scientific(char *out, double value) {
  char text[PP_NUMBER_ROOM];
  char *end = text;
  if (!isnan(value) && signbit(value)) *end++ = '-';
  if (isfinite(value)) {
    const decimal d = value == 0 ? (decimal){0, -16} : seventeen_digits(value);
    const int size = abs(d.exponent + 16);
    write_digits(end + 1, d.digits);
    end[0] = end[1];
    end[1] = '.';
    end += 18;
    *end++ = 'e';
    *end++ = d.exponent + 16 < 0 ? '-' : '+';
    if (size >= 100) *end++ = (char)('0' + size / 100);
    *end++ = (char)('0' + size / 10 % 10);
    *end++ = (char)('0' + size % 10);
  } else {
    end = stpcpy(end, isnan(value) ? "nan" : "inf");
  }
  const size_t length = (size_t)(end - text);
  memset(out, ' ', PP_NUMBER_LENGTH);
  memcpy(out + PP_NUMBER_LENGTH - length, text, length);
  return out + PP_NUMBER_LENGTH;
}

static double to_double(uint64_t digits, int exponent) {
  static const double EXACT[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                 1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  /* One operation on two exact doubles rounds correctly. */
  if (digits <= 2 * HIDDEN_BIT && abs(exponent) <= 22)
    return exponent < 0 ? (double)digits / EXACT[-exponent] : (double)digits * EXACT[exponent];
  char text[PP_NUMBER_ROOM];
  snprintf(text, sizeof text, "%llue%d", (unsigned long long)digits, exponent);
  return strtod(text, NULL);
}

double pp_round_digits(double value, int digits) {
  if (digits >= 17 || value == 0 || !isfinite(value)) return value;
  uint64_t unit = 1;
  for (int i = digits; i < 17; i++) unit *= 10;
  decimal d = seventeen_digits(value);
  if (d.digits % unit == unit / 2) d = round_exactly(value, digits);
  const uint64_t kept = (d.digits + unit / 2) / unit;
  const double rounded = to_double(kept, d.exponent + 17 - digits);
  return copysign(isfinite(rounded) ? rounded : to_double(kept - 1, d.exponent + 17 - digits),
                  value);
}

pp_number_text pp_number(double value) {
  pp_number_text result;
  *pp_write_number(result.text, value) = '\0';
  return result;
}

pp_number_text pp_rounded(double value, int digits) {
  value = pp_round_digits(value, digits);
  pp_number_text result = pp_number(value);
  if (!(fabs(value) >= 1e7 && fabs(value) < 1e16)) return result;
  const decimal d = shortest(value);
  char text[32] = {0};
  const int count = write_digits(text, d.digits);
  if (count > 4) return result;
  /* A point past 16 selects the form with an exponent, which is then replaced. */
  char *end = lay_out(result.text + (value < 0), text, count, 18) - 3;
  *write_exponent(end, d.exponent + 16) = '\0';
  return result;
}
