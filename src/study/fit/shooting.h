/* Two ways from a guess to an optimum. Oscillating data has a local minimum for every wrong number
 * of cycles, and both avoid those by beginning with runs too short to have any. */
#ifndef PREDPREY_SHOOTING_H
#define PREDPREY_SHOOTING_H

#include "guess.h"

/* Fits the first cycle or so, and then ever more of the data. */
void pp_shoot_in_stages(const pp_data_summary *summary, pp_candidate *candidate);
/* Multiple shooting: fits short runs that each start from the data, and draws their ends together.
 * Each attempt cuts in other places. It leaves an infinite rss if the data or the model cannot be
 * cut up. Returns the rss of the short runs when their ends nearly met; infinite if unknown. */
double pp_shoot_in_segments(const pp_data_summary *summary, int attempt, pp_candidate *candidate);

#endif
