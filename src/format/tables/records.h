/* A table's text as records of cells. libcsv finds where each ends, and splits and unquotes it. */
#ifndef PREDPREY_RECORDS_H
#define PREDPREY_RECORDS_H

#include "buffer.h"

enum { PP_MAX_COLUMNS = 64 };

typedef struct {
  pp_context *context;
  char **lines; /* and then where the text ends */
  size_t line_count;
  size_t digit_runs; /* in the whole text, so no fewer than its numbers */

  /* The last record split. */
  char separator;
  size_t line, next; /* where it begins, and where the one after it does */
  char *cells[PP_MAX_COLUMNS];
  size_t count, width;    /* the cells, and those up to the last that is not empty */
  char *room, *free_room; /* their text */
} pp_records;

/* Takes over the text. False on a halt. */
bool pp_records_init(pp_records *r, pp_context *context, char *text);
/* Splits the record that begins on this line; of a comment, what follows its marker. A line break
 * inside quotes becomes a space. */
void pp_records_split(pp_records *r, size_t line, char separator);
bool pp_records_comment(const pp_records *r, size_t line);

/* What the last record's cells hold, a bit each. Missing values are neither. */
typedef struct {
  uint64_t numbers, words;
} pp_cell_kinds;

pp_cell_kinds pp_records_kinds(const pp_records *r);

#endif
