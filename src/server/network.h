/* A thread that serves the connections given to it. */
#ifndef PREDPREY_NETWORK_H
#define PREDPREY_NETWORK_H

#include "state.h"

typedef struct network network;

/* NULL on failure. */
network *network_start(server_state *server);
/* Closes its connections, none of which may be suspended, and frees it. */
void network_stop(network *n);

/* What each connection takes from the memory budget. */
long long network_connection_bytes(const server_config *config);
/* Takes over the socket, unless the memory budget has no room for it. */
bool network_add(network *n, int socket);

#endif
