#include "socket.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

typedef bool socket_action(int socket, const struct addrinfo *address);

/* A socket for the first of the host's addresses on which the action succeeds, or -1. */
static int open_socket(const char *host, int port, int flags, socket_action *act,
                       const char *verb) {
  char service[16];
  snprintf(service, sizeof service, "%d", port);
  struct addrinfo *addresses = NULL;
  const int failure =
      getaddrinfo(host, service, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &addresses);
  if (failure) {
    fprintf(stderr, "predprey: cannot %s '%s': %s\n", verb, host, gai_strerror(failure));
    return -1;
  }
  int result = -1;
  int error = 0;
  for (const struct addrinfo *at = addresses; at && result < 0 && error != EADDRINUSE;
       at = at->ai_next) {
    result = socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC | flags, 0);
    if (result >= 0 && act(result, at)) break;
    error = errno;
    if (result >= 0) close(result);
    result = -1;
  }
  freeaddrinfo(addresses);
  if (result < 0 && error == EADDRINUSE)
    fprintf(stderr, "predprey: port %d on %s is already in use; choose another with --port\n", port,
            host);
  else if (result < 0)
    fprintf(stderr, "predprey: cannot %s %s port %d: %s\n", verb, host, port, strerror(error));
  return result;
}

static bool start_listening(int socket, const struct addrinfo *address) {
  /* Caps a connection's unsent data. Without a cap, a client that does not read holds megabytes of
   * the kernel's memory, which count against a container's limit. Connections inherit the option.
   */
  setsockopt(socket, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){256 << 10}, sizeof(int));
  return setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
         bind(socket, address->ai_addr, address->ai_addrlen) == 0 && listen(socket, SOMAXCONN) == 0;
}

int socket_listen(const char *host, int port, socket_address *address) {
  const int listener = open_socket(host, port, SOCK_NONBLOCK, start_listening, "listen on");
  if (listener < 0) return -1;
  struct sockaddr_storage bound = {0};
  socklen_t length = sizeof bound;
  char service[16] = "";
  getsockname(listener, (struct sockaddr *)&bound, &length);
  getnameinfo((struct sockaddr *)&bound, length, address->host, sizeof address->host, service,
              sizeof service, NI_NUMERICHOST | NI_NUMERICSERV);
  address->port = (int)strtol(service, NULL, 10);
  return listener;
}

void socket_write_address(const char *path, const socket_address *address) {
  FILE *file = fopen(path, "we");
  if (file) fprintf(file, "%s %d\n", address->host, address->port);
  if (!file || fclose(file) != 0)
    fprintf(stderr, "predprey: cannot write %s: %s\n", path, strerror(errno));
}

bool socket_read_address(const char *path, socket_address *address) {
  FILE *file = fopen(path, "re");
  if (!file) return false;
  char *space =
      fgets(address->host, sizeof address->host, file) ? strchr(address->host, ' ') : NULL;
  fclose(file);
  if (!space) return false;
  *space = '\0';
  address->port = (int)strtol(space + 1, NULL, 10);
  return true;
}

static bool start_connection(int socket, const struct addrinfo *address) {
  const struct timeval timeout = {.tv_sec = 3};
  return setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
         setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) == 0 &&
         connect(socket, address->ai_addr, address->ai_addrlen) == 0;
}

bool socket_probe(const char *host, int port) {
  static const char REQUEST[] =
      "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
  static const char HEALTHY[] = "HTTP/1.1 200";
  if (strcmp(host, "0.0.0.0") == 0) host = "127.0.0.1";
  if (strcmp(host, "::") == 0) host = "::1";
  const int connection = open_socket(host, port, 0, start_connection, "connect to");
  if (connection < 0) return false;
  char reply[1024];
  const bool healthy =
      send(connection, REQUEST, strlen(REQUEST), MSG_NOSIGNAL) > 0 &&
      recv(connection, reply, sizeof reply, MSG_WAITALL) >= (ssize_t)strlen(HEALTHY) &&
      memcmp(reply, HEALTHY, strlen(HEALTHY)) == 0;
  close(connection);
  if (!healthy)
    fprintf(stderr, "predprey: %s port %d did not answer /healthz with 200\n", host, port);
  return healthy;
}
