/* One request, from its first line to the last byte of its reply. It is used by one thread at a
 * time: its connection's, or a worker while the connection is suspended. */
#ifndef PREDPREY_EXCHANGE_H
#define PREDPREY_EXCHANGE_H

#include "caching.h"
#include "server.h"

#include <microhttpd.h>

typedef struct {
  server_state *server;
  struct MHD_Connection *connection;
  const api_route *route;
  enum { AWAITING_HEADERS, RECEIVING, COMPUTED } stage;
  double started;

  api_request request;
  pp_context upload_context; /* apart from the call's, which is released if the call starts over */
  pp_buffer upload;
  size_t received;
  char etag[ETAG_SIZE]; /* empty when the reply cannot be cached */

  pp_context context;
  api_reply reply;
  char *text; /* the whole body, or the part of it that is being streamed */
  size_t text_size, text_sent;
  bool streams;
  size_t bytes; /* of body made so far */

  worker_job job;
  int socket;
  bool on_the_spot;  /* computing on the network thread */
  bool needs_worker; /* it proved too large for that */
  double deadline;
  _Atomic double next_poll; /* when to look again whether the client is still there */
  atomic_bool client_gone;
  atomic_llong memory;

  char target[]; /* the path, a NUL, and the query */
} exchange;

/* NULL when out of memory. */
exchange *exchange_new(server_state *server, struct MHD_Connection *connection, const char *target);
/* Counts and logs the request, and frees it. */
void exchange_finish(exchange *x, bool delivered);

const char *exchange_header(const exchange *x, const char *name);
/* The first refusal stands. Always returns false. */
bool exchange_refuse(exchange *x, api_refusal refusal);

/* Makes the reply on this thread, unless it is long work. Returns whether it did. */
bool exchange_try_here(exchange *x);
/* Suspends the connection until a worker has made the reply, or none has room. False, with the
 * reply made, if the server is stopping. */
bool exchange_hand_over(exchange *x);

#endif
