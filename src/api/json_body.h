/* A request's body as a cJSON tree whose numbers are read as a query's are. */
#ifndef PREDPREY_JSON_BODY_H
#define PREDPREY_JSON_BODY_H

#include "call.h"

/* Parses the body as one JSON object, which the caller deletes. NULL after a fault or a halt.
 * A number outside the range of a double is not finite, and its `valuestring` is what was sent. */
cJSON *api_parse_json_body(api_call *call);

#endif
