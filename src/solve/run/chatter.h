/* Chattering is a switch that flips back and forth ever faster. This follows the order of a run's
 * flips, to tell when it should slide along a switch, and when it cannot go on at all. */
#ifndef PREDPREY_CHATTER_H
#define PREDPREY_CHATTER_H

#include "compiled_rates.h"
#include "stepper.h"

enum { PP_REMEMBERED_FLIPS = 8 };

/* All zeros at the start of a run. A flip is a return if it leads to sides that the switches have
 * had lately. */
typedef struct {
  uint64_t sides[PP_REMEMBERED_FLIPS]; /* a hash of them after each flip, the latest first */
  double last_t;                       /* of the last flip */
  bool thrown_back; /* the last flip came at once after another, and changed the rates */
  int returns;
  double window_start;   /* the time of the first return in the present window */
  int immediate_returns; /* in a row, with no time between them */
} pp_chatter;

/* A hash of the sides that the system's switches have. */
uint64_t pp_hash_sides(const pp_system *system);

/* To be called at a time when a switch flips. Sets the system's switches, and may begin a slide.
 * `scratch` needs an entry for each of the compiled nodes. Returns PP_OK, or how the run ends. */
pp_ending pp_flip_switches(pp_chatter *chatter, pp_stepper *stepper, double *scratch);

#endif
