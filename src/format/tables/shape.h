/* Where a table's rows are in its text, and what separates their cells. */
#ifndef PREDPREY_SHAPE_H
#define PREDPREY_SHAPE_H

#include "records.h"

enum { PP_LINES_SAMPLED = 200 };

typedef struct {
  char separator;
  uint64_t numeric; /* the columns that hold numbers more often than words, a bit each */
  size_t first;     /* the line of the first row; line_count if there is none */
} pp_shape;

pp_shape pp_find_shape(pp_records *r);
/* Where a sample that begins at `line` ends. Blank lines and comments do not use it up. */
size_t pp_sample_end(const pp_records *r, size_t line);
/* Splits the record, and says whether it has numbers enough to be a row of any table. */
bool pp_split_row(pp_records *r, size_t line, char separator);
/* Splits the record, unless it is a comment, which has no cells of either kind. */
pp_cell_kinds pp_split_kinds(pp_records *r, size_t line, char separator);
/* Whether the last record split, a comment, has numbers where this table's rows have them. */
bool pp_is_like_row(const pp_records *r, const pp_shape *shape);
/* An early comment that would be a row of some table without its marker; or line_count. */
size_t pp_find_commented_row(pp_records *r);

#endif
