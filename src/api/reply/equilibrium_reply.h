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

/* The same as a box. x and y are the first two variables. A single one is the phase plane's y, and
 * x if y is open. */
void api_read_region(api_call *call, pp_state_box *region);

/* The member "region". */
void api_json_region(pp_json *json, cJSON *parent, const pp_model *model,
                     const pp_state_box *region);
void api_json_equilibrium_list(pp_json *json, cJSON *parent, const char *key, const pp_model *model,
                               const pp_equilibria *equilibria);

void api_warn_not_isolated(api_call *call);
void api_warn_of_equilibria(api_call *call, const pp_equilibria *equilibria);
/* Starts the reply with the problem, the warnings, "equilibria" and "complete". */
cJSON *api_json_equilibria(api_call *call, pp_json *json, const pp_problem *problem,
                           const pp_equilibria *equilibria);

#endif
