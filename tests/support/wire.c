#include "wire.h"

#include <arpa/inet.h>
#include <sys/resource.h>
#include <unistd.h>

int wire_open(const char *text) {
  struct rlimit files;
  getrlimit(RLIMIT_NOFILE, &files);
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
  const int client = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  setsockopt(client, SOL_SOCKET, SO_RCVBUF, &(int){16 << 10}, sizeof(int));
  struct sockaddr_in address = {
      AF_INET, htons((uint16_t)current.port), {htonl(INADDR_LOOPBACK)}, {0}};
  ck_assert_int_eq(connect(client, (struct sockaddr *)&address, sizeof address), 0);
  wire_send(client, text);
  return client;
}

bool wire_send(int socket, const char *text) {
  return send(socket, text, strlen(text), MSG_NOSIGNAL) == (ssize_t)strlen(text);
}

char *wire_request(const char *method, const char *target, const char *headers) {
  return text_of("%s %s HTTP/1.1\r\nHost: a\r\n%s\r\n", method, target, headers);
}

int wire_get(const char *target) {
  return wire_open(wire_request("GET", target, "Connection: close\r\n"));
}

reply wire_head(int socket) {
  char head[4096] = "";
  for (size_t k = 0; k < 4 || memcmp(head + k - 4, "\r\n\r\n", 4) != 0; k++)
    if (k + 1 == sizeof head || read(socket, head + k, 1) != 1) return (reply){0};
  ck_assert_msg(strncmp(head, "HTTP/1.1 ", 9) == 0, "not a status line: %s", head);
  if (strncmp(head + 9, "100", 3) == 0) return wire_head(socket);
  return (reply){.status = (int)strtol(head + 9, NULL, 10), .headers = text_of("%s", head)};
}

reply wire_next(int socket) {
  reply r = wire_head(socket);
  ck_assert_msg(r.status && header_of(&r, "Content-Length"), "no reply with a length");
  r.size = strtoul(header_of(&r, "Content-Length"), NULL, 10);
  r.body = keep(calloc(r.size + 1, 1));
  ck_assert_int_eq(recv(socket, r.body, r.size, MSG_WAITALL), r.size);
  if (r.status != 200) r.json = parse_json(r.body);
  return r;
}

reply wire_reply(int socket) {
  const reply r = wire_next(socket);
  close(socket);
  return r;
}

double metric(const char *name) {
  reply r = get("/metrics");
  while (r.status == 503) r = get("/metrics");
  const char *line = strstr(r.body, text_of("\npredprey_%s ", name));
  return line ? strtod(strchr(line, ' '), NULL) : 0;
}

void await_metric(const char *name, double value) {
  while (metric(name) != value) usleep(5000);
}

char *repeated(const char *text, size_t times) {
  char *all = keep(calloc(times * strlen(text) + 1, 1));
  for (char *end = all; times--;) end = stpcpy(end, text);
  return all;
}
