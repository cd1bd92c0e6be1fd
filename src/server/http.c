#include "http.h"

#include "client.h"
#include "compute.h"
#include "response.h"

#include <stdlib.h>
#include <string.h>

/* A client that is still sending would miss an early error, so this much is read and dropped first.
 */
#define MOST_DISCARDED ((size_t)64 << 20)

static client *client_of(struct MHD_Connection *connection) {
  return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

/* This callback alone sees the URL as it was sent. We decode the query ourselves, so it is then cut
 * off: the library's own list of arguments could use up the connection's memory, and version 0.9.75
 * then never answers. The text lies in the library's writable read buffer. */
void *http_on_request_line(void *unused, const char *target, struct MHD_Connection *connection) {
  (void)unused;
  client *c = client_of(connection);
  if (!target || !c) return NULL;
  client_set_exchange(c, exchange_new(c->server, connection, target));
  char *query = strchr(target, '?');
  if (query) query[1] = '\0';
  return c->exchange;
}

void http_on_completed(void *unused, struct MHD_Connection *connection, void **state,
                       enum MHD_RequestTerminationCode code) {
  (void)unused;
  if (!*state) return;
  exchange_finish(*state, code == MHD_REQUEST_TERMINATED_COMPLETED_OK);
  client_set_exchange(client_of(connection), NULL);
  *state = NULL;
}

/* Returns whether the client has named this very reply's tag. */
static bool read_condition(exchange *x) {
  const bool reads = exchange_is(x, "GET") || exchange_is(x, "HEAD");
  if (!reads || !x->route || x->route->uncachable || x->received) return false;
  caching_write_etag(x->server->build_tag, &x->request, x->etag);
  const char *condition = exchange_list_header(x, "If-None-Match");
  const bool named = caching_matches(condition, x->etag);
  x->cached = named || caching_matches_any(condition);
  return named;
}

static enum MHD_Result send_reply(exchange *x) {
  x->stage = SENDING;
  return response_queue(x);
}

static enum MHD_Result answer(exchange *x) {
  static const char GZIP_MAGIC[] = "\x1f\x8b";
  if (x->request.body && strncmp(x->request.body, GZIP_MAGIC, 2) == 0)
    exchange_refuse(x, API_COMPRESSED_BODY);
  const bool named = read_condition(x);
  if (compute_here(x)) return send_reply(x);
  if (named) {
    response_skip(x);
    return send_reply(x);
  }
  if (!compute_on_worker(x)) return send_reply(x);
  x->stage = COMPUTING;
  return MHD_YES;
}

/* Some clients put a character set into Content-Encoding, which does no harm. */
static bool names_compression(const char *codings) {
  static const char *const NAMES[] = {"gzip", "x-gzip",   "deflate",   "br",
                                      "zstd", "compress", "x-compress"};
  for (const char *at = codings; at && *(at += strspn(at, ", \t"));) {
    const size_t length = strcspn(at, ", \t");
    for (size_t k = 0; k < PP_COUNT(NAMES); k++)
      if (strlen(NAMES[k]) == length && strncasecmp(at, NAMES[k], length) == 0) return true;
    at += length;
  }
  return false;
}

static enum MHD_Result on_headers(exchange *x, const char *method, const char *version) {
  x->takes_interim = strcmp(version, MHD_HTTP_VERSION_1_0) != 0;
  x->stage = RECEIVING;
  x->request.method = method;
  x->request.content_type = exchange_header(x, "Content-Type");
  x->request.accept = exchange_list_header(x, "Accept");
  const char *length = exchange_header(x, "Content-Length");
  const char *transfer = exchange_header(x, "Transfer-Encoding");
  x->announced = length ? strtoull(length, NULL, 10) : 0;
  if (!x->announced && !transfer) return MHD_YES;
  /* The library would wait for such a body to end with the connection. */
  const bool unreadable = transfer && !pp_same_name(transfer, "chunked");
  if (unreadable || names_compression(exchange_list_header(x, "Content-Encoding")))
    exchange_refuse(x, API_COMPRESSED_BODY);
  if (x->announced > (size_t)x->server->config.limits.body_bytes)
    exchange_refuse(x, API_BODY_TOO_LARGE);
  if (x->request.refusal == API_ADMITTED) return MHD_YES;
  return unreadable || x->announced > MOST_DISCARDED || exchange_header(x, "Expect") ? answer(x)
                                                                                     : MHD_YES;
}

enum MHD_Result http_on_request(void *unused, struct MHD_Connection *connection, const char *path,
                                const char *method, const char *version, const char *data,
                                size_t *size, void **state) {
  (void)unused, (void)connection, (void)path;
  exchange *x = *state;
  const size_t received = *size;
  *size = 0;
  if (!x || x->too_slow || x->client_gone) return MHD_NO;
  if (x->stage == AWAITING_HEADERS) return on_headers(x, method, version);
  if (x->stage != RECEIVING) return send_reply(x);
  if (!received) return answer(x);
  exchange_receive(x, data, received);
  return x->received > (size_t)x->server->config.limits.body_bytes + MOST_DISCARDED ? MHD_NO
                                                                                    : MHD_YES;
}
