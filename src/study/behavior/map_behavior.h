/* Where the orbit of a map ends up. */
#ifndef PREDPREY_MAP_BEHAVIOR_H
#define PREDPREY_MAP_BEHAVIOR_H

#include <predprey/analysis.h>

/* As pp_find_behavior. */
bool pp_find_map_behavior(pp_context *context, const pp_problem *problem, pp_behavior *behavior);

#endif
