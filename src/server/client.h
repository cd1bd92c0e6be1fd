/* An open connection, as its network thread sees it: whether the peer is still there, and whether
 * it is fast enough to be worth what it holds. */
#ifndef PREDPREY_CLIENT_H
#define PREDPREY_CLIENT_H

#include "exchange.h"

typedef struct client {
  server_state *server;
  struct MHD_Connection *connection;
  int socket;
  exchange *exchange; /* NULL between requests */

  double progress_at; /* when it last got anywhere, */
  size_t progress;    /* and how much of a body it had sent by then */
  bool hurried;       /* its reply must be read without long pauses */
  bool cut_off;
  bool half_closed, probed, gone;

  struct client *previous, *next;
} client;

/* A request begins, or with NULL ends. */
void client_set_exchange(client *c, exchange *x);
/* The peer has closed its side, or has reset the connection. */
void client_on_hangup(client *c, bool reset);
/* Tells an exchange that is with the workers whether anyone still waits for it. */
void client_check_presence(client *c);
/* Enforces the deadlines. Call it several times a second. */
void client_review(client *c, double now);

/* For libmicrohttpd, which alone can tell whether a reply is being read. A second more than our own
 * patience, so that a stalled request gets its 408. */
static inline unsigned client_timeout(const server_config *config) {
  return (unsigned)config->idle_seconds + 1;
}

#endif
