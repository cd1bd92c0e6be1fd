/* Files that the build puts into the binary: the OpenAPI description and the pages. */
#ifndef PREDPREY_EMBEDDED_H
#define PREDPREY_EMBEDDED_H

#include "call.h"

typedef struct {
  const char *name;
  const unsigned char *data;
  size_t size;
} api_file;

/* Ends in an entry with no name. */
extern const api_file api_files[];

/* Makes the file the reply, or records a 404. */
void api_send_file(api_call *call, const char *name);

#endif
