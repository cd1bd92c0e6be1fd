/* What all the steps from a table to observations share: the model that the table is read for, and
 * where to report what is wrong with it. */
#ifndef PREDPREY_TABLE_READER_H
#define PREDPREY_TABLE_READER_H

#include <predprey/model.h>

#include "buffer.h"
#include "list.h"

/* Messages are sentences for the user, and belong to the context. */
typedef struct {
  void *data;
  /* `subject` is the choice that is at fault, such as "time", or "body" for the table itself. With
   * `past_limit` the input is well-formed, but too large. */
  void (*fault)(void *data, const char *subject, bool past_limit, const char *message);
  void (*warning)(void *data, const char *code, const char *message);
} pp_table_listener;

typedef struct {
  pp_context *context;
  const pp_model *model;
  pp_table_listener listener;
  size_t faults_found; /* a step compares it to learn whether it added any */
  /* What the user can choose from, as far as that has been found. */
  pp_list columns, labels;
} pp_table_reader;

void pp_reject(pp_table_reader *reader, const char *subject, const char *format, ...)
    PP_PRINTF(3, 4);
void pp_reject_size(pp_table_reader *reader, const char *subject, const char *format, ...)
    PP_PRINTF(3, 4);
void pp_warn(pp_table_reader *reader, const char *code, const char *format, ...) PP_PRINTF(3, 4);

/* Splits the choice `subject` at its commas. False after a fault or a halt. */
bool pp_split_choice(pp_table_reader *reader, const char *subject, const char *text, pp_list *list);

#endif
