/* A reference run is one that another run's error is measured against.
 *
 * Two runs that round onto the same equilibrium agree, however wrong both are once it turns
 * unstable. So a reference run is kept from resting exactly, and from damping a disturbance. */
#ifndef PREDPREY_REFERENCE_RUN_H
#define PREDPREY_REFERENCE_RUN_H

#include "scheme.h"

typedef struct {
  uint32_t moved;      /* the variables that have left their starts, a bit each */
  pp_vector heading;   /* the sign of the last move of each */
  pp_vector nudged_to; /* where each was last set back to; NaN if it has moved since */
  double nudged_t;     /* when any was first set back; else NaN */
  double judged_t;     /* when the stability of the state was last judged */
  double longest;      /* the step that it allowed */
} pp_reference_run;

void pp_reference_start(pp_reference_run *reference, size_t n);

/* Sets back, by what rounding may have lost, each variable that the attempted step leaves where it
 * is. Returns whether there was one; the step must then be taken again. */
bool pp_nudge_reference(pp_reference_run *reference, pp_stepper *stepper);

/* The longest step that it may take. A long implicit step would damp a small disturbance even where
 * the equations make it grow. */
double pp_longest_reference_step(pp_reference_run *reference, pp_stepper *stepper);

#endif
