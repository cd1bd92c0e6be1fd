/* The time integration of a discretised problem: its state, and the two ways to try a step. */
#ifndef PREDPREY_INTEGRATION_H
#define PREDPREY_INTEGRATION_H

#include "discretisation.h"

enum { PP_SLOPES = 7, PP_INTEGRATION_STATES = PP_SLOPES + 2 };

/* The largest magnitudes of a trial, by species. */
typedef struct {
  pp_vector error, value, change;
} pp_sizes;

typedef struct {
  pp_discretisation discretisation;
  pp_stencil stencils[PP_MAX_SPECIES];
  double t;
  double *state, *trial; /* both with their margins filled */
  double *spare;
  double *slopes[PP_SLOPES];
  bool slope_known; /* slopes[0] is the state's */
  pp_sizes sizes[PP_MOST_BANDS];
  double *block;
} pp_integration;

/* For an integration whose discretisation is there. False on a halt. */
bool pp_integration_start(pp_integration *integration);

/* out = the rates and the diffusion. `rates` are from pp_evaluate_rows. */
void pp_integration_slope(pp_integration *integration, double *const *rates, const double *state,
                          const pp_segment *segment, double *out);
/* Notes the sizes of one species' trial in a segment, given its error there. */
void pp_integration_measure(pp_integration *integration, const pp_segment *segment, size_t i,
                            const double *error);
/* Those of the whole trial. The bands start again from 0. */
pp_sizes pp_integration_sizes(pp_integration *integration);
/* What a slope costs a point, with the sums around it. */
double pp_integration_cost(const pp_integration *integration, const pp_row_program *formulas);

/* Each of these writes the trial for the time `end`, which is h later as far as times can tell. */

/* Dormand and Prince's pair, of order 5. It leaves the trial's slope in the last of `slopes`. */
void pp_try_explicit(pp_integration *integration, double h, double end);
/* Linearly implicit Euler steps, extrapolated to this order. Diffusion is implicit, and the rates
 * too if they are `stiff`. */
void pp_try_implicit(pp_integration *integration, double h, double end, size_t order, bool stiff);
/* How many explicit steps cost as much. */
double pp_implicit_price(const pp_integration *integration, size_t order, bool stiff);

#endif
