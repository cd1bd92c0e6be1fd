/* One request, from its first line to the last byte of its reply. It is used by one thread at a
 * time: its connection's, or a worker while the connection is suspended. */
#ifndef PREDPREY_EXCHANGE_H
#define PREDPREY_EXCHANGE_H

#include "caching.h"
#include "state.h"

#include <microhttpd.h>

typedef struct {
  server_state *server;
  struct MHD_Connection *connection;
  const api_route *route;
  /* The connection's thread keeps these two to itself. */
  enum { AWAITING_HEADERS, RECEIVING, COMPUTING, SENDING } stage;
  double queued_at;
  double started;

  api_request request;
  bool takes_interim;        /* replies, unlike HTTP/1.0 */
  pp_context upload_context; /* apart from the call's, which is released if the call starts over */
  pp_context header_context; /* holds headers that were joined */
  char *upload;
  size_t announced, received, upload_room;
  char etag[ETAG_SIZE]; /* empty when the reply cannot be cached */
  bool cached;          /* the client has the reply, if it is no error */

  pp_context context;
  api_reply reply;
  char *text; /* the whole body, or the part of it that is being streamed */
  size_t text_size, text_sent;
  bool streams;
  uint64_t length; /* of the body, or MHD_SIZE_UNKNOWN */
  size_t bytes;    /* of body sent so far */

  worker_job job;
  int doorbell;           /* an eventfd that wakes the connection's thread */
  bool on_the_spot;       /* computing on the network thread */
  bool needs_worker;      /* it proved too large for that */
  double computing_since; /* on a worker */
  bool too_slow;          /* in arriving */
  atomic_bool client_gone;
  atomic_llong memory;

  char target[]; /* the path, a NUL, and the query */
} exchange;

/* NULL when out of memory. */
exchange *exchange_new(server_state *server, struct MHD_Connection *connection, const char *target);
/* Counts and logs the request, and frees it. */
void exchange_finish(exchange *x, bool delivered);

const char *exchange_header(const exchange *x, const char *name);
/* A header whose value is a list may come in several lines. This joins them with commas. */
const char *exchange_list_header(exchange *x, const char *name);
bool exchange_is(const exchange *x, const char *method);
/* The first refusal stands. Always returns false. */
bool exchange_refuse(exchange *x, api_refusal refusal);

/* Adds to the body. That of a refused request is counted and dropped. */
void exchange_receive(exchange *x, const char *data, size_t size);
/* Starts the limit on computing time. Called by the worker that takes the request. */
void exchange_start_clock(exchange *x);
/* Forgets what was computed. */
void exchange_start_over(exchange *x);

#endif
