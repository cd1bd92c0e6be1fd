/* Kernels that are written once, and compiled for each instruction set.
 *
 * The build forbids contracting a * b + c and reordering sums, so every variant performs the same
 * IEEE operations on each element and gives the same bits. */
#ifndef PREDPREY_VECTOR_H
#define PREDPREY_VECTOR_H

#include <predprey/context.h>

#include <float.h>
#include <math.h>
#include <string.h>

#define PP_INLINE static inline __attribute__((always_inline))

#if defined(__x86_64__)
#define PP_TARGET_AVX2 __attribute__((target("avx2,fma,bmi,bmi2")))
#define PP_TARGET_AVX512                                                                           \
  __attribute__((target("avx2,fma,bmi,bmi2,avx512f,avx512dq,avx512bw,avx512vl")))
#else
#define PP_TARGET_AVX2
#define PP_TARGET_AVX512
#endif

/* Compiles the PP_INLINE function `kernel` three times. PP_VARIANTS(kernel) then initialises an
 * array of the three, indexed by pp_isa. A sanitizer would find the same in each, and is slow to
 * compile them, so it gets only the first. */
#ifdef PREDPREY_SANITIZED
#define PP_COMPILE_VARIANTS(kernel, parameters, arguments)                                         \
  static void kernel##_portable parameters { kernel arguments; }
#define PP_VARIANTS(kernel)                                                                        \
  { kernel##_portable, kernel##_portable, kernel##_portable }
#else
#define PP_COMPILE_VARIANTS(kernel, parameters, arguments)                                         \
  static void kernel##_portable parameters { kernel arguments; }                                   \
  PP_TARGET_AVX2 static void kernel##_avx2 parameters { kernel arguments; }                        \
  PP_TARGET_AVX512 static void kernel##_avx512 parameters { kernel arguments; }
#define PP_VARIANTS(kernel)                                                                        \
  { kernel##_portable, kernel##_avx2, kernel##_avx512 }
#endif

/* Unlike fmin and fmax these are one instruction. With a NaN they return b. */
PP_INLINE double pp_min(double a, double b) { return a < b ? a : b; }
PP_INLINE double pp_max(double a, double b) { return a > b ? a : b; }

PP_INLINE double pp_clamp(double value, double low, double high) {
  return pp_min(pp_max(value, low), high);
}

/* The larger of two errors, or NaN if either is. */
PP_INLINE double pp_worse(double a, double b) { return a != a || a > b ? a : b; }

PP_INLINE uint64_t pp_bits(double value) {
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

PP_INLINE double pp_from_bits(uint64_t bits) {
  double value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* Mixes the bits of a number, as SplitMix64 does. */
PP_INLINE uint64_t pp_mix_bits(uint64_t x) {
  x += 0x9e3779b97f4a7c15U;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
  x = (x ^ x >> 27) * 0x94d049bb133111ebU;
  return x ^ x >> 31;
}

/* Four doubles, for kernels that no compiler would vectorise by itself. A wider type would be slow
 * under AVX2. A comparison gives a mask, whose lanes are 0 or -1. */
enum { PP_QUAD = 4 };
typedef double pp_quad __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t pp_mask __attribute__((vector_size(32), aligned(8), may_alias));
typedef uint64_t pp_quad_bits __attribute__((vector_size(32)));

PP_INLINE pp_quad pp_spread(double value) { return (pp_quad){value, value, value, value}; }
PP_INLINE pp_quad pp_pick(pp_mask mask, pp_quad a, pp_quad b) {
  return (pp_quad)((mask & (pp_mask)a) | (~mask & (pp_mask)b));
}
PP_INLINE pp_quad pp_quad_abs(pp_quad a) { return (pp_quad)((pp_mask)a & INT64_MAX); }
PP_INLINE pp_quad pp_quad_min(pp_quad a, pp_quad b) { return pp_pick(a < b, a, b); }
PP_INLINE pp_quad pp_quad_max(pp_quad a, pp_quad b) { return pp_pick(a > b, a, b); }
PP_INLINE bool pp_any(pp_mask mask) { return (mask[0] | mask[1] | mask[2] | mask[3]) != 0; }

/* pp_exp is defined for arguments up to this size. */
#define PP_EXP_RANGE 700.0

/* e^u to about one ulp, with no branch and no table.
 * u = k ln 2 + r with |r| <= ln 2 / 2, and e^r is its Taylor series to r^13. */
PP_INLINE pp_quad pp_exp(pp_quad u) {
  const double round_to_integer = 0x1.8p52;
  const double ln2_high = 0x1.62e42feep-1; /* 32 bits, so that k times it is exact */
  const double ln2_low = 0x1.a39ef35793c76p-33;
  const pp_quad shifted = u * 0x1.71547652b82fep0 + round_to_integer;
  const pp_quad k = shifted - round_to_integer;
  const pp_quad r = (u - k * ln2_high) - k * ln2_low;
  const pp_quad r2 = r * r;
  const pp_quad r4 = r2 * r2;
  const pp_quad low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const pp_quad middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const pp_quad high =
      (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  const pp_quad series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
  return (pp_quad)((pp_quad_bits)series + ((pp_quad_bits)shifted << 52));
}

/* scale times e^u, for any u. The product can be in range when e^u is not. */
PP_INLINE double pp_scaled_exp(double scale, double u) {
  if (fabs(u) < PP_EXP_RANGE) return scale * exp(u);
  const double quarter = exp(u / 4);
  return scale * quarter * quarter * quarter * quarter;
}

PP_INLINE pp_quad pp_quad_scaled_exp(pp_quad scale, pp_quad u) {
  pp_quad value = scale * pp_exp(u);
  const pp_mask beyond = ~(pp_quad_abs(u) < PP_EXP_RANGE);
  if (__builtin_expect(pp_any(beyond), 0))
    for (size_t lane = 0; lane < PP_QUAD; lane++)
      if (beyond[lane])
        value[lane] = u[lane] == u[lane] ? pp_scaled_exp(scale[lane], u[lane]) : NAN;
  return value;
}

#endif
