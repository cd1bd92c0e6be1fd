/* What the data say at a glance, and the first guesses that follow. */
#ifndef PREDPREY_GUESS_H
#define PREDPREY_GUESS_H

#include "descent.h"

typedef struct {
  const pp_problem *given;
  const pp_fit_request *request;
  pp_descent whole;       /* a coarse descent over all the data, under the request's loss */
  pp_observations filled; /* with straight lines across the gaps */
  pp_loss search_loss;    /* logarithms where the data allow: they have fewer local minima */
  pp_vector mean;
  double frequency; /* angular */
  double count;     /* of the observed values */
  double total;     /* sum of squares about the means, under the loss */
  double units[3];  /* of time, prey and predators */
} pp_survey;

/* False on a halt. */
bool pp_survey_data(pp_context *context, const pp_problem *given, const pp_fit_request *request,
                    pp_survey *survey);

/* Guesses 0 and 1 are the defaults in the data's units, and later ones scatter about them. Those
 * of even index are improved by matching slopes. With `any_sign`, typed constants may be negative.
 */
pp_candidate pp_guess(const pp_survey *survey, int index, bool any_sign);

/* A state to start from at this row of `filled`. */
void pp_guess_state(const pp_survey *survey, const pp_observations *filled, size_t row,
                    double *state);

#endif
