/* Reads a table of numbers as people save them: any common encoding, separator and decimal mark. */
#ifndef PREDPREY_TABLE_H
#define PREDPREY_TABLE_H

#include "number.h"
#include "records.h"

#define PP_TOO_MANY_COLUMNS "The table has more than %d columns. Send only those needed."

typedef struct {
  const char *name;      /* NULL when there is no header */
  const char *unit;      /* its cell in a row of units under the header, or NULL */
  double *values;        /* once unpacked; NaN where a cell is empty, NA or not a number */
  size_t numbers, words; /* how many cells are numbers, and how many neither that nor missing */
  bool dates;            /* the numbers were dates, and are now decimal years */
  const char *fault;     /* in a table with no text behind it: what is wrong with the column */
} pp_table_column;

typedef struct {
  double value;
  uint32_t row, column;
} pp_table_number;

typedef struct {
  size_t count, first; /* rows, and the line of the first, from 1 */
} pp_left_out;

/* Everything belongs to the context. */
typedef struct {
  pp_table_column columns[PP_MAX_COLUMNS];
  size_t column_count, rows;
  size_t *lines;          /* of each row, from 1 */
  size_t skipped;         /* lines among the rows that hold text only */
  pp_left_out totals;     /* sums or statistics */
  pp_left_out commented;  /* rows that begin as a comment does */
  size_t guessed_unnamed; /* from 1, the column that was guessed to be the one with no name; or 0 */
  /* Only the numbers are kept, so that blank lines and short rows take no room in every column. */
  pp_table_number *numbers;
  size_t number_count;
  pp_records *records; /* the text, split again for a row's words; NULL if there is none */
  char separator, decimal;
  const char *wanted;
  pp_number_text shown; /* where there is none, the last cell asked for */
  pp_buffer error;
} pp_table;

/* `decimal` is '.', ',', or 0 to detect it. `wanted` names series to keep though they read "Total".
 * False on a halt, or with a sentence in `error`. */
bool pp_read_table(pp_context *context, const char *data, size_t size, char decimal,
                   const char *wanted, pp_table *table);
/* Gives the column its `values`, unless it has them. False on a halt. */
bool pp_table_unpack(pp_context *context, pp_table *table, size_t column);
/* A cell's text, until the next call. Those of one row are quick to get one after another. */
const char *pp_table_cell(pp_table *table, size_t row, size_t column);
/* Why a cell of an unpacked column could not be read, as a sentence with its place; or NULL. */
const char *pp_table_fault(pp_table *table, size_t row, size_t column);

#endif
