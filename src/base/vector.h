/* Kernels that are written once, as plain loops, and compiled for each instruction set.
 *
 * The build forbids contracting a * b + c and reordering sums, so every variant performs the same
 * IEEE operations on each element and gives the same bits. */
#ifndef PREDPREY_VECTOR_H
#define PREDPREY_VECTOR_H

#include <predprey/context.h>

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
 * array of the three, indexed by pp_isa. */
#define PP_COMPILE_VARIANTS(kernel, parameters, arguments)                                         \
  static void kernel##_portable parameters { kernel arguments; }                                   \
  PP_TARGET_AVX2 static void kernel##_avx2 parameters { kernel arguments; }                        \
  PP_TARGET_AVX512 static void kernel##_avx512 parameters { kernel arguments; }
#define PP_VARIANTS(kernel)                                                                        \
  { kernel##_portable, kernel##_avx2, kernel##_avx512 }

/* Unlike fmin and fmax these are one instruction. With a NaN they return b. */
PP_INLINE double pp_min(double a, double b) { return a < b ? a : b; }
PP_INLINE double pp_max(double a, double b) { return a > b ? a : b; }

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

/* pp_exp is defined for arguments up to this size. */
#define PP_EXP_RANGE 700.0

/* e^u to about one ulp, with no branch and no table, so that loops over it vectorise.
 * u = k ln 2 + r with |r| <= ln 2 / 2, and e^r is its Taylor series to r^13. */
PP_INLINE double pp_exp(double u) {
  const double round_to_integer = 0x1.8p52;
  const double ln2_high = 0x1.62e42feep-1; /* 32 bits, so that k times it is exact */
  const double ln2_low = 0x1.a39ef35793c76p-33;
  const double shifted = u * 0x1.71547652b82fep0 + round_to_integer;
  const double k = shifted - round_to_integer;
  const double r = (u - k * ln2_high) - k * ln2_low;
  const double r2 = r * r;
  const double r4 = r2 * r2;
  const double low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const double middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const double high =
      (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  const double series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
  return pp_from_bits(pp_bits(series) + (pp_bits(shifted) << 52));
}

#endif
