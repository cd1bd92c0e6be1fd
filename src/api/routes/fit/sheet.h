/* A table as a request sees it: its columns by name, and the rows that are kept. */
#ifndef PREDPREY_SHEET_H
#define PREDPREY_SHEET_H

#include "names.h"
#include "problem.h"
#include "table.h"

#define API_NO_COLUMN SIZE_MAX

typedef struct {
  api_call *call;
  pp_table table;
  size_t *rows; /* those that `where` keeps */
  size_t row_count;
  bool used[PP_MAX_COLUMNS]; /* the column has a purpose */
} api_sheet;

/* Its header, cut if it is very long, or else its number. */
const char *api_column_name(const api_sheet *sheet, size_t column);
/* As a message gives it: the line of the text, from 1. */
size_t api_row_number(const api_sheet *sheet, size_t row);
/* "'t', 'hare', 'lynx'", for a message. */
const char *api_list_columns(const api_sheet *sheet);
bool api_header_is(const api_sheet *sheet, size_t column, const char *name, pp_match match);
/* The first of the columns whose headers match best, or else whose units do; or API_NO_COLUMN. */
size_t api_find_header(const api_sheet *sheet, const char *name);
/* By header or by number; or API_NO_COLUMN. */
size_t api_find_column(const api_sheet *sheet, const char *text);
/* The same, recording a fault for `parameter` if there is none. */
size_t api_parse_column(const api_sheet *sheet, const char *parameter, const char *text);
/* Whether the header has one of the words, which end in NULL. */
bool api_header_has(const api_sheet *sheet, size_t column, const char *const *words);
/* The column's numbers, by the rows of the table. NULL on a halt. */
const double *api_column_values(api_sheet *sheet, size_t column);

/* False, with a fault for `parameter`, if the column has a value only where the value changes. */
bool api_check_unmerged(api_sheet *sheet, const char *parameter, size_t column);

/* Keeps the rows that match `where`, which may be NULL. False after a fault or a halt. */
bool api_keep_rows(api_sheet *sheet, const char *where);

enum { API_MAX_LEVELS = 1024, API_NO_LEVEL = API_MAX_LEVELS };

/* The distinct texts of a column's kept rows, in the order in which they appear. */
typedef struct {
  const char **names;
  size_t count;
  uint16_t *of_row; /* by kept row; API_NO_LEVEL for an empty cell */
} api_levels;

/* False on a halt, or if there are more than `most`, which is at most API_MAX_LEVELS. */
bool api_find_levels(api_sheet *sheet, size_t column, size_t most, api_levels *levels);
/* "'A', 'B'", for a message. */
const char *api_list_levels(api_call *call, const api_levels *levels);

#endif
