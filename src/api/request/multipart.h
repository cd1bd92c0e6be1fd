/* Splits a multipart/form-data body (RFC 7578) into its parts, without changing or copying it. */
#ifndef PREDPREY_MULTIPART_H
#define PREDPREY_MULTIPART_H

#include "call.h"

/* Fills in the call's parts. False after a fault or a halt. */
bool api_read_multipart(api_call *call);

#endif
