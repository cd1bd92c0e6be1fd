/* What /v1/analysis and /v1/phase-plane both say. */
#ifndef PREDPREY_EQUILIBRIUM_REPLY_H
#define PREDPREY_EQUILIBRIUM_REPLY_H

#include "output.h"

#include <predprey/analysis.h>

/* By pp_equilibrium_kind. */
extern const char *const API_EQUILIBRIUM_KINDS[];

void api_warn_of_equilibria(api_call *call, const pp_equilibria *equilibria);
/* Starts the reply with the problem, the warnings, "equilibria" and "complete". */
cJSON *api_json_equilibria(api_call *call, pp_json *json, const pp_problem *problem,
                           const pp_equilibria *equilibria);

#endif
