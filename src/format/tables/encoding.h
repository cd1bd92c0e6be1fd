/* A table's bytes as text. */
#ifndef PREDPREY_ENCODING_H
#define PREDPREY_ENCODING_H

#include "buffer.h"

/* A UTF-8 copy of UTF-8, UTF-16, Windows-1252, Shift-JIS or Mac Roman data. NULL on a halt, or if
 * it is not text. */
char *pp_decode_text(pp_context *context, const char *data, size_t size);

#endif
