/* What the files of the named models share.
 *
 * A model writes its per-capita growth once, as a pp_formula. The macros below compile that for a
 * single run and, under each instruction set, for a batch. */
#ifndef PREDPREY_NAMED_H
#define PREDPREY_NAMED_H

#include <predprey/model.h>

#include "text.h"
#include "vector.h"

#include <math.h>

/* Room for the largest named model. */
enum { NAMED_SPECIES = 3, NAMED_PARAMETERS = 8 };

typedef void pp_formula(const double *p, const double *x, double *out);

/* The units of parameters. */
#define UNITLESS 0, 0, 0
#define RATE -1, 0, 0
#define RATE_PER_PREY -1, -1, 0
#define RATE_PER_PREDATOR -1, 0, -1

/* A quantity that may be zero, and one that may not. Its units come last. */
#define NON_NEGATIVE(name_, value_, low_, high_, help_, ...)                                       \
  {                                                                                                \
    .name = (name_), .help = (help_), .value = (value_), .low = (low_), .high = (high_),           \
    .units = {                                                                                     \
      __VA_ARGS__                                                                                  \
    }                                                                                              \
  }
#define POSITIVE(name_, value_, low_, high_, help_, ...)                                           \
  {                                                                                                \
    .name = (name_), .help = (help_), .value = (value_), .exclusive = true, .low = (low_),         \
    .high = (high_), .units = {                                                                    \
      __VA_ARGS__                                                                                  \
    }                                                                                              \
  }

PP_INLINE void evaluate_lanes(pp_formula *formula, size_t n, size_t parameter_count,
                              const double *restrict p, const double *restrict x,
                              double *restrict out) {
  for (size_t lane = 0; lane < PP_LANES; lane++) {
    double own_p[NAMED_PARAMETERS];
    double own_x[NAMED_SPECIES];
    double own_out[NAMED_SPECIES];
    for (size_t k = 0; k < parameter_count; k++) own_p[k] = p[k * PP_LANES + lane];
    for (size_t i = 0; i < n; i++) own_x[i] = x[i * PP_LANES + lane];
    formula(own_p, own_x, own_out);
    for (size_t i = 0; i < n; i++) out[i * PP_LANES + lane] = own_out[i];
  }
}

PP_INLINE void step_lanes(pp_formula *formula, size_t n, size_t parameter_count,
                          const double *restrict p, double h, const double *restrict shares,
                          const double *restrict weights, double *restrict x) {
  for (size_t lane = 0; lane < PP_LANES; lane++) {
    double own_p[NAMED_PARAMETERS];
    double point[NAMED_SPECIES];
    double slope[NAMED_SPECIES];
    double sum[NAMED_SPECIES];
    for (size_t k = 0; k < parameter_count; k++) own_p[k] = p[k * PP_LANES + lane];
    for (size_t i = 0; i < n; i++) point[i] = x[i * PP_LANES + lane];
#pragma GCC unroll 4
    for (size_t s = 0; s < 4; s++) {
      formula(own_p, point, slope);
      for (size_t i = 0; i < n; i++) {
        sum[i] = s ? sum[i] + weights[s] * slope[i] : weights[s] * slope[i];
        point[i] = x[i * PP_LANES + lane] + h * (s < 3 ? shares[s] * slope[i] : sum[i]);
      }
    }
    for (size_t i = 0; i < n; i++) x[i * PP_LANES + lane] = point[i];
  }
}

/* Defines the variants of fused_step, after `rates`. */
#define COMPILE_FUSED_STEP                                                                         \
  PP_INLINE void fused_step(const double *p, double h, const double *shares,                       \
                            const double *weights, double *x) {                                    \
    step_lanes(rates, PP_COUNT(SPECIES), PP_COUNT(PARAMETERS), p, h, shares, weights, x);          \
  }                                                                                                \
  PP_COMPILE_VARIANTS(fused_step,                                                                  \
                      (const double *restrict p, double h, const double *restrict shares,          \
                       const double *restrict weights, double *restrict x),                        \
                      (p, h, shares, weights, x))

#define COMPILE_BATCH(kernel)                                                                      \
  PP_COMPILE_VARIANTS(kernel,                                                                      \
                      (const pp_system *system, const double *restrict p, const double *t,         \
                       const double *restrict x, double *restrict out, double *scratch),           \
                      (system, p, t, x, out, scratch))

/* Defines `formula`_one and the variants of `formula`_batch, after SPECIES and PARAMETERS. */
#define COMPILE_FORMULA(formula)                                                                   \
  static void formula##_one(const pp_system *system, double t, const double *x, double *out) {     \
    (void)t;                                                                                       \
    formula(system->p, x, out);                                                                    \
  }                                                                                                \
  PP_INLINE void formula##_batch(const pp_system *system, const double *p, const double *t,        \
                                 const double *x, double *out, const double *scratch) {            \
    (void)system, (void)t, (void)scratch;                                                          \
    evaluate_lanes(formula, PP_COUNT(SPECIES), PP_COUNT(PARAMETERS), p, x, out);                   \
  }                                                                                                \
  COMPILE_BATCH(formula##_batch)

/* Compiles `growth`, and `rates` as x times it. */
#define COMPILE_GROWTH_AND_RATES                                                                   \
  PP_INLINE void rates(const double *p, const double *x, double *out) {                            \
    double per_capita[PP_COUNT(SPECIES)];                                                          \
    growth(p, x, per_capita);                                                                      \
    for (size_t i = 0; i < PP_COUNT(SPECIES); i++) out[i] = x[i] * per_capita[i];                  \
  }                                                                                                \
  COMPILE_FORMULA(growth)                                                                          \
  COMPILE_FORMULA(rates)                                                                           \
  COMPILE_FUSED_STEP

/* The members of a descriptor that follow from the file's tables and functions. */
#define COMPILED_MEMBERS                                                                           \
  .species_count = PP_COUNT(SPECIES), .species = SPECIES, .parameter_count = PP_COUNT(PARAMETERS), \
  .parameters = PARAMETERS, .cost = 1, .rates = rates_one, .growth = growth_one,                   \
  .jacobian = jacobian, .equilibria = equilibria, .batch_step = PP_VARIANTS(fused_step),           \
  .batch_rates = PP_VARIANTS(rates_batch), .batch_growth = PP_VARIANTS(growth_batch)

/* Entries that several models have in common. */
#define PREY(value, high) NON_NEGATIVE("prey", value, 0, high, "Prey at the start", UNITLESS)
#define PREDATOR(value, high)                                                                      \
  NON_NEGATIVE("predator", value, 0, high, "Predators at the start", UNITLESS)
#define CAPACITY(value, low, high)                                                                 \
  POSITIVE("K", value, low, high, "Carrying capacity: where the prey settle without predators", 0, \
           1, 0)
#define LOTKA_VOLTERRA_COEFFICIENTS                                                                \
  NON_NEGATIVE("alpha", 2, 0, 10, "Growth rate of the prey without predators", RATE),              \
      NON_NEGATIVE("beta", 0.001, 0, 0.005, "Death rate of the prey per predator",                 \
                   RATE_PER_PREDATOR),                                                             \
      NON_NEGATIVE("gamma", 10, 0, 30, "Death rate of the predators without prey", RATE),          \
      NON_NEGATIVE("delta", 0.002, 0, 0.01, "Growth rate of the predators per prey",               \
                   RATE_PER_PREY)
#define PREY_GROWTH NON_NEGATIVE("r", 1, 0, 3, "Growth rate of the prey when they are rare", RATE)
#define ATTACK_RATE                                                                                \
  NON_NEGATIVE("a", 1, 0, 3, "Attack rate of a searching predator", RATE_PER_PREDATOR)
#define HANDLING_TIME(value)                                                                       \
  NON_NEGATIVE("h", value, 0, 2, "Time a predator spends on one catch", 1, -1, 1)
#define EFFICIENCY NON_NEGATIVE("e", 0.5, 0, 1, "Predators born per prey eaten", 0, -1, 1)
#define MORTALITY NON_NEGATIVE("m", 0.3, 0, 1, "Death rate of the predators", RATE)

enum { MOST_ENUMERATED = 10 }; /* species, of whose subsets each can be an equilibrium */

/* Of x_i' = x_i (r_i + sum_j A_ij x_j), with r and then A in `p`. */
size_t pp_linear_equilibria(size_t n, const double *p, double *states, bool *complete);
/* Of a x^2 + b x + c. NaN if they are not real. */
void pp_quadratic_roots(double a, double b, double c, double *roots);

/* Copies an array of states out, and gives their number. */
#define LIST_STATES(states, list) (memcpy(states, list, sizeof(list)), PP_COUNT(list))

extern const pp_model pp_logistic;
extern const pp_model pp_rosenzweig_macarthur;
extern const pp_model pp_beddington_deangelis;
extern const pp_model pp_holling_tanner;
extern const pp_model pp_hastings_powell;

#endif
