/* Sliding motion (Filippov). Where the rates on both sides of a switch point towards it, as with a
 * harvest above a threshold, the solution moves along the switch. Its rate there is the one mixture
 * of the two that keeps it on the switch. */
#ifndef PREDPREY_SLIDING_H
#define PREDPREY_SLIDING_H

#include "compiled_rates.h"

/* To be called when pp_system_switch has flipped a switch, with the system's values from before.
 * If both sides point towards that switch, the system gets the rates that slide along it. False on
 * a halt. */
bool pp_system_slide(pp_context *context, pp_system *system, const double *before);

/* After pp_system_switch: whether a side no longer points towards a switch that is slid along.
 * pp_system_recompile then restores the usual rates. */
bool pp_system_slide_has_ended(const pp_system *system);

#endif
