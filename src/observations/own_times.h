/* Finds the column of times for each species of a wide table, which may have several. */
#ifndef PREDPREY_OWN_TIMES_H
#define PREDPREY_OWN_TIMES_H

#include "sources.h"

/* Gives each observed species its column of times, and warns of those that none has. */
void pp_assign_times(pp_table_view *view, const char *given, pp_table_sources *sources);

#endif
