/* Radau IIA with five stages: order 9, L-stable, and its collocation polynomial is the dense
 * output. In the eigenvectors of the tableau, each Newton iteration splits into three n x n
 * systems (Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8). */
#include "attempts.h"
#include "schemes.h"
#include "shifted_lu.h"

enum {
  MAX_ITERATIONS = 10,
  /* A step of this many times the fastest time scale costs no more than series would. */
  STIFF_STEP = 20,
  /* A population of e^-40 times its start is below the rounding of the others' rates. */
  NEGLIGIBLE_LOGARITHM = 40
};
/* Newton's method ends once its remaining error is this share of what the step is allowed. It is
 * given up when an update is no less than SLOWEST_RATE times the last. */
#define NEWTON_TOLERANCE 0.03
#define SLOWEST_RATE 0.9

/* Unlike an explicit method's, this error estimate does not shrink with h in stiff components, so
 * it cannot be asked to go below rounding. */
#define NOISE (32 * DBL_EPSILON)

typedef struct {
  pp_stepper *stepper;
  double h;
  double largest_logarithm; /* at least 1; its rounding reaches every other one */
  double stages[PP_MAX_SPECIES][RADAU_STAGES]; /* the Z_j of each variable */
  pp_shifted_lu factors[RADAU_SYSTEMS];
} collocation;

PP_INLINE double weigh(const double *weights, const double *stages) {
  double sum = weights[0] * stages[0];
  for (size_t j = 1; j < RADAU_STAGES; j++) sum += weights[j] * stages[j];
  return sum;
}

PP_INLINE double allowed_error(const collocation *newton, size_t i) {
  const pp_stepper *stepper = newton->stepper;
  const double z_new = stepper->z[i] + newton->stages[i][RADAU_STAGES - 1];
  const double unit = stepper->system.coordinate[i] == PP_PLAIN ? 0 : newton->largest_logarithm;
  return pp_allowed_error(stepper, i, z_new, newton->h) + NOISE * (unit + fabs(z_new));
}

/* How large each coordinate is, or may become in the step by what the others feed it. */
PP_INLINE void size_coordinates(const collocation *newton, size_t n, const double *jacobian,
                                double *sizes) {
  const pp_stepper *stepper = newton->stepper;
  pp_vector own;
  for (size_t i = 0; i < n; i++)
    own[i] = stepper->system.coordinate[i] == PP_LOGARITHM ? 1 : fabs(stepper->z[i]);
  for (size_t i = 0; i < n; i++) {
    double fed = 0;
    for (size_t j = 0; j < n; j++)
      fed += j == i ? 0 : fabs(newton->h * jacobian[i * n + j]) * own[j];
    sizes[i] = pp_min(pp_max(own[i] + fed, 1e-150), 1e150); /* so that products stay in range */
  }
}

PP_INLINE bool factor(collocation *newton, size_t n) {
  pp_stepper *stepper = newton->stepper;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(&stepper->system, stepper->t, stepper->z, jacobian);
  stepper->counts.uncharged += RADAU_SYSTEMS * pp_factor_work(&stepper->system);
  /* At a point such as sqrt(0), Newton's method can do without the entry. */
  for (size_t k = 0; k < n * n; k++)
    if (!isfinite(jacobian[k])) jacobian[k] = 0;
  /* The largest eigenvalue is estimated from two traces. The sums of the eigenvalues and of their
   * squares do not depend on the variables' units. */
  double trace = 0;
  double trace_of_square = 0;
  for (size_t i = 0; i < n; i++) {
    trace += jacobian[i * n + i];
    for (size_t j = 0; j < n; j++) trace_of_square += jacobian[i * n + j] * jacobian[j * n + i];
  }
  const double fastest_rate = pp_max(fabs(trace), sqrt(fabs(trace_of_square)));
  stepper->attempt.stiff = !(fabs(newton->h) * fastest_rate < (double)STIFF_STEP);
  pp_vector sizes;
  size_coordinates(newton, n, jacobian, sizes);
  for (size_t k = 0; k < RADAU_SYSTEMS; k++) {
    const pp_complex shift = {RADAU.eigenvalues[k].re / newton->h,
                              RADAU.eigenvalues[k].im / newton->h};
    if (!pp_lu_factor(&newton->factors[k], n, shift, jacobian, sizes)) return false;
  }
  return true;
}

/* The first guess at the stages continues the last step's polynomial, if there is one. */
PP_INLINE void guess(collocation *newton, size_t n) {
  const pp_stepper *stepper = newton->stepper;
  const pp_dense_step *last = &stepper->step;
  if (!stepper->continues) {
    memset(newton->stages, 0, n * sizeof newton->stages[0]);
    return;
  }
  const double ratio = newton->h / last->h;
  for (size_t i = 0; i < n; i++) {
    for (size_t s = 0; s < RADAU_STAGES; s++) {
      const double theta = 1 + RADAU.nodes[s] * ratio;
      double value = last->c[i][RADAU_STAGES];
      for (size_t k = RADAU_STAGES; k-- > 0;) value = value * theta + last->c[i][k];
      newton->stages[i][s] = value - stepper->z[i];
    }
  }
}

PP_INLINE void note_faults(pp_stepper *stepper, size_t n, const double *times, pp_stages *points,
                           pp_stages *slopes) {
  for (size_t i = 0; i < n; i++) {
    for (size_t s = 0; s < RADAU_STAGES; s++) {
      if (fabs(slopes[i][s]) <= DBL_MAX) continue;
      pp_vector point;
      for (size_t j = 0; j < n; j++) point[j] = points[j][s];
      pp_note_fault(stepper, times[s], point);
    }
  }
}

/* One simplified Newton update. Returns its size as a share of the allowed error. */
PP_INLINE double iterate(collocation *newton, size_t n) {
  pp_stepper *stepper = newton->stepper;
  pp_stages times = {0};
  pp_stages points[PP_MAX_SPECIES];
  pp_stages slopes[PP_MAX_SPECIES];
  pp_complex change[RADAU_SYSTEMS][PP_MAX_SPECIES];
  for (size_t s = 0; s < RADAU_STAGES; s++) times[s] = stepper->t + RADAU.nodes[s] * newton->h;
  for (size_t i = 0; i < n; i++)
    for (size_t s = 0; s < PP_STAGES; s++)
      points[i][s] = stepper->z[i] + (s < RADAU_STAGES ? newton->stages[i][s] : 0);
  pp_system_stages(&stepper->system, stepper->step.isa, RADAU_STAGES, times, points, slopes);
  stepper->counts.evaluations += RADAU_STAGES;
  note_faults(stepper, n, times, points, slopes);
  const double per_time = 1 / newton->h;
  for (size_t i = 0; i < n; i++) {
    double residual[RADAU_STAGES];
    for (size_t s = 0; s < RADAU_STAGES; s++)
      residual[s] = slopes[i][s] - weigh(RADAU.slopes[s], newton->stages[i]) * per_time;
    for (size_t k = 0; k < RADAU_SYSTEMS; k++) {
      pp_complex sum = {0, 0};
      for (size_t s = 0; s < RADAU_STAGES; s++) {
        sum.re += RADAU.left[k][s].re * residual[s];
        sum.im += RADAU.left[k][s].im * residual[s];
      }
      change[k][i] = sum;
    }
  }
  for (size_t k = 0; k < RADAU_SYSTEMS; k++) pp_lu_solve(&newton->factors[k], n, change[k]);
  stepper->counts.uncharged += (int64_t)(n + n * n / 8);
  double size = 0;
  for (size_t i = 0; i < n; i++) {
    double largest = 0;
    for (size_t s = 0; s < RADAU_STAGES; s++) {
      double update = 0;
      for (size_t k = 0; k < RADAU_SYSTEMS; k++)
        update += pp_complex_product(RADAU.right[k][s], change[k][i]).re;
      newton->stages[i][s] += update;
      largest = pp_max(largest, fabs(update));
    }
    size = pp_worse(size, largest / allowed_error(newton, i));
  }
  return size;
}

PP_INLINE bool converge(collocation *newton, size_t n) {
  double previous = NAN;
  for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const double size = iterate(newton, n);
    const double rate = size / previous;
    const bool stalled = iteration && !(rate < SLOWEST_RATE);
    if (stalled) return size < 10 * NEWTON_TOLERANCE; /* on rounding, which will do */
    const double remaining = iteration ? size * rate / (1 - rate) : size;
    if (remaining < NEWTON_TOLERANCE) return true;
    previous = size;
  }
  return false;
}

/* The polynomial's defect between two nodes, through (shift - J)^-1: that is about h times the
 * defect in a slow component, and the distance from the slow manifold in a stiff one. So it bounds
 * the dense output, which the usual estimate at the start of the step does not. */
PP_INLINE double estimate_error(const collocation *newton, size_t n) {
  pp_stepper *stepper = newton->stepper;
  pp_vector point;
  pp_vector slope;
  pp_complex defect[PP_MAX_SPECIES];
  for (size_t i = 0; i < n; i++)
    point[i] = stepper->z[i] + weigh(RADAU.probe_value, newton->stages[i]);
  pp_evaluate(stepper, stepper->t + RADAU.probe * newton->h, point, slope);
  for (size_t i = 0; i < n; i++)
    defect[i] = (pp_complex){slope[i] - weigh(RADAU.probe_slope, newton->stages[i]) / newton->h, 0};
  pp_lu_solve(&newton->factors[0], n, defect);
  double error = 0;
  for (size_t i = 0; i < n; i++)
    error = pp_worse(error, fabs(defect[i].re) / allowed_error(newton, i));
  return error;
}

PP_INLINE double attempt_sized(pp_stepper *stepper, double h, size_t n) {
  collocation newton; /* 50 kB, so not cleared */
  newton.stepper = stepper;
  newton.h = h;
  newton.largest_logarithm = 1;
  for (size_t i = 0; i < n; i++)
    if (stepper->system.coordinate[i] == PP_LOGARITHM)
      newton.largest_logarithm =
          pp_max(newton.largest_logarithm, pp_min(fabs(stepper->z[i]), NEGLIGIBLE_LOGARITHM));
  guess(&newton, n);
  stepper->attempt.unsolved =
      !factor(&newton, n) || !converge(&newton, n) || stepper->attempt.not_finite;
  if (stepper->attempt.unsolved) {
    stepper->continues = false;
    return NAN;
  }
  const double error = estimate_error(&newton, n);
  stepper->step.degree = RADAU_STAGES;
  for (size_t i = 0; i < n; i++) {
    /* Pivoting can leak rounding into a species that must stay at 0. */
    if (stepper->system.coordinate[i] == PP_EXTINCT)
      memset(newton.stages[i], 0, sizeof *newton.stages);
    stepper->attempt.dz[i] = newton.stages[i][RADAU_STAGES - 1];
    if (!(error <= 1)) continue; /* the last step's polynomial still serves for the guess */
    stepper->step.c[i][0] = stepper->z[i];
    for (size_t k = 0; k < RADAU_STAGES; k++)
      stepper->step.c[i][k + 1] = weigh(RADAU.monomials[k], newton.stages[i]);
  }
  return error;
}

/* Most models have two species, so that size is compiled apart. */
static double attempt(pp_stepper *stepper, double h) {
  return stepper->n == 2 ? attempt_sized(stepper, h, 2) : attempt_sized(stepper, h, stepper->n);
}

const pp_scheme pp_scheme_radau = {.attempt = attempt, .implicit = true, PP_MATLAB_CONTROL(6, 0.1)};
