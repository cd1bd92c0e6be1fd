/* Refinement: runs on ever finer grids with ever shorter steps, until two in a row agree. */
#ifndef PREDPREY_REFINE_H
#define PREDPREY_REFINE_H

#include "spatial_solution.h"

/* Fills in the result for the request's rtol. With a `subject`, it goes on only until it can tell
 * how wrong that is. False on a halt that leaves nothing to show. */
bool pp_refine(pp_spatial_workspace *workspace, const pp_spatial_solution *subject,
               pp_spatial_result *result);

#endif
