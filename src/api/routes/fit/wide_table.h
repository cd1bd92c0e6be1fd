/* A table with a column for each species. */
#ifndef PREDPREY_WIDE_TABLE_H
#define PREDPREY_WIDE_TABLE_H

#include "sources.h"

/* How surely the request or the headers give the species columns of numbers. */
api_evidence api_weigh_wide(const api_sheet *sheet, const api_choices *choices);
/* Records a fault if it cannot tell. */
void api_find_wide_sources(api_sheet *sheet, const api_choices *choices, api_sources *sources);

#endif
