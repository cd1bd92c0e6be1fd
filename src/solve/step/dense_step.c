#include "dense_step.h"

#include "recurrences.h"
#include "tableau.h"

#include <float.h>
#include <math.h>

static double polynomial(const double *c, size_t degree, double theta) {
  double odd = 0;
  double even = degree % 2 ? 0 : c[degree];
  for (size_t k = (degree + 1) / 2; k-- > 0;) {
    odd = odd * (theta * theta) + c[2 * k + 1];
    even = even * (theta * theta) + c[2 * k];
  }
  return odd * theta + even;
}

double pp_step_coordinate(const pp_dense_step *step, size_t i, double theta) {
  return polynomial(step->c[i], step->degree, theta);
}

double pp_step_value(const pp_dense_step *step, size_t i, double theta) {
  return pp_system_value(step->system, i, pp_step_coordinate(step, i, theta));
}

/* theta = (place - origin) scale */
typedef struct {
  const pp_dense_step *step;
  size_t i;
  bool exponentiate;
  double origin, scale;
} sampler;

/* Even and odd terms are summed apart, which halves the chain of dependent operations. */
PP_INLINE void sample_block(const sampler *s, size_t quads, const double *places, double *values) {
  const double *c = s->step->c[s->i];
  size_t k = s->step->degree;
  pp_quad square[PP_MOST_QUADS];
  pp_quad upper[PP_MOST_QUADS];
  pp_quad lower[PP_MOST_QUADS];
  pp_quad theta[PP_MOST_QUADS];
  EACH_QUAD {
    theta[q] = (((const pp_quad *)places)[q] - s->origin) * s->scale;
    square[q] = theta[q] * theta[q];
    upper[q] = pp_spread(c[k]);
    lower[q] = pp_spread(c[k - 1]);
  }
  for (; k >= 3; k -= 2) {
    EACH_QUAD upper[q] = upper[q] * square[q] + c[k - 2];
    EACH_QUAD lower[q] = lower[q] * square[q] + c[k - 3];
  }
  pp_mask beyond = {0};
  EACH_QUAD {
    upper[q] = upper[q] * theta[q] + lower[q];
    if (k == 2) upper[q] = upper[q] * theta[q] + c[0];
    beyond |= ~(pp_quad_abs(upper[q]) < PP_EXP_RANGE);
  }
  const double start = s->step->system->start[s->i];
  if (s->exponentiate && !pp_any(beyond)) {
    EACH_QUAD((pp_quad *)values)[q] = start * pp_exp(upper[q]);
    return;
  }
  EACH_QUAD((pp_quad *)values)[q] = upper[q];
  for (size_t j = 0; s->exponentiate && j < quads * PP_QUAD; j++)
    values[j] = pp_scaled_exp(start, values[j]);
}

/* The last block overlaps the one before, or is padded if there is none. */
PP_INLINE void sample_places(const sampler *s, const double *places, size_t count, double *values) {
  enum { SMALL = PP_QUAD, MIDDLE = 2 * PP_QUAD, LARGE = 3 * PP_QUAD };
  if (count < SMALL) {
    double padded[SMALL] = {places[0], places[count > 1], places[count - 1], places[0]};
    sample_block(s, 1, padded, padded);
    values[count - 1] = padded[2];
    values[count > 1] = padded[1];
    values[0] = padded[0];
    return;
  }
  for (size_t done = 0; done < count;) {
    const size_t left = count - done;
    size_t size = SMALL;
    if (left > SMALL && count >= MIDDLE) size = MIDDLE;
    if (left > MIDDLE && count >= LARGE) size = LARGE;
    const size_t at = size <= left ? done : count - size;
    if (size == LARGE)
      sample_block(s, 3, places + at, values + at);
    else if (size == MIDDLE)
      sample_block(s, 2, places + at, values + at);
    else
      sample_block(s, 1, places + at, values + at);
    done = at + size;
  }
}
PP_COMPILE_VARIANTS(sample_places,
                    (const sampler *s, const double *places, size_t count, double *values),
                    (s, places, count, values))
static __typeof__(sample_places_portable) *const SAMPLE[] = PP_VARIANTS(sample_places);

static bool is_logarithm(const pp_dense_step *step, size_t i) {
  return step->system->coordinate[i] == PP_LOGARITHM;
}

void pp_step_sample(const pp_dense_step *step, size_t i, const double *times, size_t count,
                    double *values) {
  const sampler s = {step, i, is_logarithm(step, i), step->t, 1 / step->h};
  SAMPLE[step->isa](&s, times, count, values);
}

void pp_step_sample_shares(const pp_dense_step *step, size_t i, const double *shares, size_t count,
                           double theta, double *coordinates) {
  SAMPLE[step->isa](&(sampler){step, i, false, 0, theta}, shares, count, coordinates);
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
    if ((value < level) == rising)
      low = theta;
    else
      high = theta;
    const double newton = theta - (value - level) / slope;
    const bool inside = newton >= low && newton <= high;
    if (inside && fabs(newton - theta) < 1e-9 * theta) return newton;
    theta = inside && iteration < 30 ? newton : (low + high) / 2;
    if (high - low <= DBL_EPSILON * high) break;
  }
  return theta;
}

double pp_step_solve(const pp_dense_step *step, size_t i, double z, double from, double to) {
  return find_level(step->c[i], step->degree, z, from, to);
}

/* An upper bound on the number of roots in (0, 1): the sign changes of the polynomial's Bernstein
 * coefficients (Descartes' rule of signs). A coefficient of 0 counts as two changes. */
static size_t most_roots(const double *c, size_t degree) {
  double b[PP_MAX_DEGREE + 1];
  double share = 1;
  for (size_t k = 0; k <= degree; k++) {
    b[k] = c[k] * share;
    share *= (double)(int)(k + 1) * PP_RECIPROCALS[degree - k];
  }
  size_t changes = 0;
  for (size_t left = degree; left > 0; left--) {
    const double before = b[0];
    double held = before;
    for (size_t k = 0; k < left; k++) {
      const double next = b[k + 1];
      b[k] = held + next;
      held = next;
    }
    changes += before == 0 || b[0] == 0 ? 2U : (before < 0) != (b[0] < 0);
  }
  return changes;
}

/* The derivative is monotone between its own turns, so finding those first isolates every one,
 * however close together. */
size_t pp_polynomial_turns(const double *c, size_t degree, double end, double *thetas) {
  if (degree < 2) return 0;
  double slope[PP_MAX_DEGREE];
  double rest = 0;
  for (size_t k = degree; k > 0; k--) {
    slope[k - 1] = (double)(int)k * c[k];
    if (k > 1) rest += fabs(slope[k - 1]);
  }
  const size_t most = rest > fabs(c[1]) ? most_roots(slope, degree - 1) : 0;
  if (!most) return 0;
  double breaks[PP_MAX_DEGREE + 1];
  size_t segments = most == 1 ? 0 : pp_polynomial_turns(slope, degree - 1, end, breaks);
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

size_t pp_step_turns(const pp_dense_step *step, size_t i, double *thetas) {
  return pp_polynomial_turns(step->c[i], step->degree, step->theta_end, thetas);
}

double pp_step_integral(const pp_dense_step *step, size_t i, double from, double to) {
  /* Gauss-Legendre quadrature, over parts in which the value changes by a factor of e^4 at most. */
  double variation = 0;
  for (size_t k = 1; is_logarithm(step, i) && k <= step->degree; k++)
    variation += (double)k * fabs(step->c[i][k]);
  const int parts = 1 + (int)pp_min(variation * (to - from) / 4, 1000);
  const double width = (to - from) / parts;
  double sum = 0;
  for (int part = 0; part < parts && width > 0; part++) {
    double values[GAUSS_POINTS];
    const sampler s = {step, i, is_logarithm(step, i), -from / width - part, width};
    SAMPLE[step->isa](&s, GAUSS_NODES, GAUSS_POINTS, values);
    for (size_t j = 0; j < GAUSS_POINTS; j++) sum += GAUSS_WEIGHTS[j] * values[j];
  }
  return sum * width * step->h;
}
