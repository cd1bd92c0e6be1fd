/* The statements of a text, as JSON. */
#ifndef PREDPREY_DESCRIPTION_H
#define PREDPREY_DESCRIPTION_H

#include "call.h"
#include "json.h"
#include "outline.h"

/* A terminated copy. */
const char *api_span_text(api_call *call, pp_span span);

/* The member "statements". A syntax tree is an array: its kind, and then its words and trees. */
void api_json_statements(api_call *call, pp_json *json, cJSON *parent, const pp_outline *outline);

#endif
