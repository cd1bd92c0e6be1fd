/* A table's cells as numbers. */
#ifndef PREDPREY_CELL_H
#define PREDPREY_CELL_H

#include "buffer.h"

enum { PP_LONGEST_NUMBER = 127 }; /* bytes, without the sign */

bool pp_cell_is_missing(const char *cell);
/* With this decimal mark. The other mark, a space or an apostrophe may group thousands. A number
 * outside the range of a double gives false, and a value that is not finite. */
bool pp_cell_number(const char *cell, char decimal, double *value);
int pp_days_in_year(int year);
/* YYYY-MM-DD or YYYY-MM, with a time of day or without, as a decimal year. */
bool pp_cell_date(const char *cell, double *year);
/* "9:30", "09:30:15" or "9:30 PM", as a fraction of a day. */
bool pp_cell_clock(const char *cell, double *day);

#endif
