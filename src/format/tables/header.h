/* Which of the records above a table's rows names its columns. */
#ifndef PREDPREY_HEADER_H
#define PREDPREY_HEADER_H

#include "shape.h"

typedef struct {
  size_t names, units; /* lines, or SIZE_MAX */
  size_t width, count; /* of the first row, as in pp_records */
  bool numbered;       /* its first cell is 1 */
  bool doubtful;       /* the column with no name may be the first or the last */
} pp_header;

/* The nearest record that could name the columns, passing over those of units. */
pp_header pp_find_header(pp_records *r, const pp_shape *shape);
/* Splits one of its lines. Returns the column of the first cell: R leaves that of the row names
 * unnamed. */
size_t pp_split_header(pp_records *r, const pp_header *header, size_t line, char separator);

#endif
