/* Tests of what a column is likely to be for, where the user has not said. */
#ifndef PREDPREY_COLUMN_ROLES_H
#define PREDPREY_COLUMN_ROLES_H

#include "sources.h"

/* How the kept rows' numbers go from each to the next. */
typedef struct {
  size_t steps;                /* from one number to the next */
  size_t level, falls, by_one; /* how many of those stay level, go down, and go up by 1 */
  bool whole;                  /* all numbers are */
  double first, last;
} pp_column_trend;

pp_column_trend pp_trend_of_column(pp_table_view *view, size_t column);
/* Whether they mostly rise, as times do, which may begin again with each run. */
bool pp_advances(pp_column_trend c);
/* Whether they are row numbers, of which a few may have been deleted. */
bool pp_counts_rows(pp_column_trend c);

/* Whether its header is one for the names or numbers of rows, runs or places. */
bool pp_header_names_runs(const pp_table_view *view, size_t column);
/* Whether it is one for a standard deviation or the like. */
bool pp_header_names_spread(const pp_table_view *view, size_t column);
/* Whether the kept rows' numbers only rise or only fall, with none repeated. */
bool pp_is_monotonic(pp_table_view *view, size_t column);
/* Whether it has no purpose yet, and numbers enough for one. */
bool pp_has_numbers(const pp_table_view *view, size_t column);
/* Whether few of its rows have a number. Such a column is not unpacked just to guess its purpose,
 * so that memory stays in proportion to the text. */
bool pp_is_sparse(const pp_table_view *view, size_t column);
/* Whether it is headed like one of times, and runs like one. */
bool pp_holds_times(pp_table_view *view, size_t column);
/* Whether it is the index that R or pandas writes first, in a table with columns to spare. */
bool pp_is_row_names(const pp_table_view *view, size_t column);
/* Lists the columns of numbers that have no purpose yet, and returns how many. With `strict`, it
 * leaves out those that look like row numbers, the numbers of experiments, or more times. */
size_t pp_spare_columns(pp_table_view *view, bool strict, size_t *spare);

#endif
