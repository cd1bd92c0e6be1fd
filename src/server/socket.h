/* Listening on, and connecting to, the configured address. Both print their own errors. */
#ifndef PREDPREY_SOCKET_H
#define PREDPREY_SOCKET_H

#include <stdbool.h>

enum { SOCKET_ADDRESS_SIZE = 128 };

/* A non-blocking listener, or -1. Writes the address that it got, as in a URL. */
int socket_listen(const char *host, int port, char *address);

/* Whether the server there answers /healthz with 200. It lets an image do without curl. */
bool socket_probe(const char *host, int port);

#endif
