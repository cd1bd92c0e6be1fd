/* What can be asked of one step's polynomial. */
#include <predprey/solve.h>

#include "tableau.h"
#include "vector.h"

#include <float.h>
#include <math.h>

static double polynomial(const double *c, size_t degree, double theta) {
  double value = c[degree];
  for (size_t k = degree; k-- > 0;) value = value * theta + c[k];
  return value;
}

double pp_piece_coordinate(const pp_piece *piece, size_t i, double theta) {
  return polynomial(piece->c[i], piece->degree, theta);
}

double pp_piece_value(const pp_piece *piece, size_t i, double theta) {
  return pp_system_value(piece->system, i, pp_piece_coordinate(piece, i, theta));
}

enum { BLOCK = 8 };

/* Even and odd terms are summed apart, which halves the chain of dependent operations. */
PP_INLINE void sample_block(const pp_piece *piece, size_t i, bool exponentiate,
                            const double *restrict times, double *restrict values) {
  typedef double block __attribute__((vector_size(BLOCK * sizeof(double))));
  const double *c = piece->c[i];
  block theta;
  memcpy(&theta, times, sizeof theta);
  theta = (theta - piece->t) * (1 / piece->h);
  const block square = theta * theta;
  size_t k = piece->degree;
  block upper = (block){0} + c[k];
  block lower = (block){0} + c[k - 1];
  for (; k >= 3; k -= 2) {
    upper = upper * square + c[k - 2];
    lower = lower * square + c[k - 3];
  }
  block sum = upper * theta + lower;
  if (k == 2) sum = sum * theta + c[0];
  double z[BLOCK];
  memcpy(z, &sum, sizeof z);
  if (!exponentiate) {
    memcpy(values, z, sizeof z);
    return;
  }
  const double start = piece->system->start[i];
#pragma GCC unroll 1
  for (size_t j = 0; j < BLOCK; j++) values[j] = start * pp_exp(z[j]);
}

/* Needs at least BLOCK times. The last block overlaps the one before. */
PP_INLINE void sample(const pp_piece *piece, size_t i, bool exponentiate, const double *times,
                      size_t count, double *values) {
  for (size_t done = 0; done < count; done += BLOCK) {
    const size_t at = done + BLOCK <= count ? done : count - BLOCK;
    sample_block(piece, i, exponentiate, times + at, values + at);
  }
}
PP_COMPILE_VARIANTS(sample,
                    (const pp_piece *piece, size_t i, bool exponentiate, const double *times,
                     size_t count, double *values),
                    (piece, i, exponentiate, times, count, values))

void pp_piece_sample(const pp_piece *piece, pp_isa isa, size_t i, const double *times, size_t count,
                     double *values) {
  static __typeof__(sample_portable) *const VARIANTS[] = PP_VARIANTS(sample);
  const bool logarithm = piece->system->coordinate[i] == PP_LOGARITHM;
  bool in_range = true;
  for (size_t k = 1; logarithm && k <= piece->degree; k++) in_range &= fabs(piece->c[i][k]) < 16;
  in_range = !logarithm || (in_range && fabs(piece->c[i][0]) < PP_EXP_RANGE - 16 * PP_MAX_DEGREE);
  if (count <= 2) {
    for (size_t j = 0; j < count; j++)
      values[j] = pp_piece_value(piece, i, (times[j] - piece->t) / piece->h);
    return;
  }
  if (count >= BLOCK) {
    VARIANTS[isa](piece, i, logarithm && in_range, times, count, values);
  } else {
    double padded[BLOCK];
    double results[BLOCK];
    for (size_t j = 0; j < BLOCK; j++) padded[j] = times[j < count ? j : 0];
    VARIANTS[isa](piece, i, logarithm && in_range, padded, BLOCK, results);
    for (size_t j = 0; j < count; j++) values[j] = results[j];
  }
  for (size_t j = 0; !in_range && j < count; j++)
    values[j] = pp_system_value(piece->system, i, values[j]);
}

/* Newton's method, kept inside the bracket by bisection. */
static double find_level(const double *c, size_t degree, double level, double low, double high) {
  const bool rising = polynomial(c, degree, low) < polynomial(c, degree, high);
  double theta = (low + high) / 2;
  for (int iteration = 0; iteration < 200; iteration++) {
    double value = c[degree];
    double slope = 0;
    for (size_t k = degree; k-- > 0;) {
      slope = slope * theta + value;
      value = value * theta + c[k];
    }
    if (value == level) break;
    *((value < level) == rising ? &low : &high) = theta;
    const double newton = theta - (value - level) / slope;
    const bool inside = newton >= low && newton <= high;
    if (inside && fabs(newton - theta) < 1e-9 * theta) return newton;
    theta = inside && iteration < 30 ? newton : (low + high) / 2;
    if (high - low <= DBL_EPSILON * high) break;
  }
  return theta;
}

double pp_piece_solve(const pp_piece *piece, size_t i, double z, double from, double to) {
  return find_level(piece->c[i], piece->degree, z, from, to);
}

/* The sign changes of the derivative in (0, end). The derivative is monotone between its own
 * turns, so finding those first isolates every one, however close together. */
static size_t find_turns(const double *c, size_t degree, double end, double *thetas) {
  if (degree < 2) return 0;
  double slope[PP_MAX_DEGREE];
  double rest = 0;
  for (size_t k = degree; k > 0; k--) {
    slope[k - 1] = (double)k * c[k];
    if (k > 1) rest += fabs(slope[k - 1]);
  }
  if (!(rest > fabs(c[1]))) return 0;
  double breaks[PP_MAX_DEGREE + 1];
  size_t segments = find_turns(slope, degree - 1, end, breaks);
  breaks[segments++] = end;
  size_t count = 0;
  double from = 0;
  double before = slope[0];
  for (size_t s = 0; s < segments; s++) {
    const double after = polynomial(slope, degree - 1, breaks[s]);
    if ((before < 0 && after > 0) || (before > 0 && after < 0))
      thetas[count++] = find_level(slope, degree - 1, 0, from, breaks[s]);
    from = breaks[s];
    before = after;
  }
  return count;
}

size_t pp_piece_turns(const pp_piece *piece, size_t i, double *thetas) {
  return find_turns(piece->c[i], piece->degree, piece->theta_end, thetas);
}

double pp_piece_integral(const pp_piece *piece, size_t i, double from, double to) {
  /* Over parts in which the value changes by a factor of e^2 at most. */
  double variation = 0;
  for (size_t k = 1; piece->system->coordinate[i] == PP_LOGARITHM && k <= piece->degree; k++)
    variation += (double)k * fabs(piece->c[i][k]);
  const int parts = 1 + (int)pp_min(variation * (to - from) / 2, 1000);
  const double width = (to - from) / parts;
  double sum = 0;
  for (int part = 0; part < parts; part++)
    for (size_t j = 0; j < GAUSS_POINTS; j++)
      sum += GAUSS_WEIGHTS[j] * pp_piece_value(piece, i, from + (part + GAUSS_NODES[j]) * width);
  return sum * width * piece->h;
}
