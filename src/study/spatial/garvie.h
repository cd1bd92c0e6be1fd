/* Marcus Garvie's scheme (Bulletin of Mathematical Biology 69, 2007; his Scheme 2) on the request's
 * points: (I - dt D L) new = old + dt rates(old), with second differences for L. */
#ifndef PREDPREY_GARVIE_H
#define PREDPREY_GARVIE_H

#include "spatial_solution.h"

/* The step at whose end a frame is taken. */
size_t pp_garvie_step_of(const pp_spatial_request *request, size_t frame);

/* False on a halt. */
bool pp_run_garvie(pp_spatial_workspace *workspace, pp_spatial_solution *solution);

#endif
