/* A request's body as a table: a file, a part of a form, or JSON. */
#ifndef PREDPREY_TABLE_BODY_H
#define PREDPREY_TABLE_BODY_H

#include "problem.h"
#include "table.h"

/* Adds a multipart form's small fields to the parameters. Call it before reading any. */
void api_take_form_fields(api_call *call);
/* Reads the body and `decimal`. False after a fault or a halt. */
bool api_read_table(api_call *call, pp_table *table);

#endif
