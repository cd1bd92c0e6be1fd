/* A reply's body: text, and arrays of doubles that become text only as the body is read. A long
 * reply is therefore never in memory as text. The body borrows everything that it is given. */
#ifndef PREDPREY_BODY_H
#define PREDPREY_BODY_H

#include "buffer.h"

typedef struct {
  const char *name;
  const double *values;      /* either numbers, */
  const char *const *labels; /* or short words that need no quoting */
} pp_column;

typedef enum {
  PP_TABLE_CSV, /* with a header; what is not finite is an empty cell */
  PP_TABLE_TXT  /* no header; each cell is two spaces and %24.16e */
} pp_table_style;

typedef struct {
  pp_context *context;
  struct pp_part *parts;
  size_t count;
  size_t part, item; /* how far it has been read */
} pp_body;

/* On running out of memory these halt the context. */
void pp_body_text(pp_body *body, const char *text, size_t length);
void pp_body_numbers(pp_body *body, const double *values, size_t count); /* comma-separated */
/* Comma-separated and in double quotes. Each is a short word that needs no escaping. */
void pp_body_words(pp_body *body, const char *const *words, size_t count);
void pp_body_table(pp_body *body, pp_table_style style, const pp_column *columns,
                   size_t column_count, size_t rows);

/* One cell of CSV. A spreadsheet would run one that begins like a formula, so that gets an
 * apostrophe. */
void pp_append_csv_text(pp_buffer *out, const char *text);

/* With this much room, one read returns everything. */
size_t pp_body_bound(const pp_body *body);
/* The body's text if it is a single piece of text, else NULL. */
const char *pp_body_as_text(const pp_body *body, size_t *length);

enum { PP_BODY_LEAST_READ = 8192 };

/* Writes the next bytes and returns how many: 0 at the end. `room` must be at least
 * PP_BODY_LEAST_READ, or the bound. */
size_t pp_body_read(pp_body *body, char *out, size_t room);

#endif
