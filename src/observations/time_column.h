/* Which column holds a table's times. */
#ifndef PREDPREY_TIME_COLUMN_H
#define PREDPREY_TIME_COLUMN_H

#include "sources.h"

/* Sets `time` by the parameter, or else by header; to PP_NO_COLUMN if neither says. Days or dates
 * that are found by header have a column of clock times added to them. */
void pp_find_time(pp_table_view *view, const char *given, pp_table_sources *sources);
/* The first column of numbers that has no purpose and does not just count the rows. `wanted` more
 * are yet to be found for counts. */
size_t pp_guess_time(pp_table_view *view, size_t wanted);
/* Whether the second column gives the first one's times in another unit, or from another origin: it
 * is a straight line of them, and the two cover little of the same range. */
bool pp_restates(pp_table_view *view, size_t first, size_t second);
bool pp_same_values(pp_table_view *view, size_t first, size_t second);
/* By its header, or else by its row of units. */
pp_time_unit pp_column_time_unit(const pp_table_view *view, size_t column);

#endif
