/* Reads a table of numbers as people save them: any common encoding, separator and decimal mark. */
#ifndef PREDPREY_TABLE_H
#define PREDPREY_TABLE_H

#include "buffer.h"

enum { PP_MAX_COLUMNS = 64 };
#define PP_TOO_MANY_COLUMNS "The table has more than %d columns. Send only those needed."

typedef struct {
  const char *name;  /* NULL when there is no header */
  double *values;    /* once unpacked; NaN where a cell is empty, NA or not a number */
  size_t numbers;    /* how many are numbers */
  bool dates;        /* they were dates, and are now decimal years */
  const char *fault; /* the first cell that could not be read: its row, column and cause */
} pp_table_column;

typedef struct {
  double value;
  uint32_t row, column;
} pp_table_number;

/* Everything belongs to the context. */
typedef struct {
  pp_table_column columns[PP_MAX_COLUMNS];
  size_t column_count, rows;
  size_t *lines;  /* of each row, from 1 */
  size_t skipped; /* lines among the rows that hold text only */
  /* Only the numbers are kept, so that blank lines and short rows take no room in every column. */
  pp_table_number *numbers;
  size_t number_count;
  pp_buffer error;
} pp_table;

/* `decimal` is '.', ',', or 0 to detect it. False on a halt, or with a sentence in `error`. */
bool pp_read_table(pp_context *context, const char *data, size_t size, char decimal,
                   pp_table *table);
/* Gives the column its `values`, unless it has them. False on a halt. */
bool pp_table_unpack(pp_context *context, pp_table *table, size_t column);

#endif
