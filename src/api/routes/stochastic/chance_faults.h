/* What /v1/stochastic says when it cannot simulate, or when its result needs a word. */
#ifndef PREDPREY_CHANCE_FAULTS_H
#define PREDPREY_CHANCE_FAULTS_H

#include "stochastic_call.h"

void api_explain_flaw(api_call *call, const api_chance *chance, const pp_flaw *flaw);
/* Also sets the reply's status. */
void api_warn_of_chance(api_call *call, const api_chance *chance);

#endif
