#ifndef PREDPREY_BIFURCATION_H
#define PREDPREY_BIFURCATION_H

#include "continuation.h"

/* Adds the curve's bifurcations to the diagram, and makes them stations. A change of stability
 * that is no bifurcation that it can locate leaves the diagram incomplete. The tracker's field must
 * be that of the curve's face. */
void pp_locate_bifurcations(pp_tracker *t, pp_curve *curve, pp_diagram *diagram);

#endif
