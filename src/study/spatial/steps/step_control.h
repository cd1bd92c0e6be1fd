/* Chooses the length and the method of each step of a spatial run, and accepts or rejects it.
 *
 * Explicit steps are cheap, but stability limits their length. Implicit ones are taken once
 * accuracy would allow a step that is longer by more than their extra cost. */
#ifndef PREDPREY_STEP_CONTROL_H
#define PREDPREY_STEP_CONTROL_H

#include "integration.h"

typedef struct {
  pp_integration *integration;
  double tolerance;
  size_t order;              /* of implicit steps */
  double proposed;           /* the next step, as far as accuracy goes */
  pp_vector peaks, greatest; /* each species' largest magnitude: now, and ever */

  double diffusing; /* the spectral radius of the diffusion */
  double reacting;  /* about that of the rates */
  double growth;    /* the fastest, of a species where it is rare */
  bool regrows;     /* one of them may be growing where it has vanished */
  /* A species that does not diffuse is close to being flushed to 0 somewhere, and nothing would
   * refill that place. `unseen_growth` is the e-folds by which it could have grown meanwhile. */
  bool underflowing;
  double unseen_growth;
  int steps_since_scan;  /* of the rates, which sets the members above */
  int waiting, patience; /* explicit steps until an implicit one is tried again, and next time */
  bool implicit, capped; /* of the last step; capped: stability, not accuracy, set its length */
  bool broke;            /* the last trial was not finite */
} pp_step_control;

/* Must follow the start of the integration, and each jump. */
void pp_control_restart(pp_step_control *control);

/* The length of the next step, at most `longest`. */
double pp_control_plan(pp_step_control *control, double longest);

/* Tries a step to `end`, which is h later as far as times can tell, and returns whether the
 * integration took it. */
bool pp_control_step(pp_step_control *control, double h, double end);

#endif
