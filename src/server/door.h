/* Accepts connections on the main thread, deals them out to the network threads, and turns away
 * those past the limit. Accepting here makes that limit one for the whole server, and lets the port
 * close at a moment of our choosing. */
#ifndef PREDPREY_DOOR_H
#define PREDPREY_DOOR_H

#include "network.h"

enum { DOOR_MOST_WAITING = 512 };

typedef struct {
  int socket;
  double arrived;
  bool refused;
} door_visitor;

typedef struct {
  server_state *server;
  int listener; /* -1 once it is closed */
  network **networks;
  size_t network_count, next_network;
  long long limit; /* --max-connections, or less if memory or descriptors would not go round */
  door_visitor waiting[DOOR_MOST_WAITING]; /* past the limit, oldest first */
  size_t waiting_count, waiting_limit;
  double next_review;
  atomic_llong refused;
} door;

/* Takes over the listener, and starts the network threads. The door must be stopped even if this
 * fails. */
bool door_start(door *d, server_state *server, int listener);
void door_close_port(door *d);
void door_stop(door *d);

/* False when no connection was waiting. */
bool door_accept(door *d);
/* Sees to those past the limit. Returns whether there are any, and so it must be called again soon.
 */
bool door_review(door *d);

#endif
