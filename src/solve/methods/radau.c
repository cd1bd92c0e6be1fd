/* Radau IIA with five stages: order 9, L-stable, and its collocation polynomial is the dense
 * output. In the eigenvectors of the tableau, each Newton iteration splits into three n x n
 * systems (Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8). */
#include "linear.h"
#include "stepper.h"

enum { MAX_ITERATIONS = 10 };

/* Unlike an explicit method's, this error estimate does not shrink with h in stiff components, so
 * it cannot be asked to go below rounding. */
#define NOISE (32 * DBL_EPSILON)

typedef struct {
  pp_stepper *stepper;
  double h;
  double largest_logarithm; /* at least 1; its rounding reaches every other one */
  double stages[PP_MAX_SPECIES][RADAU_STAGES]; /* the Z_j of each variable */
  pp_factors factors[RADAU_SYSTEMS];
} collocation;

PP_INLINE double weigh(const double *weights, const double *stages) {
  double sum = weights[0] * stages[0];
  for (size_t j = 1; j < RADAU_STAGES; j++) sum += weights[j] * stages[j];
  return sum;
}

PP_INLINE double allowance(const collocation *step, size_t i) {
  const pp_stepper *stepper = step->stepper;
  const double z_new = stepper->z[i] + step->stages[i][RADAU_STAGES - 1];
  const double unit = stepper->system.coordinate[i] == PP_PLAIN ? 0 : step->largest_logarithm;
  return pp_allowance(stepper, i, z_new, step->h) + NOISE * (unit + fabs(z_new));
}

/* How large each coordinate is, or may become in the step by what the others feed it. */
PP_INLINE void size_coordinates(const collocation *step, size_t n, const double *jacobian,
                                double *sizes) {
  const pp_stepper *stepper = step->stepper;
  pp_vector own;
  for (size_t i = 0; i < n; i++)
    own[i] = stepper->system.coordinate[i] == PP_LOGARITHM ? 1 : fabs(stepper->z[i]);
  for (size_t i = 0; i < n; i++) {
    double fed = 0;
    for (size_t j = 0; j < n; j++) fed += j == i ? 0 : fabs(step->h * jacobian[i * n + j]) * own[j];
    sizes[i] = pp_min(pp_max(own[i] + fed, 1e-150), 1e150); /* so that products stay in range */
  }
}

PP_INLINE bool factor(collocation *step, size_t n) {
  pp_stepper *stepper = step->stepper;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(&stepper->system, stepper->t, stepper->z, jacobian);
  stepper->extra_work += RADAU_SYSTEMS * pp_factor_work(&stepper->system);
  /* At a point such as sqrt(0), Newton's method can do without the entry. */
  for (size_t k = 0; k < n * n; k++)
    if (!isfinite(jacobian[k])) jacobian[k] = 0;
  /* The sums of the eigenvalues and of their squares do not depend on the variables' units. */
  double trace = 0;
  double trace_of_square = 0;
  for (size_t i = 0; i < n; i++) {
    trace += jacobian[i * n + i];
    for (size_t j = 0; j < n; j++) trace_of_square += jacobian[i * n + j] * jacobian[j * n + i];
  }
  stepper->stiffness = fabs(step->h) * pp_max(fabs(trace), sqrt(fabs(trace_of_square)));
  pp_vector sizes;
  size_coordinates(step, n, jacobian, sizes);
  for (size_t k = 0; k < RADAU_SYSTEMS; k++) {
    const pp_complex shift = {RADAU.eigenvalues[k].re / step->h, RADAU.eigenvalues[k].im / step->h};
    if (!pp_factor(&step->factors[k], n, shift, jacobian, sizes)) return false;
  }
  return true;
}

/* Continues the last step's polynomial, if there is one. */
PP_INLINE void guess(collocation *step, size_t n) {
  const pp_stepper *stepper = step->stepper;
  const pp_piece *last = &stepper->piece;
  if (!stepper->continues) {
    memset(step->stages, 0, n * sizeof step->stages[0]);
    return;
  }
  const double ratio = step->h / last->h;
  for (size_t i = 0; i < n; i++) {
    for (size_t s = 0; s < RADAU_STAGES; s++) {
      const double theta = 1 + RADAU.nodes[s] * ratio;
      double value = last->c[i][RADAU_STAGES];
      for (size_t k = RADAU_STAGES; k-- > 0;) value = value * theta + last->c[i][k];
      step->stages[i][s] = value - stepper->z[i];
    }
  }
}

/* One simplified Newton update. Returns its size as a share of the allowed error. */
PP_INLINE double iterate(collocation *step, size_t n) {
  pp_stepper *stepper = step->stepper;
  pp_stages times = {0};
  pp_stages points[PP_MAX_SPECIES];
  pp_stages slopes[PP_MAX_SPECIES];
  pp_complex change[RADAU_SYSTEMS][PP_MAX_SPECIES];
  for (size_t s = 0; s < RADAU_STAGES; s++) times[s] = stepper->t + RADAU.nodes[s] * step->h;
  for (size_t i = 0; i < n; i++)
    for (size_t s = 0; s < PP_STAGES; s++)
      points[i][s] = stepper->z[i] + (s < RADAU_STAGES ? step->stages[i][s] : 0);
  pp_system_stages(&stepper->system, stepper->piece.isa, RADAU_STAGES, times, points, slopes);
  stepper->evaluations += RADAU_STAGES;
  for (size_t k = 0; k < n * RADAU_STAGES && !stepper->not_finite; k++) {
    if (fabs(slopes[k / RADAU_STAGES][k % RADAU_STAGES]) <= DBL_MAX) continue;
    stepper->not_finite = true;
    stepper->fault_t = times[k % RADAU_STAGES];
    for (size_t i = 0; i < n; i++) stepper->fault_z[i] = points[i][k % RADAU_STAGES];
  }
  const double per_time = 1 / step->h;
  for (size_t i = 0; i < n; i++) {
    double residual[RADAU_STAGES];
    for (size_t s = 0; s < RADAU_STAGES; s++)
      residual[s] = slopes[i][s] - weigh(RADAU.slopes[s], step->stages[i]) * per_time;
    for (size_t k = 0; k < RADAU_SYSTEMS; k++) {
      pp_complex sum = {0, 0};
      for (size_t s = 0; s < RADAU_STAGES; s++) {
        sum.re += RADAU.left[k][s].re * residual[s];
        sum.im += RADAU.left[k][s].im * residual[s];
      }
      change[k][i] = sum;
    }
  }
  for (size_t k = 0; k < RADAU_SYSTEMS; k++) pp_back_substitute(&step->factors[k], n, change[k]);
  stepper->extra_work += (int64_t)(n + n * n / 8);
  double size = 0;
  for (size_t i = 0; i < n; i++) {
    double largest = 0;
    for (size_t s = 0; s < RADAU_STAGES; s++) {
      double update = 0;
      for (size_t k = 0; k < RADAU_SYSTEMS; k++)
        update += pp_times(RADAU.right[k][s], change[k][i]).re;
      step->stages[i][s] += update;
      largest = pp_max(largest, fabs(update));
    }
    size = pp_worse(size, largest / allowance(step, i));
  }
  return size;
}

PP_INLINE bool converge(collocation *step, size_t n) {
  const double enough = 0.03;
  double previous = NAN;
  for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const double size = iterate(step, n);
    const double rate = size / previous;
    if (iteration && !(rate < 0.9))
      return size < 10 * enough; /* stalled on rounding, or diverging */
    if ((iteration ? size * rate / (1 - rate) : size) < enough) return true;
    previous = size;
  }
  return false;
}

/* The polynomial's defect between two nodes, through (shift - J)^-1: that is about h times the
 * defect in a slow component, and the distance from the slow manifold in a stiff one. So it bounds
 * the dense output, which the usual estimate at the start of the step does not. */
PP_INLINE double estimate_error(const collocation *step, size_t n) {
  pp_stepper *stepper = step->stepper;
  pp_vector point;
  pp_vector slope;
  pp_complex defect[PP_MAX_SPECIES];
  for (size_t i = 0; i < n; i++)
    point[i] = stepper->z[i] + weigh(RADAU.probe_value, step->stages[i]);
  pp_evaluate(stepper, stepper->t + RADAU.probe * step->h, point, slope);
  for (size_t i = 0; i < n; i++)
    defect[i] = (pp_complex){slope[i] - weigh(RADAU.probe_slope, step->stages[i]) / step->h, 0};
  pp_back_substitute(&step->factors[0], n, defect);
  double error = 0;
  for (size_t i = 0; i < n; i++) error = pp_worse(error, fabs(defect[i].re) / allowance(step, i));
  return error;
}

PP_INLINE double attempt_sized(pp_stepper *stepper, double h, size_t n) {
  collocation step; /* 50 kB, so not cleared */
  step.stepper = stepper;
  step.h = h;
  step.largest_logarithm = 1;
  for (size_t i = 0; i < n; i++)
    if (stepper->system.coordinate[i] == PP_LOGARITHM)
      step.largest_logarithm = pp_max(step.largest_logarithm, pp_min(fabs(stepper->z[i]), 40));
  guess(&step, n);
  stepper->unsolved = !factor(&step, n) || !converge(&step, n) || stepper->not_finite;
  if (stepper->unsolved) {
    stepper->continues = false;
    return NAN;
  }
  const double error = estimate_error(&step, n);
  stepper->piece.degree = RADAU_STAGES;
  for (size_t i = 0; i < n; i++) {
    /* Pivoting can leak rounding into a species that must stay at 0. */
    if (stepper->system.coordinate[i] == PP_EXTINCT) memset(step.stages[i], 0, sizeof *step.stages);
    stepper->dz[i] = step.stages[i][RADAU_STAGES - 1];
    if (!(error <= 1)) continue; /* the last step's polynomial still serves for the guess */
    stepper->piece.c[i][0] = stepper->z[i];
    for (size_t k = 0; k < RADAU_STAGES; k++)
      stepper->piece.c[i][k + 1] = weigh(RADAU.monomials[k], step.stages[i]);
  }
  return error;
}

static double attempt(pp_stepper *stepper, double h) {
  return stepper->n == 2 ? attempt_sized(stepper, h, 2) : attempt_sized(stepper, h, stepper->n);
}

const pp_scheme pp_scheme_radau = {
    .attempt = attempt, .implicit = true, .exponent = 1.0 / 6, .first_shrink = 0.1};
