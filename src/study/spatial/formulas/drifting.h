/* A function whose operand mixes place with time or a species, as exp(-(x - 2 t)^2) does, is
 * neither probed nor in the calendar. Bounds on it say how fine a grid and how short a step will
 * show it. */
#ifndef PREDPREY_DRIFTING_H
#define PREDPREY_DRIFTING_H

#include "kinetics.h"

/* Gives the longest spacing along x and y, and the longest step; INFINITY where nothing is asked.
 * The species are taken at `typical`. False on a halt. */
bool pp_find_finest(pp_context *context, const pp_kinetics *kinetics, const double *typical,
                    double *finest);

#endif
