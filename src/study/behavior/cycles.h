/* Tells from a run's maxima whether it repeats itself. The maxima of one species are a Poincaré
 * section, so a cycle shows as a maximum that equals an earlier one. */
#ifndef PREDPREY_CYCLES_H
#define PREDPREY_CYCLES_H

#include <predprey/analysis.h>

enum { PP_LONGEST_CYCLE = 16, PP_REMEMBERED = 2 * PP_LONGEST_CYCLE + 1 };

typedef struct {
  double t;
  pp_vector state;
} pp_maximum;

typedef struct {
  size_t count, minima;
  double minimum;
  pp_maximum maxima[PP_REMEMBERED]; /* a ring */
} pp_peak_history;

typedef struct {
  pp_context *context;
  const pp_problem *problem;
  const pp_system *plain;
  const double *largest;      /* each species' magnitude so far */
  pp_peak_history *histories; /* one a species */
  bool spiral_tried;
  bool widening; /* it is proven to be on no cycle */
  bool measured; /* the cycle's extremes and means are filled in */
} pp_cycle_finder;

/* True once the behaviour is known: a cycle with its period and a state, or a spiral's centre. */
bool pp_note_extreme(pp_cycle_finder *finder, const pp_event *event, pp_behavior *behavior);

#endif
