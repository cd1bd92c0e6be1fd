/* A view of a table: its columns by name, and the rows that the user's conditions keep. */
#ifndef PREDPREY_TABLE_VIEW_H
#define PREDPREY_TABLE_VIEW_H

#include "names.h"
#include "table.h"
#include "table_reader.h"

#define PP_NO_COLUMN SIZE_MAX

typedef struct {
  pp_table_reader *reader;
  pp_table table;
  size_t *rows; /* those that `where` keeps */
  size_t row_count;
  bool used[PP_MAX_COLUMNS]; /* the column has a purpose */
} pp_table_view;

/* Its header, cut if it is very long, or else its number. */
const char *pp_column_name(const pp_table_view *view, size_t column);
/* As a message gives it: the line of the text, from 1. */
size_t pp_row_number(const pp_table_view *view, size_t row);
/* "'t', 'hare', 'lynx'", for a message. */
const char *pp_list_columns(const pp_table_view *view);
bool pp_column_is(const pp_table_view *view, size_t column, const char *name, pp_match match);
/* The first of the columns whose headers match best, or else whose units do; or PP_NO_COLUMN. */
size_t pp_find_named_column(const pp_table_view *view, const char *name);
/* By header or by number; or PP_NO_COLUMN. */
size_t pp_find_column(const pp_table_view *view, const char *text);
/* The same, reporting a fault for `parameter` if there is none. */
size_t pp_parse_column(const pp_table_view *view, const char *parameter, const char *text);
/* Whether the header has one of the words, which end in NULL. */
bool pp_header_has(const pp_table_view *view, size_t column, const char *const *words);
/* The column's numbers, by the rows of the table. NULL on a halt. */
const double *pp_column_values(pp_table_view *view, size_t column);

/* A spreadsheet with merged cells is saved with a value in the first of them, and blanks below.
 * False, with a fault for `parameter`, if the column looks like that. */
bool pp_check_unmerged(pp_table_view *view, const char *parameter, size_t column);

/* Keeps the rows that match `where`, which may be NULL. False after a fault or a halt. */
bool pp_keep_rows(pp_table_view *view, const char *where);

enum { PP_MAX_LEVELS = 1024, PP_NO_LEVEL = PP_MAX_LEVELS };

/* The levels of a column are the distinct texts of its kept rows, in the order in which they
 * appear. */
typedef struct {
  const char **names;
  size_t count;
  uint16_t *of_row; /* by kept row; PP_NO_LEVEL for an empty cell */
} pp_levels;

/* False on a halt, or if there are more than `most`, which is at most PP_MAX_LEVELS. */
bool pp_find_levels(pp_table_view *view, size_t column, size_t most, pp_levels *levels);
/* "'A', 'B'", for a message. */
const char *pp_list_levels(pp_table_reader *reader, const pp_levels *levels);

#endif
