/* A call of /v1/spatial, and the parts that read and answer it. */
#ifndef PREDPREY_SPATIAL_CALL_H
#define PREDPREY_SPATIAL_CALL_H

#include "panels.h"

#include <predprey/spatial.h>

typedef struct {
  pp_problem problem;
  const char *formulas[PP_MAX_SPECIES]; /* of the starts that the request gives so; else NULL */
  pp_spatial_request request;
  api_output output;
  api_shown shown;
  pp_spatial_result result;
} api_spatial;

static inline const char *api_spatial_method(const api_spatial *spatial) {
  return spatial->request.steps ? "imex-euler" : "auto";
}

/* Once the problem, the region and the coordinates are read: gives each name in the formulas its
 * meaning. */
void api_spatial_resolve(api_call *call, api_spatial *spatial);
/* Whether a parameter of the problem stands for a coordinate. */
bool api_is_coordinate(const api_spatial *spatial, size_t parameter);

/* The 400 for a start that cannot be used. */
void api_spatial_refuse(api_call *call, const api_spatial *spatial);
/* The status and the warnings. */
void api_spatial_diagnose(api_call *call, const api_spatial *spatial);

void api_spatial_json(api_call *call, const api_spatial *spatial);
void api_spatial_csv(api_call *call, const api_spatial *spatial);
void api_spatial_svg(api_call *call, const api_spatial *spatial);

#endif
