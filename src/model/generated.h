/* The C code that the build generates from each named model's text. Its formulas are there so that
 * no request parses the text. Its plain rates are there because a fixed step is too short to spread
 * the cost of interpreting them. RK4 takes twice as long without. */
#ifndef PREDPREY_GENERATED_H
#define PREDPREY_GENERATED_H

#include <predprey/model.h>

#include "formulas.h"

enum { PP_LANES = 64 }; /* points that a batch evaluates side by side */
typedef double pp_lanes[PP_LANES];

typedef struct {
  const pp_formulas *formulas;
  const double *assumed; /* the parameters that the kernels are for; NaN for any */
  void (*rates)(const double *p, const double *x, double *out);
  /* The rest have a row of lanes for each value. */
  void (*batch_rates[PP_ISA_COUNT])(const double *p, const double *x, double *out);
  /* A step of a four-stage method in which stage s + 1 lies shares[s] h along stage s. In one loop
   * with the equations, the stages stay in registers. */
  void (*batch_step[PP_ISA_COUNT])(const double *p, double h, const double *shares,
                                   const double *weights, double *x);
} pp_generated_model;

/* In the order of pp_models. */
extern const pp_generated_model pp_generated_models[];

/* NULL unless the model is a named one. */
static inline const pp_generated_model *pp_generated_for(const pp_model *model) {
  size_t k = 0;
  while (pp_models[k] && pp_models[k] != model) k++;
  return pp_models[k] ? &pp_generated_models[k] : NULL;
}

static inline const pp_formulas *pp_formulas_of(const pp_model *model) {
  return model->formulas ? model->formulas : pp_generated_for(model)->formulas;
}

/* The generated kernels are these, for a model's own function and sizes. */

typedef void pp_formula(const double *p, const double *x, double *out);

PP_INLINE void pp_evaluate_lanes(pp_formula *formula, size_t n, size_t parameter_count,
                                 const double *restrict p, const double *restrict x,
                                 double *restrict out) {
  for (size_t lane = 0; lane < PP_LANES; lane++) {
    pp_vector own_p;
    pp_vector own_x;
    pp_vector own_out;
    for (size_t k = 0; k < parameter_count; k++) own_p[k] = p[k * PP_LANES + lane];
    for (size_t i = 0; i < n; i++) own_x[i] = x[i * PP_LANES + lane];
    formula(own_p, own_x, own_out);
    for (size_t i = 0; i < n; i++) out[i * PP_LANES + lane] = own_out[i];
  }
}

PP_INLINE void pp_step_lanes(pp_formula *formula, size_t n, size_t parameter_count,
                             const double *restrict p, double h, const double *restrict shares,
                             const double *restrict weights, double *restrict x) {
  for (size_t lane = 0; lane < PP_LANES; lane++) {
    pp_vector own_p;
    pp_vector point;
    pp_vector slope;
    pp_vector sum;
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

#endif
