/* Listening on, and connecting to, the configured address. Errors are printed here. */
#ifndef PREDPREY_SOCKET_H
#define PREDPREY_SOCKET_H

#include <stdbool.h>

typedef struct {
  char host[96]; /* numeric */
  int port;
} socket_address;

/* A non-blocking listener, or -1. Writes the address that it got. */
int socket_listen(const char *host, int port, socket_address *address);

/* A file with one line: the host, a space and the port. */
void socket_write_address(const char *path, const socket_address *address);
bool socket_read_address(const char *path, socket_address *address);

/* Whether the server there answers /healthz with 200. It lets an image do without curl. */
bool socket_probe(const char *host, int port);

#endif
