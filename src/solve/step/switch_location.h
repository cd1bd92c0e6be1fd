/* Finds the time within the stepper's step at which one switch changes sides. A switch is given as
 * the instruction that evaluates it. */
#ifndef PREDPREY_SWITCH_LOCATION_H
#define PREDPREY_SWITCH_LOCATION_H

#include "compiled_rates.h"
#include "stepper.h"

typedef struct {
  double t;
  double gap; /* between the switch's operands */
  bool flipped;
} pp_switch_sample;

/* The switch at a time within the step. */
pp_switch_sample pp_sample_switch(pp_stepper *stepper, const pp_instruction *at, double t);
/* The first time on the far side, between a sample that has not flipped and one that has. */
double pp_locate_flip(pp_stepper *stepper, const pp_instruction *at, pp_switch_sample before,
                      pp_switch_sample after);

/* If a switch lies just ahead, makes the stepper's step an Euler step over it, and returns true. */
bool pp_step_over_switch(pp_stepper *stepper, double t_end);

#endif
