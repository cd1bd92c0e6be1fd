#include "response.h"

#include <stdio.h>
#include <string.h>

enum { LARGEST_WHOLE = 1 << 20, STREAM_BLOCK = 96 << 10 };

static bool is_headers_only(const exchange *x) {
  return exchange_is(x, "HEAD") || x->reply.status == 304;
}

/* A reply without its body still states the length. Version 0.9.75 would otherwise announce chunks,
 * and send the last of them. */
static bool measure_stream(exchange *x) {
  x->length = 0;
  for (size_t size = 0; (size = pp_body_read(&x->reply.body, x->text, STREAM_BLOCK));) {
    x->length += size;
    if (!pp_expect(&x->context, 0)) return false;
  }
  return true;
}

bool response_prepare(exchange *x) {
  pp_body *body = &x->reply.body;
  x->streams = false;
  x->length = x->text_size = x->text_sent = 0;
  if (x->cached && x->reply.status == 200) x->reply.status = 304;
  if (!body->count) return true;
  const char *text = pp_body_as_text(body, &x->text_size);
  const size_t bound = pp_body_bound(body);
  if (text) {
    memcpy(&x->text, &text, sizeof text); /* libmicrohttpd takes no const, but only reads */
  } else if (bound <= LARGEST_WHOLE) {
    if (!(x->text = pp_alloc(&x->context, bound, 1))) return false;
    x->text_size = pp_body_read(body, x->text, bound);
  } else {
    /* The library has a block of its own. */
    x->text = pp_alloc(&x->context, STREAM_BLOCK, 1);
    x->streams = x->text && pp_reserve(&x->context, STREAM_BLOCK);
    x->length = MHD_SIZE_UNKNOWN;
    return x->streams && (!is_headers_only(x) || measure_stream(x));
  }
  x->length = x->text_size;
  return true;
}

void response_skip(exchange *x) {
  x->reply = (api_reply){.status = 304};
  x->streams = true;
  x->length = MHD_SIZE_UNKNOWN;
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
  if (x->streams) {
    struct MHD_Response *response =
        MHD_create_response_from_callback(x->length, STREAM_BLOCK, read_stream, x, NULL);
    /* The library's one way to send neither a length nor chunks. It closes the connection. */
    if (response && is_headers_only(x) && x->length == MHD_SIZE_UNKNOWN)
      MHD_set_response_options(response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    return response;
  }
  if (x->reply.status >= 400 && !x->text_size) {
    x->reply.status = 503;
    x->text = out_of_memory;
    x->text_size = sizeof out_of_memory - 1;
  }
  x->bytes = is_headers_only(x) ? 0 : x->text_size;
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
  add(h, "Access-Control-Expose-Headers",
      "Predprey-Status, Predprey-Warnings, ETag, Retry-After, Content-Disposition");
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
  if (reply->status != 304) add(&h, "Content-Type", reply->content_type);
  add(&h, "Content-Disposition", reply->disposition);
  add(&h, "Location", reply->location);
  add(&h, "X-Content-Type-Options", "nosniff");
  add(&h, "Content-Security-Policy", reply->security_policy);
  add(&h, "Predprey-Status", reply->run_status);
  /* libmicrohttpd refuses an empty value. Clients trim a space to one. */
  if (reply->run_status) add(&h, "Predprey-Warnings", *reply->warnings ? reply->warnings : " ");
  if (reply->status == 204 || reply->status == 405) add(&h, "Allow", api_allowed_methods(x->route));
  if (x->request.refusal == API_COMPRESSED_BODY) add(&h, "Accept-Encoding", "identity");
  if (reply->status == 503) add(&h, "Retry-After", "1");
  if (x->server->draining) add(&h, "Connection", "close");
  add_cors(x, &h);
  add_caching(x, &h);
  const enum MHD_Result result =
      h.complete ? MHD_queue_response(x->connection, (unsigned)reply->status, h.response) : MHD_NO;
  MHD_destroy_response(h.response);
  return result;
}
