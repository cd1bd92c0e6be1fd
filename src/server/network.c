/* The loop around libmicrohttpd is our own. The library's sleeps when exactly 128 sockets are
 * ready, does not watch a suspended connection, and has no place for deadlines. */
#include "network.h"

#include "client.h"
#include "http.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
  BATCH = 64,
  REVIEW_MILLISECONDS = 100,
  HEADER_ROOM =
      48 << 10,         /* beyond the URL; a request past even this gets the library's own error */
  BOOKKEEPING = 4 << 10 /* a client, an exchange and the library's records */
};

struct network {
  server_state *server;
  struct MHD_Daemon *daemon;
  pthread_t thread;
  int events;      /* watches the library's own epoll, the two below, and each peer's hangup */
  int arrivals[2]; /* a pipe of sockets; its end stops the thread */
  int doorbell;
  client *clients;
  long long client_count;
  long long counted; /* connections that the server's totals have as this thread's */
};

/* The library keeps all of a connection's pool resident, and the exchange has a copy of the URL. */
long long network_connection_bytes(const server_config *config) {
  return 2 * config->limits.url_bytes + HEADER_ROOM + BOOKKEEPING;
}

static bool watch(const network *n, int file, uint32_t events, void *owner) {
  return epoll_ctl(n->events, EPOLL_CTL_ADD, file, &(struct epoll_event){events, {owner}}) == 0;
}

static client *open_client(network *n, struct MHD_Connection *connection) {
  client *c = malloc(sizeof *c);
  if (!c) return NULL;
  *c = (client){
      .server = n->server,
      .connection = connection,
      .socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
      .doorbell = n->doorbell,
      .progress_at = clock_now(),
      .next = n->clients};
  if (c->next) c->next->previous = c;
  n->clients = c;
  n->client_count++;
  watch(n, c->socket, EPOLLRDHUP | EPOLLET, c);
  return c;
}

/* Closing the socket, which comes next, ends the watch on it. */
static void close_client(network *n, client *c) {
  if (c->exchange) exchange_finish(c->exchange, false);
  if (c->previous)
    c->previous->next = c->next;
  else
    n->clients = c->next;
  if (c->next) c->next->previous = c->previous;
  n->client_count--;
  free(c);
}

static void on_connection(void *n, struct MHD_Connection *connection, void **context,
                          enum MHD_ConnectionNotificationCode code) {
  if (code == MHD_CONNECTION_NOTIFY_STARTED)
    *context = open_client(n, connection);
  else if (*context)
    close_client(n, *context);
}

/* False when the pipe has been closed. */
static bool take_arrivals(network *n) {
  static const struct sockaddr_in PEER = {.sin_family =
                                              AF_INET}; /* nothing asks for the real one */
  int sockets[BATCH];
  const ssize_t size = read(n->arrivals[0], sockets, sizeof sockets);
  for (ssize_t k = 0; k < size / (ssize_t)sizeof *sockets; k++) {
    n->counted++;
    /* On failure this closes the socket. */
    MHD_add_connection(n->daemon, sockets[k], (const struct sockaddr *)&PEER, sizeof PEER);
  }
  return size != 0;
}

/* Whatever the library does not hold after a run is closed, whether or not it told us. */
static void count_departures(network *n) {
  const long long departed = n->counted - n->client_count;
  if (!departed) return;
  n->counted = n->client_count;
  memory_give(&n->server->memory, departed * network_connection_bytes(&n->server->config));
  n->server->connections -= departed;
}

static int wait_milliseconds(const network *n) {
  MHD_UNSIGNED_LONG_LONG wanted = 0;
  if (MHD_get_timeout(n->daemon, &wanted) == MHD_YES && wanted < REVIEW_MILLISECONDS)
    return (int)wanted;
  return n->clients ? REVIEW_MILLISECONDS : -1;
}

static void *serve(void *data) {
  network *n = data;
  double next_review = 0;
  for (bool open = true; open;) {
    struct epoll_event events[BATCH];
    const int count = epoll_wait(n->events, events, BATCH, wait_milliseconds(n));
    for (int k = 0; k < count; k++) {
      const struct epoll_event *event = &events[k];
      if (event->data.ptr == n)
        open = take_arrivals(n);
      else if (event->data.ptr)
        client_on_hangup(event->data.ptr, event->events & (EPOLLERR | EPOLLHUP));
    }
    MHD_run(n->daemon);
    count_departures(n);
    const double now = clock_now();
    if (now < next_review) continue;
    next_review = now + (double)REVIEW_MILLISECONDS / 1000.0;
    for (client *c = n->clients; c; c = c->next) client_review(c, now);
  }
  return NULL;
}

/* We count connections ourselves: versions up to 0.9.77 keep a mutex when their own limit is met.
 */
static struct MHD_Daemon *start_daemon(network *n) {
  const server_config *config = &n->server->config;
  const size_t pool = (size_t)config->limits.url_bytes + HEADER_ROOM;
  return MHD_start_daemon(MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME, 0,
                          NULL, NULL, http_on_request, NULL,                       //
                          MHD_OPTION_NOTIFY_CONNECTION, on_connection, n,          //
                          MHD_OPTION_URI_LOG_CALLBACK, http_on_request_line, NULL, //
                          MHD_OPTION_NOTIFY_COMPLETED, http_on_completed, NULL,    //
                          MHD_OPTION_CONNECTION_MEMORY_LIMIT, pool,                //
                          MHD_OPTION_CONNECTION_LIMIT, (unsigned)INT_MAX,          //
                          MHD_OPTION_END);
}

static void destroy(network *n) {
  if (n->daemon) MHD_stop_daemon(n->daemon);
  close(n->events);
  close(n->doorbell);
  close(n->arrivals[0]);
  free(n);
}

network *network_start(server_state *server) {
  network *n = malloc(sizeof *n);
  if (!n) return NULL;
  *n = (network){.server = server,
                 .events = epoll_create1(EPOLL_CLOEXEC),
                 .arrivals = {-1, -1},
                 .doorbell = eventfd(0, EFD_CLOEXEC)};
  if (pipe2(n->arrivals, O_CLOEXEC) == 0 && (n->daemon = start_daemon(n)) &&
      watch(n, n->arrivals[0], EPOLLIN, n) && watch(n, n->doorbell, EPOLLIN | EPOLLET, NULL) &&
      watch(n, MHD_get_daemon_info(n->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, EPOLLIN, NULL) &&
      pthread_create(&n->thread, NULL, serve, n) == 0)
    return n;
  close(n->arrivals[1]);
  destroy(n);
  return NULL;
}

void network_stop(network *n) {
  close(n->arrivals[1]);
  pthread_join(n->thread, NULL);
  destroy(n);
}

bool network_add(network *n, int socket) {
  server_state *server = n->server;
  if (!memory_take(&server->memory, network_connection_bytes(&server->config), FOR_CONNECTION))
    return false;
  server->connections++;
  TEMP_FAILURE_RETRY(write(n->arrivals[1], &socket, sizeof socket));
  return true;
}
