#include "response.h"

#include <stdio.h>
#include <string.h>

enum { LARGEST_WHOLE = 1 << 20, STREAM_BLOCK = 96 << 10 };

bool response_prepare(exchange *x) {
  pp_body *body = &x->reply.body;
  x->streams = false;
  x->text_size = x->text_sent = 0;
  if (!body->count) return true;
  const char *text = pp_body_as_text(body, &x->text_size);
  if (text) {
    memcpy(&x->text, &text, sizeof text); /* libmicrohttpd takes no const, but only reads */
    return true;
  }
  const size_t bound = pp_body_bound(body);
  x->text = pp_alloc(&x->context, bound > LARGEST_WHOLE ? STREAM_BLOCK : bound, 1);
  if (!x->text) return false;
  x->streams = bound > LARGEST_WHOLE;
  if (!x->streams) x->text_size = pp_body_read(body, x->text, bound);
  return true;
}

static ssize_t read_stream(void *data, uint64_t position, char *out, size_t room) {
  (void)position;
  exchange *x = data;
  if (x->text_sent == x->text_size) {
    x->text_size = pp_body_read(&x->reply.body, x->text, STREAM_BLOCK);
    x->text_sent = 0;
    x->bytes += x->text_size;
    if (!x->text_size) return MHD_CONTENT_READER_END_OF_STREAM;
  }
  const size_t size = x->text_size - x->text_sent < room ? x->text_size - x->text_sent : room;
  memcpy(out, x->text + x->text_sent, size);
  x->text_sent += size;
  return (ssize_t)size;
}

static struct MHD_Response *create(exchange *x) {
  static char out_of_memory[] =
      "{\"type\":\"about:blank\",\"title\":\"Service Unavailable\",\"status\":503,"
      "\"detail\":\"The service is out of memory. Try again shortly.\"}\n";
  if (x->streams)
    return MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream, x, NULL);
  if (x->reply.status >= 400 && !x->text_size) {
    x->reply.status = 503;
    x->text = out_of_memory;
    x->text_size = sizeof out_of_memory - 1;
  }
  x->bytes = x->text_size;
  return MHD_create_response_from_buffer(x->text_size, x->text, MHD_RESPMEM_PERSISTENT);
}

/* A response with a header missing is not sent at all. */
typedef struct {
  struct MHD_Response *response;
  bool complete;
} headers;

static void add(headers *h, const char *name, const char *value) {
  if (value && *value) h->complete &= MHD_add_response_header(h->response, name, value) == MHD_YES;
}

static bool is_listed(const char *list, const char *origin) {
  for (const char *at = list; origin && *(at += strspn(at, ", "));) {
    const size_t length = strcspn(at, ", ");
    const size_t without_slash = length - (at[length - 1] == '/');
    if (strlen(origin) == without_slash && strncasecmp(at, origin, without_slash) == 0) return true;
    at += length;
  }
  return false;
}

static void add_cors(const exchange *x, headers *h) {
  const char *allowed = x->server->config.cors_origins;
  const bool open = strcmp(allowed, "*") == 0;
  const char *origin = open ? allowed : exchange_header(x, "Origin");
  add(h, "Vary", open ? "Accept" : "Accept, Origin");
  if (!open && !is_listed(allowed, origin)) return;
  add(h, "Access-Control-Allow-Origin", origin);
  add(h, "Access-Control-Expose-Headers", "Predprey-Status, Predprey-Warnings, ETag, Retry-After");
  if (x->reply.status != 204) return;
  add(h, "Access-Control-Allow-Methods", api_allowed_methods(x->route));
  add(h, "Access-Control-Allow-Headers", "Accept, Content-Type, If-None-Match, Cache-Control, *");
  add(h, "Access-Control-Max-Age", "86400");
}

/* The explorer's files and the catalogue are revalidated, so that an upgrade never mixes them. */
static void add_caching(const exchange *x, headers *h) {
  if (!*x->etag || x->reply.status >= 400) {
    add(h, "Cache-Control", "no-store");
    return;
  }
  char lifetime[48];
  snprintf(lifetime, sizeof lifetime, "public, max-age=%lld",
           (long long)x->server->config.cache_seconds);
  add(h, "Cache-Control", x->route->any_model ? lifetime : "no-cache");
  add(h, "ETag", x->etag);
}

enum MHD_Result response_queue(exchange *x) {
  const api_reply *reply = &x->reply;
  headers h = {create(x), true};
  if (!h.response) return MHD_NO;
  add(&h, "Content-Type", reply->content_type);
  add(&h, "X-Content-Type-Options", "nosniff");
  add(&h, "Content-Security-Policy", reply->security_policy);
  add(&h, "Predprey-Status", reply->run_status);
  /* libmicrohttpd refuses an empty value. Clients trim a space to one. */
  if (reply->run_status) add(&h, "Predprey-Warnings", *reply->warnings ? reply->warnings : " ");
  if (reply->status == 204 || reply->status == 405) add(&h, "Allow", api_allowed_methods(x->route));
  if (reply->status == 503) add(&h, "Retry-After", "1");
  if (x->server->draining) add(&h, "Connection", "close");
  add_cors(x, &h);
  add_caching(x, &h);
  const enum MHD_Result result =
      h.complete ? MHD_queue_response(x->connection, (unsigned)reply->status, h.response) : MHD_NO;
  MHD_destroy_response(h.response);
  return result;
}
