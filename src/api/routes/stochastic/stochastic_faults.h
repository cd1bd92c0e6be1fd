/* What /v1/stochastic says when it cannot simulate, or when its result needs a word. */
#ifndef PREDPREY_STOCHASTIC_FAULTS_H
#define PREDPREY_STOCHASTIC_FAULTS_H

#include "stochastic_call.h"

void api_explain_flaw(api_call *call, const api_stochastic *stochastic,
                      const pp_stochastic_fault *fault);
/* Also sets the reply's status. */
void api_warn_of_random_runs(api_call *call, const api_stochastic *stochastic);

/* A reaction's rate as it was typed, or else written from its nodes. */
const char *api_rate_text(api_call *call, const pp_reactions *list, size_t index);

#endif
