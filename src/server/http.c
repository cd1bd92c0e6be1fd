/* libmicrohttpd's callbacks: they receive a request and move its exchange along. */
#include "http.h"

#include "response.h"

#include <stdlib.h>
#include <string.h>

/* A client that is still sending would miss an early 413, so this much is read and dropped first.
 */
#define MOST_DISCARDED ((size_t)64 << 20)

/* This callback alone sees the URL as it was sent. We decode the query ourselves, so it is then cut
 * off: the library's own list of arguments could use up the connection's memory, and version 0.9.75
 * then never answers. The text lies in the library's writable read buffer. */
static void *on_request_line(void *server, const char *target, struct MHD_Connection *connection) {
  if (!target) return NULL;
  exchange *x = exchange_new(server, connection, target);
  char *query = strchr(target, '?');
  if (query) query[1] = '\0';
  return x;
}

static void on_completed(void *server, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode code) {
  (void)server, (void)connection;
  if (*state) exchange_finish(*state, code == MHD_REQUEST_TERMINATED_COMPLETED_OK);
  *state = NULL;
}

static bool is_not_modified(exchange *x) {
  const api_request *request = &x->request;
  const bool reads = strcmp(request->method, "GET") == 0 || strcmp(request->method, "HEAD") == 0;
  if (!reads || !x->route || x->route->uncachable || x->received) return false;
  caching_write_etag(x->server->build_tag, request, x->etag);
  return caching_matches(exchange_header(x, "If-None-Match"), x->etag);
}

static enum MHD_Result answer(exchange *x) {
  x->stage = COMPUTED;
  if (x->upload_context.halt != PP_RUNNING) exchange_refuse(x, API_BUSY);
  x->request.body = x->upload.data;
  x->request.body_size = x->upload.length;
  if (is_not_modified(x)) {
    x->reply.status = 304;
  } else if (!exchange_try_here(x) && exchange_hand_over(x)) {
    return MHD_YES;
  }
  return response_queue(x);
}

static enum MHD_Result on_headers(exchange *x, const char *method) {
  x->stage = RECEIVING;
  x->request.method = method;
  x->request.content_type = exchange_header(x, "Content-Type");
  x->request.accept = exchange_header(x, "Accept");
  const char *announced = exchange_header(x, "Content-Length");
  const size_t size = announced ? strtoull(announced, NULL, 10) : 0;
  if (size <= (size_t)x->server->config.limits.body_bytes) return MHD_YES;
  exchange_refuse(x, API_BODY_TOO_LARGE);
  return size > MOST_DISCARDED || exchange_header(x, "Expect") ? answer(x) : MHD_YES;
}

static enum MHD_Result on_upload(exchange *x, const char *data, size_t size) {
  const size_t limit = (size_t)x->server->config.limits.body_bytes;
  x->received += size;
  if (x->received > limit) exchange_refuse(x, API_BODY_TOO_LARGE);
  if (x->request.refusal == API_ADMITTED) pp_append(&x->upload, data, size);
  return x->received > limit + MOST_DISCARDED ? MHD_NO : MHD_YES;
}

static enum MHD_Result on_request(void *server, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *data,
                                  size_t *size, void **state) {
  (void)server, (void)connection, (void)path, (void)version;
  exchange *x = *state;
  const size_t received = *size;
  *size = 0;
  if (!x) return MHD_NO;
  switch (x->stage) {
  case AWAITING_HEADERS: return on_headers(x, method);
  case RECEIVING: return received ? on_upload(x, data, received) : answer(x);
  default: return response_queue(x);
  }
}

struct MHD_Daemon *http_start(server_state *server) {
  const server_config *config = &server->config;
  /* Holds the request line and headers. A URL past even this gets the library's own 414. */
  const size_t connection_memory = (size_t)config->limits.url_bytes + (112 << 10);
  const int64_t connections = (config->connections + config->threads - 1) / config->threads;
  return MHD_start_daemon(MHD_USE_EPOLL_INTERNAL_THREAD | MHD_USE_NO_LISTEN_SOCKET |
                              MHD_ALLOW_SUSPEND_RESUME | MHD_USE_ITC,
                          0, NULL, NULL, on_request, server,                             //
                          MHD_OPTION_URI_LOG_CALLBACK, on_request_line, server,          //
                          MHD_OPTION_NOTIFY_COMPLETED, on_completed, server,             //
                          MHD_OPTION_CONNECTION_MEMORY_LIMIT, connection_memory,         //
                          MHD_OPTION_CONNECTION_LIMIT, (unsigned)connections,            //
                          MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)config->idle_seconds, //
                          MHD_OPTION_END);
}
