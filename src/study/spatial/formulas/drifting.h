/* A function whose operand mixes place with time or a species, as exp(-(x - 2 t)^2) does, is
 * neither probed nor in the calendar. Bounds on it say how fine a grid and how short a step will
 * show it. */
#ifndef PREDPREY_DRIFTING_H
#define PREDPREY_DRIFTING_H

#include "kinetics.h"

enum { PP_SPELLS = 256 }; /* equal parts of the interval */

/* INFINITY where nothing is asked. */
typedef struct {
  double spacing[2];
  double steps[PP_SPELLS];
  bool limits_steps;
} pp_finest;

/* The species are taken at `typical`. False on a halt. */
bool pp_find_finest(pp_context *context, const pp_kinetics *kinetics, const double *typical,
                    pp_finest *finest);

/* The longest step from t. */
double pp_finest_step(const pp_finest *finest, const pp_problem *problem, double t);

#endif
