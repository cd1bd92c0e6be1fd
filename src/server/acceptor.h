/* Accepts connections on the main thread, deals them out to the network threads, and turns away
 * those past the limit. Accepting here makes that limit one for the whole server, and lets the port
 * close at a moment of our choosing. */
#ifndef PREDPREY_ACCEPTOR_H
#define PREDPREY_ACCEPTOR_H

#include "network.h"

enum { ACCEPTOR_MOST_WAITING = 512 };

typedef struct {
  int socket;
  double arrived;
  bool refused;
} waiting_connection;

typedef struct {
  server_state *server;
  int listener; /* -1 once it is closed */
  network **networks;
  size_t network_count, next_network;
  long long limit; /* --max-connections, or less if memory or descriptors would not go round */
  waiting_connection waiting[ACCEPTOR_MOST_WAITING]; /* past the limit, oldest first */
  size_t waiting_count, waiting_limit;
  double next_review;
  atomic_llong refused;
} acceptor;

/* Takes over the listener, and starts the network threads. The acceptor must be stopped even if
 * this fails. */
bool acceptor_start(acceptor *d, server_state *server, int listener);
void acceptor_close_port(acceptor *d);
void acceptor_stop(acceptor *d);

/* False when no connection was waiting. */
bool acceptor_accept(acceptor *d);
/* Admits or refuses the connections that wait past the limit. Returns whether any still wait, so
 * that it must be called again soon. */
bool acceptor_review(acceptor *d);

#endif
