/* libmicrohttpd has a reader, but it takes the rest of the header as the boundary, calls finding no
 * part a success, and refuses an unquoted name. */
#include "multipart.h"

#include <string.h>
#include <strings.h>

enum { MAX_PARTS = 256 };

/* Bytes that are not terminated. `at` is NULL for what is absent. */
typedef struct {
  const char *at, *end;
} span;

static size_t length_of(span text) { return (size_t)(text.end - text.at); }

static bool is_one_of(char c, const char *set) { return c && strchr(set, c); }

static void pass(span *text, const char *set) {
  while (text->at < text->end && is_one_of(*text->at, set)) text->at++;
}

static span take_until(span *text, const char *set) {
  const char *start = text->at;
  while (text->at < text->end && !is_one_of(*text->at, set)) text->at++;
  return (span){start, text->at};
}

/* Passes the word, in any letter case, if it is next. */
static bool take_word(span *text, const char *word) {
  const size_t length = strlen(word);
  if (length_of(*text) < length || strncasecmp(text->at, word, length) != 0) return false;
  text->at += length;
  return true;
}

static span without_end(span text, const char *set) {
  while (text.end > text.at && is_one_of(text.end[-1], set)) text.end--;
  return text;
}

/* The line comes without its end, and without the blanks before that. */
static span take_line(span *text) {
  const char *feed = memchr(text->at, '\n', length_of(*text));
  const span line = {text->at, feed ? feed : text->end};
  text->at = feed ? feed + 1 : text->end;
  return without_end(line, " \t\r");
}

static span take_value(span *header) {
  pass(header, " \t");
  if (!take_word(header, "\"")) return without_end(take_until(header, ";"), " \t");
  const char *start = header->at;
  while (header->at < header->end && *header->at != '"')
    if (!take_word(header, "\\\"")) header->at++;
  const span value = {start, header->at};
  take_word(header, "\"");
  return value;
}

static span parameter_of(span header, const char *name) {
  while (header.at < header.end) {
    pass(&header, ";, \t");
    span key = take_until(&header, "=;, \t");
    pass(&header, " \t");
    if (!take_word(&header, "=")) continue;
    const span value = take_value(&header);
    if (take_word(&key, name) && !length_of(key)) return value;
  }
  return (span){0};
}

typedef enum { NO_DELIMITER, DELIMITER, LAST_DELIMITER } delimiter_kind;

/* Moves past the next delimiter's line. The line end before it is no part of `content`. */
static delimiter_kind take_content(api_call *call, span *body, span boundary, span *content) {
  const size_t length = length_of(boundary);
  content->at = body->at;
  while (body->at < body->end) {
    content->end = body->at;
    span line = take_line(body);
    if (!pp_spend(call->context, 1)) break;
    if (!take_word(&line, "--") || length_of(line) < length ||
        memcmp(line.at, boundary.at, length) != 0)
      continue;
    line.at += length;
    const bool last = take_word(&line, "--");
    if (!last && length_of(line)) continue;
    content->end -= length_of(*content) > 0;
    content->end -= length_of(*content) > 0 && content->end[-1] == '\r';
    return last ? LAST_DELIMITER : DELIMITER;
  }
  return NO_DELIMITER;
}

static const char *quoted(api_call *call, span text) {
  return api_excerpt(call, api_format(call, "%.*s", (int)length_of(text), text.at));
}

static bool read_parts(api_call *call, span type, span body, span field);

static bool read_part(api_call *call, span part, span field) {
  span name = field;
  span mixed = {0};
  bool is_file = false;
  for (span line; length_of(line = take_line(&part)) && pp_spend(call->context, 1);) {
    if (take_word(&line, "Content-Disposition:")) {
      if (!name.at) name = parameter_of(line, "name");
      is_file = parameter_of(line, "filename").at || parameter_of(line, "filename*").at;
    } else if (take_word(&line, "Content-Type:")) {
      pass(&line, " \t");
      if (take_word(&line, "multipart/mixed")) mixed = line;
    }
  }
  if (!name.at || memchr(name.at, '\0', length_of(name))) {
    api_reject(call, "body",
               "Part %zu of the multipart body has no name. Give it the header "
               "Content-Disposition: form-data; name=\"...\".",
               call->part_count + 1);
    return false;
  }
  /* Older clients wrap a field's files in a multipart body of their own (RFC 2388). */
  if (mixed.at && !field.at) return read_parts(call, mixed, part, name);
  if (call->part_count == MAX_PARTS) {
    api_fail(call, 422, "body", "The multipart body has more than %d parts. Send fewer.",
             MAX_PARTS);
    return false;
  }
  call->parts[call->part_count++] = (api_part){
      pp_copy_text(call->context, name.at, length_of(name)), is_file, part.at, length_of(part)};
  return call->context->halt == PP_RUNNING;
}

/* `field` names the part that holds these, if one does. */
static bool read_parts(api_call *call, span type, span body, span field) {
  span boundary = parameter_of(type, "boundary");
  if (!boundary.at || !length_of(boundary = without_end(boundary, " \t"))) {
    api_reject(call, "body",
               "The multipart Content-Type names no boundary. Add one, or leave the header to the "
               "client that writes the body.");
    return false;
  }
  span content;
  delimiter_kind found = take_content(call, &body, boundary, &content);
  if (found == NO_DELIMITER) {
    api_reject(call, "body",
               "The multipart body has no line '--%s'. Send the boundary that it uses in "
               "Content-Type.",
               quoted(call, boundary));
    return false;
  }
  while (found == DELIMITER && (found = take_content(call, &body, boundary, &content)))
    if (!read_part(call, content, field)) return false;
  if (found == NO_DELIMITER)
    api_reject(call, "body", "The multipart body is cut short. End it with the line '--%s--'.",
               quoted(call, boundary));
  return found == LAST_DELIMITER;
}

bool api_read_multipart(api_call *call) {
  const api_request *request = call->request;
  const span type = {request->content_type, strchr(request->content_type, '\0')};
  /* Some writers of text begin with a byte-order mark, which counts as a blank. */
  const span body = {pp_skip_blanks(request->body), request->body + request->body_size};
  call->parts = pp_alloc(call->context, MAX_PARTS, sizeof *call->parts);
  return call->parts && read_parts(call, type, body, (span){0});
}
