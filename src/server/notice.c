#include "notice.h"

#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

/* The request's Origin is not known, so only a policy that is open to all can be stated. */
static void send_problem(const server_config *config, int socket, int status, const char *title,
                         const char *detail) {
  char body[256];
  char reply[640];
  const int body_length =
      snprintf(body, sizeof body,
               "{\"type\":\"about:blank\",\"title\":\"%s\",\"status\":%d,\"detail\":\"%s\"}\n",
               title, status, detail);
  const int length = snprintf(
      reply, sizeof reply,
      "HTTP/1.1 %d %s\r\nConnection: close\r\nContent-Type: application/problem+json\r\n"
      "Cache-Control: no-store\r\nRetry-After: 1\r\n%sContent-Length: %d\r\n\r\n%s",
      status, title,
      strcmp(config->cors_origins, "*") == 0
          ? "Access-Control-Allow-Origin: *\r\nAccess-Control-Expose-Headers: Retry-After\r\n"
          : "",
      body_length, body);
  send(socket, reply, (size_t)length, MSG_NOSIGNAL | MSG_DONTWAIT);
}

void notice_too_many_connections(const server_config *config, int socket) {
  send_problem(config, socket, 503, "Service Unavailable",
               "The service has as many connections as it can take. Try again shortly.");
}

void notice_too_slow(const server_config *config, int socket) {
  send_problem(config, socket, 408, "Request Timeout",
               "The request arrived too slowly. Send it again, at 1 KiB a second or more.");
}
