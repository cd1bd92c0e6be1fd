/* A call of /v1/spatial, and the parts that read and answer it. */
#ifndef PREDPREY_SPACE_H
#define PREDPREY_SPACE_H

#include "panels.h"

#include <predprey/spatial.h>

typedef struct {
  pp_problem problem;
  const char *formulas[PP_MAX_SPECIES]; /* of the starts that the request gives so; else NULL */
  pp_spatial_request request;
  api_output output;
  api_shown shown;
  pp_spatial_result result;
} api_space;

static inline const char *api_space_method(const api_space *space) {
  return space->request.steps ? "imex-euler" : "auto";
}

/* Once the problem, the region and the coordinates are read: gives each name in the formulas its
 * meaning. */
void api_space_resolve(api_call *call, api_space *space);
/* Whether a parameter of the problem stands for a coordinate. */
bool api_is_coordinate(const api_space *space, size_t parameter);

/* The 400 for a start that cannot be used. */
void api_space_refuse(api_call *call, const api_space *space);
/* The status and the warnings. */
void api_space_diagnose(api_call *call, const api_space *space);

void api_space_json(api_call *call, const api_space *space);
void api_space_csv(api_call *call, const api_space *space);
void api_space_svg(api_call *call, const api_space *space);

#endif
