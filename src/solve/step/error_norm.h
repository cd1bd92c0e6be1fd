/* How much error one step may make in each coordinate. A scheme divides its error estimates by
 * this, and the largest quotient must be 1 or less. */
#ifndef PREDPREY_ERROR_NORM_H
#define PREDPREY_ERROR_NORM_H

#include <predprey/model.h>

#include "underflow.h"
#include "vector.h"

#include <float.h>

typedef struct {
  const pp_system *system;
  double rtol, atol;
  /* With this, atol is not used: a population's error is relative at any size, and that of another
   * variable is relative to its peak too. Without it the norm is MATLAB's. */
  bool keeps_populations;
  double span;    /* of the run */
  pp_vector peak; /* the size that each variable is judged by: about its largest so far */
} pp_error_norm;

/* One coordinate over a step of size h from the time t. */
typedef struct {
  double t, h;
  double z, z_new;
} pp_move;

/* A variable that passes through 0 is judged by at least this share of its peak. */
#define PP_PEAK_SHARE 0.01
/* What a population without a logarithm is always allowed: well below where it counts as 0. */
#define PP_LEAST_ALLOWED (PP_FLUSH_TO_ZERO / 100)

/* The rounding of time, as a share of the step. Near t = 0 a trillionth of the run stands in. */
PP_INLINE double pp_time_rounding(const pp_error_norm *norm, pp_move move) {
  return DBL_EPSILON * pp_max(fabs(move.t), 1e-12 * fabs(norm->span)) / fabs(move.h);
}

PP_INLINE double pp_norm_allows(const pp_error_norm *norm, size_t i, pp_move move) {
  const double size = pp_max(fabs(move.z), fabs(move.z_new));
  if (!norm->keeps_populations) return pp_max(norm->rtol * size, pp_max(norm->atol, DBL_MIN));
  /* A logarithm's absolute error is the population's relative one. */
  if (norm->system->coordinate[i] != PP_PLAIN) return norm->rtol + DBL_EPSILON / 4 * size;
  const bool population = norm->system->population[i];
  if (!population && norm->peak[i] > 0)
    return pp_max(norm->rtol * pp_max(size, PP_PEAK_SHARE * norm->peak[i]), DBL_MIN);
  /* A variable that leaves 0 like t^20 or sqrt(t) has the same relative error however short the
   * step. So while it rises, it is also allowed what the rounding of time amounts to. */
  const double rounding = pp_time_rounding(norm, move);
  if (population && move.z > PP_FULL_PRECISION) {
    const bool at_peak = size >= norm->peak[i];
    return norm->rtol * size + PP_LEAST_ALLOWED + (at_peak ? 4 * rounding * (size - move.z) : 0);
  }
  return pp_max(size * (norm->rtol + 64 * rounding), population ? PP_LEAST_ALLOWED : DBL_MIN);
}

#endif
