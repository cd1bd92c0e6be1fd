/* Text that grows, in a context's memory. When memory runs out the context halts and further
 * appends do nothing, so callers check once, at the end. */
#ifndef PREDPREY_BUFFER_H
#define PREDPREY_BUFFER_H

#include <predprey/context.h>

#include "text.h"

#include <stdarg.h>

typedef struct {
  pp_context *context;
  char *data; /* NUL-terminated once anything is appended */
  size_t length;
} pp_buffer;

void pp_append(pp_buffer *buffer, const char *text, size_t length);
void pp_append_text(pp_buffer *buffer, const char *text);
void pp_appendf(pp_buffer *buffer, const char *format, ...) PP_PRINTF(2, 3);
void pp_vappendf(pp_buffer *buffer, const char *format, va_list arguments) PP_PRINTF(2, 0);

/* Appends one item of a list, with the separator before it unless the buffer is empty. */
void pp_append_item(pp_buffer *list, const char *separator, const char *format, ...)
    PP_PRINTF(3, 4);

/* The text so far; never NULL. */
static inline const char *pp_buffer_text(const pp_buffer *buffer) {
  return buffer->data ? buffer->data : "";
}

/* Formats a text in the context's memory. Never NULL. */
const char *pp_format(pp_context *context, const char *format, ...) PP_PRINTF(2, 3);
const char *pp_vformat(pp_context *context, const char *format, va_list arguments) PP_PRINTF(2, 0);

/* A user's text, cut to a length that fits a message. */
const char *pp_excerpt(pp_context *context, const char *text);

#endif
