/* Two runs that round onto the same equilibrium agree, however wrong they are when it turns
 * unstable. These keep a witness from doing so. */
#ifndef PREDPREY_WITNESS_H
#define PREDPREY_WITNESS_H

#include "stepper.h"

/* Sets back, by what rounding may have lost, each variable that the attempted step leaves where it
 * is. Returns whether there was one; the step must then be taken again. */
bool pp_nudge_witness(pp_stepper *stepper);

/* A long implicit step damps a small disturbance even where the equations make it grow. This is the
 * longest that does not. */
double pp_longest_witness_step(pp_stepper *stepper);

#endif
