/* Finds the species in a long table, which has a row for each species and time. */
#ifndef PREDPREY_LONG_TABLE_H
#define PREDPREY_LONG_TABLE_H

#include "sources.h"

/* False, with nothing changed, if the user does not call the table long and it looks less so
 * than `wide`. Otherwise reports a fault if it cannot tell what is where. */
bool pp_find_long_sources(pp_table_view *view, const pp_table_choices *choices,
                          pp_layout_evidence wide, pp_table_sources *sources);

#endif
