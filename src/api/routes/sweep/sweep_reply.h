/* A finished sweep, and its three formats. */
#ifndef PREDPREY_SWEEP_REPLY_H
#define PREDPREY_SWEEP_REPLY_H

#include "panels.h"

#include <predprey/sweep.h>

typedef struct {
  pp_problem problem; /* with NaN for what is varied */
  pp_sweep_request request;
  const char *axis_names[2];
  api_output output;
  pp_statistic first_wanted;
  bool stats_chosen;
  api_shown shown;
  pp_state_box given_region; /* NaN for the sides that the request leaves open */

  pp_sweep_result result;
  pp_diagram diagram; /* if none is drawn, it has only its region */
} api_sweep;

/* By pp_bifurcation_kind, ending in NULL. */
extern const char *const API_BIFURCATIONS[];
/* By pp_criticality; NULL where it is undecided. */
extern const char *const API_CRITICALITIES[];

void api_sweep_json(api_call *call, const api_sweep *sweep);
void api_sweep_csv(api_call *call, const api_sweep *sweep);
void api_sweep_svg(api_call *call, const api_sweep *sweep);

#endif
