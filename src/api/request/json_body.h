/* A request's body as a cJSON tree whose numbers are read as a query's are. */
#ifndef PREDPREY_JSON_BODY_H
#define PREDPREY_JSON_BODY_H

#include "call.h"

typedef struct {
  /* A number outside the range of a double is not finite, and its `valuestring` is what was sent.
   */
  cJSON *root;
  char *text;
  size_t reserved;
} api_json_body;

/* The root is an object, or NULL after a fault or a halt. */
api_json_body api_parse_json_body(api_call *call);
/* Must follow a parse that gave a root. */
void api_free_json_body(api_call *call, api_json_body json);

#endif
