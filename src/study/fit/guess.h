/* A summary of the data (their means, their main frequency and their units), and the first guesses
 * that follow from it. */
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
} pp_data_summary;

/* False on a halt. */
bool pp_summarise_data(pp_context *context, const pp_problem *given, const pp_fit_request *request,
                       pp_data_summary *summary);

/* Guesses 0 and 1 are the defaults in the data's units, and later ones scatter about them. Those
 * of even index are improved by matching slopes. With `any_sign`, typed constants may be negative.
 */
pp_candidate pp_guess(const pp_data_summary *summary, int index, bool any_sign);

/* A state to start from at this row of `filled`. */
void pp_guess_state(const pp_data_summary *summary, const pp_observations *filled, size_t row,
                    double *state);

#endif
