/* Changes between the two schemes of a method that has one for stiff problems. Each function
 * returns PP_OK, or how the run ends. */
#ifndef PREDPREY_SCHEME_CHOICE_H
#define PREDPREY_SCHEME_CHOICE_H

#include "driver.h"

/* At the start of a run. */
void pp_choose_first_scheme(pp_driver *run);
/* After an accepted step, of which the scheme said whether it was stiff. */
pp_ending pp_reconsider_scheme(pp_driver *run, bool stiff, double step_size);
/* After the first scheme has failed. */
pp_ending pp_fall_back_to_stiff_scheme(pp_driver *run);

#endif
