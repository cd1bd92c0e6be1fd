/* Turns a query, a form or a JSON object into the call's list of names and values. */
#ifndef PREDPREY_DECODE_H
#define PREDPREY_DECODE_H

#include "call.h"

/* False if the route cannot go on. Faults in single parameters leave it true. */
bool api_decode(api_call *call);

/* Adds a parameter. The texts are copied. */
void api_add_parameter(api_call *call, const char *name, const char *value, size_t length);

#endif
