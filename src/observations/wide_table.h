/* Finds the species in a wide table, which has a column for each. */
#ifndef PREDPREY_WIDE_TABLE_H
#define PREDPREY_WIDE_TABLE_H

#include "sources.h"

/* How surely the user or the headers give the species columns of numbers. */
pp_layout_evidence pp_weigh_wide(const pp_table_view *view, const pp_table_choices *choices);
/* Reports a fault if it cannot tell. */
void pp_find_wide_sources(pp_table_view *view, const pp_table_choices *choices,
                          pp_table_sources *sources);

#endif
