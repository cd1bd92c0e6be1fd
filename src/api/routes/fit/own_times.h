/* A wide table whose species have columns of times of their own. */
#ifndef PREDPREY_OWN_TIMES_H
#define PREDPREY_OWN_TIMES_H

#include "sources.h"

/* Gives each observed species its column of times, and warns of those that none has. */
void api_assign_times(api_sheet *sheet, const char *given, api_sources *sources);

#endif
