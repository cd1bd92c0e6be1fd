/* The search for one model's optimum, from many guesses. */
#ifndef PREDPREY_MULTISTART_H
#define PREDPREY_MULTISTART_H

#include "guess.h"

/* From the most promising guess alone. */
pp_candidate pp_search_quickly(const pp_survey *survey);
/* Goes on from that result with the other guesses. */
void pp_search_thoroughly(const pp_survey *survey, pp_candidate *best);

/* The descent that takes a candidate to full precision. */
pp_descent pp_finest_descent(const pp_survey *survey);
void pp_polish(const pp_survey *survey, pp_candidate *candidate);

/* Whether the residuals run in waves that are more than the rounding of exact data. */
bool pp_leaves_pattern(const pp_survey *survey, const pp_candidate *candidate);

/* Whether multiple shooting has shown that the model can come clearly closer. */
bool pp_falls_short(const pp_survey *survey, const pp_candidate *candidate);

#endif
