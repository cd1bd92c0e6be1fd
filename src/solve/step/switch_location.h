/* Where in the stepper's piece one switch changes sides. */
#ifndef PREDPREY_FLIPS_H
#define PREDPREY_FLIPS_H

#include "compiled_rates.h"
#include "stepper.h"

typedef struct {
  double t;
  double gap; /* between the switch's operands */
  bool flipped;
} pp_probe;

pp_probe pp_probe_at(pp_stepper *stepper, const pp_instruction *at, double t);
/* The first time on the far side, between a probe that has not flipped and one that has. */
double pp_locate_flip(pp_stepper *stepper, const pp_instruction *at, pp_probe before,
                      pp_probe after);

/* If a switch lies just ahead, makes a straight step over it. */
bool pp_hop_over_switch(pp_stepper *stepper, double t_end);

#endif
