#ifndef PREDPREY_MULTIPART_H
#define PREDPREY_MULTIPART_H

#include "exchange.h"

/* If the body is a multipart form, lists its parts in the request, or refuses the request. */
void multipart_split(exchange *x);

#endif
