/* Runs a series' recurrences in vector lanes. Inline, since each kernel compiles it for its own
 * width and instruction set. */
#ifndef PREDPREY_RECURRENCES_H
#define PREDPREY_RECURRENCES_H

#include "series.h"

/* A row has a term for each order below PP_ROW_TERMS - 1, each of `quads` vectors. A quotient keeps
 * the reciprocal of its divisor in the last. */
enum { PP_ROW_TERMS = 24, PP_MOST_QUADS = 4 };

#define SMALLEST_DIVISOR 1e-307 /* whose reciprocal is finite */

#define EACH_QUAD _Pragma("GCC unroll 4") for (size_t q = 0; q < quads; q++)

static const double PP_RECIPROCALS[PP_ROW_TERMS] = {
    0,        1.0 / 1,  1.0 / 2,  1.0 / 3,  1.0 / 4,  1.0 / 5,  1.0 / 6,  1.0 / 7,
    1.0 / 8,  1.0 / 9,  1.0 / 10, 1.0 / 11, 1.0 / 12, 1.0 / 13, 1.0 / 14, 1.0 / 15,
    1.0 / 16, 1.0 / 17, 1.0 / 18, 1.0 / 19, 1.0 / 20, 1.0 / 21, 1.0 / 22, 1.0 / 23};

PP_INLINE pp_quad *pp_row(pp_quad *rows, size_t row, size_t quads) {
  return rows + row * PP_ROW_TERMS * quads;
}

/* The sum of a_j b_(k-j) for 0 < j < k. It works outwards from the middle, so that the terms that
 * were computed last are needed last. */
PP_INLINE void pp_convolve_inner(const pp_quad *a, const pp_quad *b, size_t k, size_t quads,
                                 pp_quad *sum) {
  size_t low = (k - 1) / 2 * quads;
  size_t high = (k / 2 + 1) * quads;
  EACH_QUAD sum[q] = pp_spread(0);
  if (k % 2 == 0) {
    EACH_QUAD sum[q] = a[low + quads + q] * b[low + quads + q];
  }
  for (; low; low -= quads, high += quads) {
    EACH_QUAD sum[q] += a[low + q] * b[high + q] + a[high + q] * b[low + q];
  }
}

/* Term k of the product of two rows, for k > 0. */
PP_INLINE void pp_convolve(const pp_quad *a, const pp_quad *b, size_t k, size_t quads,
                           pp_quad *sum) {
  pp_convolve_inner(a, b, k, quads, sum);
  EACH_QUAD sum[q] += a[q] * b[k * quads + q] + a[k * quads + q] * b[q];
}

/* Sets term 0 of every row but the inputs', which the caller has set. `values` has the tape's
 * values, one node after another.
 *
 * Where a divisor is 0, the quotient's higher terms become 0. That is right for f(a) / a while a
 * stays 0. Otherwise the check at the end of the step rejects it, unless the step is tiny. */
PP_INLINE void pp_begin_rows(const pp_series *series, const pp_quad *values, size_t quads,
                             pp_quad *rows) {
  for (const pp_recurrence *r = series->recurrences; r < series->recurrences + series->count; r++) {
    pp_quad *w = pp_row(rows, r->row, quads);
    EACH_QUAD w[q] = values[r->node * quads + q];
    if (r->kind != PP_QUOTIENT) continue;
    const pp_quad *divisor = pp_row(rows, r->b, quads);
    EACH_QUAD w[(PP_ROW_TERMS - 1) * quads + q] =
        pp_pick(pp_quad_abs(divisor[q]) < SMALLEST_DIVISOR, pp_spread(0), 1 / divisor[q]);
  }
}

/* Term k of every row, given that of the inputs. */
PP_INLINE void pp_extend_rows(const pp_series *series, const pp_quad *values, size_t k,
                              size_t quads, pp_quad *rows) {
  const pp_recurrence *end = series->recurrences + series->count;
  const pp_series_term *terms = series->terms;
  const size_t at = k * quads;
  for (const pp_recurrence *r = series->recurrences; r < end; r++) {
    pp_quad *w = pp_row(rows, r->row, quads);
    pp_quad sum[PP_MOST_QUADS];
    if (r->kind == PP_SUM) {
      EACH_QUAD sum[q] = pp_spread(-0.0);
      for (size_t j = r->a; j < r->b; j++) {
        const pp_series_term *term = &terms[j];
        EACH_QUAD sum[q] +=
            values[term->weight * quads + q] * pp_row(rows, term->row, quads)[at + q];
      }
      EACH_QUAD w[at + q] = sum[q];
      continue;
    }
    const pp_quad *a = pp_row(rows, r->a, quads);
    const pp_quad *b = pp_row(rows, r->b, quads);
    if (r->kind == PP_PRODUCT) {
      pp_convolve(a, b, k, quads, sum);
    } else if (r->kind == PP_QUOTIENT) {
      pp_convolve_inner(w, b, k, quads, sum);
      EACH_QUAD sum[q] =
          (a[at + q] - sum[q] - w[q] * b[at + q]) * w[(PP_ROW_TERMS - 1) * quads + q];
    } else if (r->kind == PP_CHAIN) {
      EACH_QUAD sum[q] = a[quads + q] * b[at - quads + q];
      for (size_t j = 2; !r->linear_in_time && j <= k; j++) {
        EACH_QUAD sum[q] += (double)(int)j * a[j * quads + q] * b[at - j * quads + q];
      }
      EACH_QUAD sum[q] *= PP_RECIPROCALS[k];
    } else {
      EACH_QUAD sum[q] = pp_pick(values[r->condition * quads + q] != 0, a[at + q], b[at + q]);
    }
    EACH_QUAD w[at + q] = sum[q];
  }
}

#endif
