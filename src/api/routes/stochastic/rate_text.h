/* A reaction's rate in the syntax of typed equations. */
#ifndef PREDPREY_RATE_TEXT_H
#define PREDPREY_RATE_TEXT_H

#include "call.h"

#include <predprey/stochastic.h>

/* As it was typed, or else written from its nodes. A very long one ends in "...". */
const char *api_rate_text(api_call *call, const pp_reactions *list, size_t index);

#endif
