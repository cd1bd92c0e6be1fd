/* How fine a grid and how short a step the formulas of place need.
 *
 * Two grids that both miss a narrow patch agree with each other. So do two that give it one point,
 * if a population that would live there dies on both. Every patch and pulse that the probes find
 * must therefore be a few cells wide before grids are compared. */
#ifndef PREDPREY_RESOLUTION_H
#define PREDPREY_RESOLUTION_H

#include "probes.h"

enum { PP_TIME_WINDOWS = 256 }; /* equal parts of the interval */

/* INFINITY where nothing is asked. */
typedef struct {
  double spacing[2];
  double steps[PP_TIME_WINDOWS];
  bool limits_steps;
} pp_finest;

/* Asks for nothing. */
void pp_finest_init(pp_finest *finest);
/* Lowers the spacings, and with `in_time` the steps, to suit what the probes found. False on a
 * halt. */
bool pp_resolve_features(pp_context *context, const pp_kinetics *kinetics, const pp_probes *probes,
                         bool in_time, pp_finest *finest);

/* The longest step from t. */
double pp_finest_step(const pp_finest *finest, const pp_problem *problem, double t);

#endif
