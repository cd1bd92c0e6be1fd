#include "multipart.h"

#include "decode.h"

#include <string.h>

enum { MAX_PARTS = 256, PARSER_BUFFER = 8192 };

typedef struct {
  api_part *parts;
  size_t count;
  pp_buffer data; /* of the last part */
} splitter;

static enum MHD_Result on_data(void *state, enum MHD_ValueKind kind, const char *name,
                               const char *filename, const char *content_type, const char *encoding,
                               const char *data, uint64_t offset, size_t size) {
  (void)kind, (void)content_type, (void)encoding;
  splitter *s = state;
  pp_context *context = s->data.context;
  if (!name) return MHD_NO;
  /* A part's first call can be empty and be followed by another at offset 0. */
  const bool continues =
      s->count && (offset || (!s->data.length && strcmp(name, s->parts[s->count - 1].name) == 0));
  if (!continues) {
    if (s->count == MAX_PARTS) return MHD_NO;
    s->parts[s->count++] =
        (api_part){.name = pp_copy_text(context, name, strlen(name)), .is_file = filename};
    s->data = (pp_buffer){.context = context};
  }
  pp_append(&s->data, size ? data : "", size);
  s->parts[s->count - 1].data = s->data.data;
  s->parts[s->count - 1].size = s->data.length;
  return context->halt == PP_RUNNING ? MHD_YES : MHD_NO;
}

void multipart_split(exchange *x) {
  api_request *request = &x->request;
  if (request->refusal != API_ADMITTED || !request->body_size ||
      !api_is_media_type(request->content_type, "multipart/form-data"))
    return;
  pp_context *context = &x->upload_context;
  splitter s = {.parts = pp_alloc(context, MAX_PARTS, sizeof *s.parts), .data.context = context};
  struct MHD_PostProcessor *parser =
      s.parts ? MHD_create_post_processor(x->connection, PARSER_BUFFER, on_data, &s) : NULL;
  const bool parsed =
      parser && MHD_post_process(parser, request->body, request->body_size) == MHD_YES;
  const bool complete = parser && MHD_destroy_post_processor(parser) == MHD_YES;
  if (context->halt != PP_RUNNING || !parsed || !complete)
    exchange_refuse(x, context->halt != PP_RUNNING ? API_BUSY : API_BAD_MULTIPART);
  request->parts = s.parts;
  request->part_count = s.count;
}
