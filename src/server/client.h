/* An open connection, as its network thread sees it: whether the peer is still there, and whether
 * it is fast enough to be worth what it holds. */
#ifndef PREDPREY_CLIENT_H
#define PREDPREY_CLIENT_H

#include "exchange.h"

typedef struct client {
  server_state *server;
  struct MHD_Connection *connection;
  int socket, doorbell;
  exchange *exchange; /* NULL between requests */

  double progress_at; /* when it last got anywhere, */
  size_t progress;    /* and how far that was */
  bool cut_off;
  bool half_closed, gone;
  double probe_at; /* when to find out which of the two */

  struct client *previous, *next;
} client;

/* A request begins, or with NULL ends. */
void client_set_exchange(client *c, exchange *x);
/* The peer has closed its side, or has reset the connection. */
void client_on_hangup(client *c, bool reset);
/* Enforces the deadlines. Call it several times a second. */
void client_review(client *c, double now);

#endif
