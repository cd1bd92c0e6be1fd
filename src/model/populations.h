/* Which variables of typed equations cannot go negative. */
#ifndef PREDPREY_POPULATIONS_H
#define PREDPREY_POPULATIONS_H

#include <predprey/model.h>

/* Sets the system's `population`, `factored`, `provisional` and `mortal`, from its formulas'
 * constants. False on a halt. */
bool pp_find_populations(pp_context *context, pp_system *system, const pp_problem *problem);

#endif
