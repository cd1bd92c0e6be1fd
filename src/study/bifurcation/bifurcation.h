/* Locates the folds, transcritical points and Hopf points on a curve of equilibria, by bisection
 * wherever it gains or loses an unstable mode. */
#ifndef PREDPREY_BIFURCATION_H
#define PREDPREY_BIFURCATION_H

#include "branch_tracer.h"

/* Adds the curve's bifurcations to the diagram, and makes them points of the curve. A change of
 * stability that it cannot explain leaves the diagram incomplete. The tracer must be on the curve's
 * face. */
void pp_locate_bifurcations(pp_branch_tracer *tracer, pp_curve *curve, pp_diagram *diagram);

#endif
