/* The search for one model's global optimum, by descents from many guesses (multistart). */
#ifndef PREDPREY_MULTISTART_H
#define PREDPREY_MULTISTART_H

#include "guess.h"

/* From the most promising guess alone. */
pp_candidate pp_search_quickly(const pp_data_summary *summary);
/* Goes on from that result with the other guesses. */
void pp_search_thoroughly(const pp_data_summary *summary, pp_candidate *best);

/* The descent that takes a candidate to full precision. */
pp_descent pp_finest_descent(const pp_data_summary *summary);
void pp_polish(const pp_data_summary *summary, pp_candidate *candidate);

/* Whether the residuals run in waves that are more than the rounding of exact data. */
bool pp_leaves_pattern(const pp_data_summary *summary, const pp_candidate *candidate);

/* Whether multiple shooting has shown that the model can come clearly closer. */
bool pp_falls_short(const pp_data_summary *summary, const pp_candidate *candidate);

#endif
