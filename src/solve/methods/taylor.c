/* Taylor series for Lotka-Volterra in logarithms:
 *
 *     u' = alpha - B,  v' = -gamma + A,  with A = delta x0 e^u and B = beta y0 e^v.
 *
 * As A' = u' A and B' = v' B, each new coefficient is one convolution. */
#include "stepper.h"

typedef double pair __attribute__((vector_size(16)));

/* Jorba and Zou: the series costs least near the order -ln(tolerance) / 2. A step has fixed costs
 * too, which a few more terms repay. */
static size_t order_for(double tolerance) {
  const int order = 7 - ilogb(tolerance) / 3;
  return (size_t)pp_min(order, PP_MAX_DEGREE);
}

/* A and B. One that acts on nothing is 0, even if the population in it has overflowed. */
static pair pressures(const pp_stepper *stepper, const double *z) {
  const pp_system *system = &stepper->system;
  const double coefficient[2] = {system->p[PP_DELTA], system->p[PP_BETA]};
  pair result = {0, 0};
  for (int i = 0; i < 2; i++)
    if (coefficient[i] != 0 && system->coordinate[1 - i] != PP_EXTINCT)
      result[i] = coefficient[i] * pp_system_value(system, (size_t)i, z[i]);
  return result;
}

static pair slopes(const pp_system *system, pair pressure) {
  return (pair){system->coordinate[0] == PP_EXTINCT ? 0 : system->p[PP_ALPHA] - pressure[1],
                system->coordinate[1] == PP_EXTINCT ? 0 : pressure[0] - system->p[PP_GAMMA]};
}

static double propose(pp_stepper *stepper) {
  const size_t order = stepper->piece.degree = order_for(stepper->rtol);
  pair pressure[PP_MAX_DEGREE]; /* the series of A and B */
  pair rate[PP_MAX_DEGREE];     /* the series of u' and v' */
  pressure[0] = stepper->continues ? (pair){stepper->k[1][0], stepper->k[1][1]}
                                   : pressures(stepper, stepper->z);
  const pair slope = slopes(&stepper->system, pressure[0]);
  /* In this unit of time the coefficients stay in range whatever the rates are. */
  const double unit = stepper->series_unit =
      1 / (fabs(slope[0]) + fabs(slope[1]) + sqrt(pressure[0][0]) * sqrt(pressure[0][1]) +
           1 / fabs(stepper->span));
  rate[0] = slope * unit;
#pragma GCC unroll 24
  for (size_t k = 1; k < PP_MAX_DEGREE; k++) {
    if (k == order) break;
    /* The newest terms come last, so that the others need not wait for them. */
    pair sum = {0, 0};
#pragma GCC unroll 24
    for (size_t j = 1; j + 1 < k; j++) sum += rate[j] * pressure[k - 1 - j];
    if (k > 1) sum += rate[0] * pressure[k - 1];
    sum += rate[k - 1] * pressure[0];
    pressure[k] = sum * (1.0 / (double)k);
    rate[k] = (pair){sum[1], sum[0]} * ((pair){-unit, unit} * (1.0 / (double)k));
  }
  memcpy(stepper->series, rate, order * sizeof *rate);
  stepper->evaluations += (int64_t)order - 1;

  /* Both of the last two terms must be small, since one can vanish by symmetry. The cap keeps
   * the powers of the step in range. */
  double log_size = 25;
  for (size_t k = order - 1; k <= order; k++) {
    const double term = pp_max(fabs(rate[k - 1][0]), fabs(rate[k - 1][1])) / (double)k;
    if (term != 0) log_size = pp_min(log_size, log(stepper->rtol / term) / (double)k);
  }
  return unit * exp(log_size);
}

/* In a trough the last terms say nothing of a recovery that is still far off. The defect at the
 * end of the step does. */
static double attempt(pp_stepper *stepper, double h) {
  const size_t order = stepper->piece.degree;
  const double size = h / stepper->series_unit;
  pair rest = {0, 0}; /* all but the first term, which would round them away */
  pair end_slope = {0, 0};
  double power = size;
#pragma GCC unroll 24
  for (size_t k = 1; k <= PP_MAX_DEGREE; k++) {
    if (k > order) break;
    const pair term = (pair){stepper->series[k - 1][0], stepper->series[k - 1][1]} * power;
    const pair coefficient = term * (1.0 / (double)k);
    power *= size;
    end_slope += term;
    if (k > 1) rest += coefficient;
    for (int i = 0; i < 2; i++) stepper->piece.c[i][k] = coefficient[i];
  }
  const pair dz = (pair){stepper->piece.c[0][1], stepper->piece.c[1][1]} + rest;
  double z_new[2];
  for (int i = 0; i < 2; i++) {
    stepper->piece.c[i][0] = stepper->z[i];
    stepper->dz[i] = dz[i];
    z_new[i] = stepper->z[i] + (dz[i] + stepper->carry[i]);
  }
  const pair pressure = pressures(stepper, z_new);
  const pair defect = slopes(&stepper->system, pressure) * h - end_slope;
  stepper->evaluations++;
  double error = 0;
  for (int i = 0; i < 2; i++) {
    stepper->k[1][i] = pressure[i]; /* for the next step */
    /* Rounding is judged by the series, never by the pressure that is in question. */
    const double constant = stepper->system.p[i ? PP_GAMMA : PP_ALPHA];
    const double magnitude = fabs(stepper->piece.c[i][1]) + fabs(end_slope[i]) + fabs(h) * constant;
    const double noise = 16 * DBL_EPSILON * magnitude * (1 + pp_min(fabs(z_new[1 - i]), 1500));
    error = pp_worse(error, fabs(defect[i]) / (4 * (double)order * stepper->rtol + noise));
  }
  return error;
}

const pp_scheme pp_scheme_taylor = {
    .attempt = attempt, .propose = propose, .logarithmic = true, .first_shrink = 0.5};
