/* The polynomials of a step in every lane, and what vector code can tally of them. Inline, because
 * each kernel of lane_steps.c compiles it for its own degree and instruction set. */
#ifndef PREDPREY_LANE_DENSE_H
#define PREDPREY_LANE_DENSE_H

#include "lanes.h"

/* The rows of a set never overlap. Loops are left rolled, so that they vectorise as loops. */
#ifdef __clang__
#define EACH_LANE for (size_t lane = 0; lane < PP_LANES; lane++)
#else
#define EACH_LANE _Pragma("GCC ivdep") for (size_t lane = 0; lane < PP_LANES; lane++)
#endif

PP_INLINE double mask(bool condition) { return condition ? 1 : 0; }

/* Needs dz, and the slopes at both ends in stages 0 and `last`. Degree 1 is the chord. */
PP_INLINE void make_polynomials(pp_lane_set *set, const pp_tableau *tableau, size_t degree,
                                size_t last, size_t i) {
  const size_t stride = set->n * PP_LANES;
  const double *k = set->k + i * PP_LANES;
  const double *z = set->z + i * PP_LANES;
  const double *dz = set->dz + i * PP_LANES;
  double *c = set->c + i * PP_LANES;
  EACH_LANE {
    const double h = set->h[lane];
    double terms[MAX_DENSE_TERMS] = {0};
    double own[LANE_TERMS];
#pragma GCC unroll 4
    for (size_t m = 0; m + 3 < degree; m++)
      terms[m] = h * pp_weigh(k + lane, stride, tableau->dense[m], tableau->dense_stages);
    pp_expand_dense(z[lane], dz[lane], h * k[lane], h * k[last * stride + lane], terms, own);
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
  double *attention = set->attention + i * PP_LANES;
  const double from = set->plan->from;
  const double t1 = set->t1;
  const double direction = t1 > set->t0 ? 1 : -1;
  const double wants_turns = mask(set->plan->extremes || set->plan->peaks) * NEEDS_TURNS;
  const bool integrates = set->plan->mean && set->system.coordinate[i] == PP_LOGARITHM;
  const double most_variation = integrates ? 4 : INFINITY; /* for one Gauss rule */
  EACH_LANE {
    double slope = last_slope[lane];
    const bool turns = may_turn(c + lane, stride, degree, &slope) | (set->t_end[lane] == t1);
    double variation = 0;
#pragma GCC unroll 8
    for (size_t m = 1; m <= degree; m++) variation += (double)m * fabs(c[m * stride + lane]);
    const bool begins = direction * (from - set->t[lane]) >= 0;
    const double need =
        (begins | (variation > most_variation)) ? NEEDS_INTEGRAL_TOO : mask(turns) * wants_turns;
    const bool counts = (set->accepted[lane] != 0) & (set->h[lane] != 0) & (set->lost[lane] == 0) &
                        (direction * (set->t_end[lane] - from) >= 0);
    attention[lane] = counts ? need : NEEDS_NOTHING;
    last_slope[lane] = counts ? slope : last_slope[lane];
    set->stage_t[lane] = mask(counts & (need != NEEDS_INTEGRAL_TOO));
  }
}

/* Adds the integral of the lanes that flag_steps left marked in stage_t. */
PP_INLINE void integrate_steps(pp_lane_set *set, size_t degree, size_t i) {
  const size_t stride = set->n * PP_LANES;
  const double *c = set->c + i * PP_LANES;
  const double *start = set->start + i * PP_LANES;
  double *integral = set->integral + i * PP_LANES;
  pp_lanes mean = {0};
  const bool logarithm = set->system.coordinate[i] == PP_LOGARITHM;
  for (size_t m = 0; !logarithm && m <= degree; m++) {
    const double share = 1 / (double)(m + 1);
    EACH_LANE mean[lane] += c[m * stride + lane] * share;
  }
  for (size_t node = 0; logarithm && node < GAUSS_POINTS; node++) {
    EACH_LANE {
      double z = c[degree * stride + lane];
#pragma GCC unroll 8
      for (size_t m = degree; m > 0; m--) z = z * GAUSS_NODES[node] + c[(m - 1) * stride + lane];
      mean[lane] += GAUSS_WEIGHTS[node] * start[lane] * pp_exp(z);
    }
  }
  EACH_LANE integral[lane] += set->stage_t[lane] != 0 ? set->h[lane] * mean[lane] : 0;
}

/* `tableau` is needed only above degree 3. */
PP_INLINE void tally_steps(pp_lane_set *set, const pp_tableau *tableau, size_t degree,
                           size_t last) {
  set->degree = degree;
  for (size_t i = 0; i < set->n; i++) {
    make_polynomials(set, tableau, degree, last, i);
    flag_steps(set, degree, i);
    if (set->plan->mean) integrate_steps(set, degree, i);
  }
}

#endif
