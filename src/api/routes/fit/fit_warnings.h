/* What a caller should know before trusting a fit. */
#ifndef PREDPREY_FIT_WARNINGS_H
#define PREDPREY_FIT_WARNINGS_H

#include "fit_reply.h"

void api_warn_of_fit(api_call *call, const api_fit *fit);

#endif
