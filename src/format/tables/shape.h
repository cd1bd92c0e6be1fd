/* Where a table's rows are in its text, and what separates their cells. */
#ifndef PREDPREY_SHAPE_H
#define PREDPREY_SHAPE_H

#include "records.h"

enum { PP_LINES_SAMPLED = 200 };

typedef struct {
  char separator;
  uint64_t numeric; /* the columns that hold numbers more often than words, a bit each */
  size_t first;     /* the line of the first row; line_count if there is none */
  size_t end;       /* where closing rows such as a total begin, or line_count */
} pp_shape;

pp_shape pp_find_shape(pp_records *r);
/* Where a sample that begins at `line` ends. Blank lines and comments do not use it up. */
size_t pp_sample_end(const pp_records *r, size_t line);
/* Splits the record, and says whether it has numbers enough to be a row of any table. */
bool pp_split_row(pp_records *r, size_t line, char separator);
/* Whether the last record split has a word such as "Total" where a number belongs. */
bool pp_is_subtotal(const pp_records *r, const pp_shape *shape);

#endif
