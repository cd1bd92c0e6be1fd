/* What the routes that find equilibria have in common. */
#ifndef PREDPREY_EQUILIBRIUM_REPLY_H
#define PREDPREY_EQUILIBRIUM_REPLY_H

#include "output.h"

#include <predprey/phase_plane.h>

/* By pp_equilibrium_kind. */
extern const char *const API_EQUILIBRIUM_KINDS[];

/* By axis, and low or high. */
extern const char *const API_SIDES[2][2];

/* A side that is not given is NaN. */
void api_read_window(api_call *call, pp_window *window);
/* Rejects a window that is empty. False if the call has any fault. */
bool api_check_window(api_call *call, const pp_window *window);

void api_warn_not_isolated(api_call *call);
void api_warn_of_equilibria(api_call *call, const pp_equilibria *equilibria);
/* Starts the reply with the problem, the warnings, "equilibria" and "complete". */
cJSON *api_json_equilibria(api_call *call, pp_json *json, const pp_problem *problem,
                           const pp_equilibria *equilibria);

#endif
