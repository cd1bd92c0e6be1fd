/* A call of /v1/stochastic, and its replies. */
#ifndef PREDPREY_STOCHASTIC_CALL_H
#define PREDPREY_STOCHASTIC_CALL_H

#include "panels.h"

#include <predprey/stochastic.h>

enum { API_LINEAR_SCALE, API_LOG_SCALE, API_FITTING_SCALE };

typedef struct {
  pp_problem problem;
  pp_ensemble_request request;
  api_output output;
  size_t scale;
  api_shown shown;
  bool transfers;
  pp_reactions reactions;
  pp_ensemble ensemble;
} api_stochastic;

void api_stochastic_json(api_call *call, const api_stochastic *stochastic);
void api_stochastic_csv(api_call *call, const api_stochastic *stochastic);
void api_stochastic_svg(api_call *call, const api_stochastic *stochastic);

#endif
