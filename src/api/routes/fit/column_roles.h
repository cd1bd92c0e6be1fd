/* What a column that the request does not name is likely to be for. */
#ifndef PREDPREY_COLUMN_ROLES_H
#define PREDPREY_COLUMN_ROLES_H

#include "sources.h"

/* How the kept rows' numbers go from each to the next. */
typedef struct {
  size_t steps, level, falls, by_one;
  bool whole;
  double first, last;
} api_course;

api_course api_course_of(api_sheet *sheet, size_t column);
/* As times do, which may begin again with each run. */
bool api_advances(api_course c);
/* Some rows may have been deleted. */
bool api_counts_rows(api_course c);

/* Whether its header is one for the names or numbers of rows, runs or places. */
bool api_header_names_runs(const api_sheet *sheet, size_t column);
/* Whether it is one for a standard deviation or the like. */
bool api_header_names_spread(const api_sheet *sheet, size_t column);
/* Whether the kept rows' numbers only rise or only fall, with none repeated. */
bool api_is_monotonic(api_sheet *sheet, size_t column);
/* Whether it has no purpose yet, and numbers enough for one. */
bool api_has_numbers(const api_sheet *sheet, size_t column);
/* Such a column is not unpacked for a guess, so that memory follows the size of the text. */
bool api_is_sparse(const api_sheet *sheet, size_t column);
/* Whether it is headed like one of times, and runs like one. */
bool api_holds_times(api_sheet *sheet, size_t column);
/* Whether it is the index that R or pandas writes first, in a table with columns to spare. */
bool api_is_row_names(const api_sheet *sheet, size_t column);
/* Lists the columns of numbers that have no purpose yet, and returns how many. With `strict`, it
 * leaves out those that look like row numbers, the numbers of experiments, or more times. */
size_t api_spare_columns(api_sheet *sheet, bool strict, size_t *spare);

#endif
