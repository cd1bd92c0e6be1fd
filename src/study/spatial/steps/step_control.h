/* Chooses each step's length and method, and judges it. */
#ifndef PREDPREY_PACE_H
#define PREDPREY_PACE_H

#include "integration.h"

typedef struct {
  pp_march *march;
  double tolerance;
  size_t order;              /* of implicit steps */
  double proposed;           /* the next step, as far as accuracy goes */
  pp_vector peaks, greatest; /* each species' largest magnitude: now, and ever */

  double diffusing; /* the spectral radius of the diffusion */
  double reacting;  /* about that of the rates */
  double growth;    /* the fastest, of a species where it is rare */
  bool regrows;     /* one of them may be growing where it has vanished */
  double unheld;    /* e-folds of growth since a species that cannot be refilled was too faint */
  bool faint;       /* that has happened */
  int unsurveyed;   /* steps since those were found */
  int waiting, patience; /* explicit steps until an implicit one is tried again, and next time */
  bool implicit, capped; /* of the last step; capped: stability, not accuracy, set its length */
  bool broke;            /* the last trial was not finite */
} pp_pace;

/* Must follow the start of the march, and each jump. */
void pp_pace_restart(pp_pace *pace);

/* The length of the next step, at most `longest`. */
double pp_pace_plan(pp_pace *pace, double longest);

/* Tries a step to `end`, which is h later as far as times can tell, and returns whether the march
 * took it. */
bool pp_pace_step(pp_pace *pace, double h, double end);

#endif
