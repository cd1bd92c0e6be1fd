/* What a column that the request does not name is likely to be for. */
#ifndef PREDPREY_COLUMN_ROLES_H
#define PREDPREY_COLUMN_ROLES_H

#include "sources.h"

/* Whether its header is one for the names or numbers of rows, runs or places. */
bool api_header_names_runs(const api_sheet *sheet, size_t column);
/* Whether it is one for a standard deviation or the like. */
bool api_header_names_spread(const api_sheet *sheet, size_t column);
/* Whether the kept rows' numbers only rise or only fall, with none repeated. */
bool api_is_monotonic(api_sheet *sheet, size_t column);
/* Lists the columns of numbers that have no purpose yet, and returns how many. With `strict`, it
 * leaves out those that look like row numbers, the numbers of experiments, or more times. */
size_t api_spare_columns(api_sheet *sheet, bool strict, size_t *spare);

/* By `time`, or else by header; API_NO_COLUMN if neither says. */
size_t api_named_time(api_sheet *sheet, const char *given);
/* The first column of numbers that has no purpose and does not just count the rows. */
size_t api_guess_time(api_sheet *sheet);
/* Gives each observed species of a wide table its column of times. */
void api_assign_times(api_sheet *sheet, const char *given, api_sources *sources);

#endif
