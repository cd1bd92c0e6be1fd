/* A table with a row for each species and time. */
#ifndef PREDPREY_LONG_TABLE_H
#define PREDPREY_LONG_TABLE_H

#include "sources.h"

/* False, with nothing changed, if the request does not call the table long and it looks less so
 * than `wide`. Otherwise records a fault if it cannot tell what is where. */
bool api_find_long_sources(api_sheet *sheet, const api_choices *choices, api_evidence wide,
                           api_sources *sources);

#endif
