/* From a request's body to observations: the table, and which column is what. */
#ifndef PREDPREY_OBSERVATIONS_H
#define PREDPREY_OBSERVATIONS_H

#include "problem.h"
#include "table.h"

#include <predprey/fit.h>

#define API_NO_COLUMN SIZE_MAX

typedef struct {
  pp_table table;
  size_t column[1 + PP_MAX_SPECIES]; /* time, then each species */
  bool guessed;                      /* the species' columns were taken in the table's order */
  pp_observations data;
} api_observations;

/* Adds a multipart form's small fields to the parameters. Call it before reading any. */
void api_take_form_fields(api_call *call);
/* Reads the body, `decimal`, `time` and the species' names. False after a fault or a halt. */
bool api_read_observations(api_call *call, bool log_loss, api_observations *out);
/* Its header, cut if it is very long, or else its number. */
const char *api_column_name(api_call *call, const pp_table *table, size_t column);

#endif
