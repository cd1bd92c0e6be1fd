/* Borders that move with time, as that of abs(x - 2 t) < 1 does, cut the region into zones. */
#ifndef PREDPREY_MOVING_BORDERS_H
#define PREDPREY_MOVING_BORDERS_H

#include "kinetics.h"

/* About the width of the narrowest zone, as a share of the region's sides; INFINITY if there are no
 * such borders. `ranges` has an entry a node, with those of the species set. */
double pp_narrowest_zone(pp_context *context, const pp_kinetics *kinetics, pp_range *ranges);

#endif
