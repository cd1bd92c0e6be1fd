#include "buffer.h"

#include <stdio.h>
#include <string.h>

static bool make_room(pp_buffer *buffer, size_t extra) {
  return buffer->context->halt != PP_HALT_MEMORY &&
         PP_GROW(buffer->context, buffer->data, buffer->length + extra + 1);
}

void pp_append(pp_buffer *buffer, const char *text, size_t length) {
  if (!make_room(buffer, length)) return;
  memcpy(buffer->data + buffer->length, text, length);
  buffer->length += length;
  buffer->data[buffer->length] = '\0';
}

void pp_append_text(pp_buffer *buffer, const char *text) { pp_append(buffer, text, strlen(text)); }

void pp_vappendf(pp_buffer *buffer, const char *format, va_list arguments) {
  char small[512];
  va_list again;
  va_copy(again, arguments);
  const int length = vsnprintf(small, sizeof small, format, arguments);
  if (length >= 0 && (size_t)length < sizeof small) {
    pp_append(buffer, small, (size_t)length);
  } else if (length > 0 && make_room(buffer, (size_t)length)) {
    vsnprintf(buffer->data + buffer->length, (size_t)length + 1, format, again);
    buffer->length += (size_t)length;
  }
  va_end(again);
}

void pp_appendf(pp_buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  pp_vappendf(buffer, format, arguments);
  va_end(arguments);
}

void pp_append_item(pp_buffer *list, const char *separator, const char *format, ...) {
  if (list->length) pp_append_text(list, separator);
  va_list arguments;
  va_start(arguments, format);
  pp_vappendf(list, format, arguments);
  va_end(arguments);
}

const char *pp_vformat(pp_context *context, const char *format, va_list arguments) {
  pp_buffer text = {.context = context};
  pp_vappendf(&text, format, arguments);
  return pp_buffer_text(&text);
}

const char *pp_format(pp_context *context, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *text = pp_vformat(context, format, arguments);
  va_end(arguments);
  return text;
}

const char *pp_excerpt(pp_context *context, const char *text) {
  enum { LONGEST = 64, SHORTEST = 56 };
  size_t length = strnlen(text, LONGEST);
  if (!text[length]) return text;
  /* The cut must not fall inside a character of UTF-8. */
  while (length > SHORTEST && (text[length] & 0xc0) == 0x80) length--;
  return pp_format(context, "%.*s...", (int)length, text);
}
