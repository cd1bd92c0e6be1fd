/* The polynomials of a step in every lane, and what vector code can tally of them. Inline, because
 * each kernel of lane_steps.c compiles it for its own degree and instruction set. */
#ifndef PREDPREY_LANE_DENSE_H
#define PREDPREY_LANE_DENSE_H

#include "hermite.h"
#include "lane_steps.h"

/* The rows of a set never overlap. Loops are left rolled, so that they vectorise as loops. */
#ifdef __clang__
#define EACH_LANE for (size_t lane = 0; lane < PP_LANES; lane++)
#else
#define EACH_LANE _Pragma("GCC ivdep") for (size_t lane = 0; lane < PP_LANES; lane++)
#endif

PP_INLINE double mask(bool condition) { return condition ? 1 : 0; }

PP_INLINE bool is_logarithm(const pp_lane_set *set, size_t i) {
  return set->batch.compiled->coordinate[i] == PP_LOGARITHM;
}

/* Needs dz, and the slopes at both ends in stages 0 and `last`. Degree 1 is the chord. */
PP_INLINE void make_polynomials(pp_lane_set *set, size_t degree, size_t last, size_t i) {
  const size_t stride = set->n * PP_LANES;
  const double *k = set->k + i * PP_LANES;
  const double *z = set->z + i * PP_LANES;
  const double *dz = set->dz + i * PP_LANES;
  double *c = set->c + i * PP_LANES;
  const double h = set->h;
  EACH_LANE {
    double own[LANE_TERMS + 1];
    pp_expand_dense(z[lane], dz[lane], h * k[lane], h * k[last * stride + lane], 0, own);
    if (degree == 1) own[1] = dz[lane];
#pragma GCC unroll 8
    for (size_t m = 0; m <= degree; m++) c[m * stride + lane] = own[m];
  }
}

/* Whether the derivative may change sign, in the step or at its joint with the last one. It lies
 * between the least and the greatest of its Bernstein coefficients. */
PP_INLINE bool may_turn(const double *c, size_t stride, size_t degree, double *last_slope) {
  double b[LANE_TERMS];
  double binomial = 1;
#pragma GCC unroll 8
  for (size_t m = 0; m < degree; m++) {
    b[m] = c[(m + 1) * stride] * ((double)(m + 1) / binomial);
    binomial = binomial * (double)(degree - 1 - m) / (double)(m + 1);
  }
  double least = *last_slope;
  double greatest = *last_slope;
#pragma GCC unroll 8
  for (size_t left = degree; left > 0; left--) {
    least = pp_min(b[0], least);
    greatest = pp_max(b[0], greatest);
#pragma GCC unroll 8
    for (size_t m = 0; m + 1 < left; m++) b[m] += b[m + 1];
  }
  *last_slope = b[0];
  return (least <= 0) & (greatest >= 0) & (least != greatest);
}

PP_INLINE void flag_steps(pp_lane_set *set, size_t degree, size_t i) {
  const size_t stride = set->n * PP_LANES;
  const double *c = set->c + i * PP_LANES;
  double *last_slope = set->last_slope + i * PP_LANES;
  double *needs = set->needs + i * PP_LANES;
  const bool begins = (set->request->from - set->t) * set->h >= 0;
  const bool ends = set->t_end == set->t1;
  const double wants_turns =
      mask(set->request->extremes || set->request->peaks) * (double)NEEDS_TURNS;
  const bool integrates = set->request->mean && is_logarithm(set, i);
  /* One Gauss rule suffices while a logarithm varies by up to 4. The step in which the statistics
   * begin is always left to scalar code, since only a part of it counts. */
  double most_variation = integrates ? 4 : INFINITY;
  if (begins) most_variation = -1;
  EACH_LANE {
    const bool turns = may_turn(c + lane, stride, degree, &last_slope[lane]) | ends;
    double variation = 0;
#pragma GCC unroll 8
    for (size_t m = 1; m <= degree; m++) variation += (double)m * fabs(c[m * stride + lane]);
    const double need =
        variation > most_variation ? (double)NEEDS_INTEGRAL_TOO : mask(turns) * wants_turns;
    needs[lane] = mask(set->lost[lane] == 0) * need;
  }
}

/* Adds the integral of the steps that the scalar tally will not. */
PP_INLINE void integrate_steps(pp_lane_set *set, size_t degree, size_t i) {
  const size_t stride = set->n * PP_LANES / PP_QUAD;
  const bool logarithm = is_logarithm(set, i);
  for (size_t at = i * PP_LANES; at < (i + 1) * PP_LANES; at += PP_QUAD) {
    const pp_quad *c = (const pp_quad *)(set->c + at);
    pp_quad mean = pp_spread(0);
    for (size_t m = 0; !logarithm && m <= degree; m++)
      mean += c[m * stride] * (1 / (double)(m + 1));
    for (size_t node = 0; logarithm && node < GAUSS_POINTS; node++) {
      pp_quad z = c[degree * stride];
      for (size_t m = degree; m > 0; m--) z = z * GAUSS_NODES[node] + c[(m - 1) * stride];
      mean += GAUSS_WEIGHTS[node] * pp_quad_scaled_exp(*(pp_quad *)(set->start + at), z);
    }
    const pp_mask counts = *(pp_quad *)(set->needs + at) != (double)NEEDS_INTEGRAL_TOO;
    *(pp_quad *)(set->integral + at) += pp_pick(counts, set->h * mean, pp_spread(0));
  }
}

PP_INLINE void tally_steps(pp_lane_set *set, size_t degree, size_t last) {
  set->degree = degree;
  for (size_t i = 0; i < set->n; i++) {
    make_polynomials(set, degree, last, i);
    flag_steps(set, degree, i);
    if (set->request->mean) integrate_steps(set, degree, i);
  }
}

#endif
