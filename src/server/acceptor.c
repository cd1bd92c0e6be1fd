#include "acceptor.h"

#include "notice.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

/* Seconds after arriving. A visitor is refused once it has spoken, since a client may not expect a
 * reply before that, and is then heard out: closing on unread bytes would destroy the reply. */
#define REVIEW_EVERY 0.02 /* also the time that a closing connection has to make room */
#define REFUSE_BY 1.0
#define CLOSE_BY 3.0

enum { FILES_A_THREAD = 6, OTHER_FILES = 16, MOST_DISCARDED = 8 << 20 };

static double raise_file_limit(void) {
  struct rlimit files = {1024, 1024};
  getrlimit(RLIMIT_NOFILE, &files);
  const struct rlimit raised = {files.rlim_max, files.rlim_max};
  return (double)(setrlimit(RLIMIT_NOFILE, &raised) == 0 ? files.rlim_max : files.rlim_cur);
}

static void set_limits(acceptor *d) {
  const server_config *config = &d->server->config;
  const double files =
      raise_file_limit() - (double)FILES_A_THREAD * (double)config->threads - (double)OTHER_FILES;
  const double half_of_memory = (double)d->server->memory.ceiling[FOR_SMALL_REQUEST] / 2;
  const double waiting = fmax(fmin(files / 8, ACCEPTOR_MOST_WAITING), 1);
  const double fitting =
      fmin(files - waiting, half_of_memory / (double)network_connection_bytes(config));
  d->waiting_limit = (size_t)waiting;
  d->limit = (long long)fmax(fmin((double)config->connections, fitting), 1);
}

bool acceptor_start(acceptor *d, server_state *server, int listener) {
  const size_t threads = (size_t)server->config.threads;
  *d = (acceptor){
      .server = server, .listener = listener, .networks = calloc(threads, sizeof(network *))};
  set_limits(d);
  while (d->networks && d->network_count < threads &&
         (d->networks[d->network_count] = network_start(server)))
    d->network_count++;
  return d->network_count == threads;
}

static bool admit(acceptor *d, int socket) {
  if (d->server->connections >= d->limit || !network_add(d->networks[d->next_network], socket))
    return false;
  if (++d->next_network == d->network_count) d->next_network = 0;
  return true;
}

static void refuse(acceptor *d, waiting_connection *visitor) {
  visitor->refused = true;
  d->refused++;
  notice_too_many_connections(&d->server->config, visitor->socket);
  shutdown(visitor->socket, SHUT_WR);
}

/* Drops what has arrived. Returns whether more may come. */
static bool discard_input(int socket) {
  const ssize_t size = recv(socket, NULL, MOST_DISCARDED, MSG_TRUNC);
  return size > 0 || (size < 0 && errno == EAGAIN);
}

/* Returns whether the visitor is still ours. */
static bool attend(acceptor *d, waiting_connection *visitor, double waited) {
  if (!visitor->refused) {
    if (admit(d, visitor->socket)) return false;
    if (waited < REVIEW_EVERY) return true;
    if (waited < REFUSE_BY && recv(visitor->socket, &(char){0}, 1, MSG_PEEK) < 0) return true;
    refuse(d, visitor);
  }
  if (discard_input(visitor->socket) && waited < CLOSE_BY) return true;
  close(visitor->socket);
  return false;
}

bool acceptor_accept(acceptor *d) {
  const int socket = accept4(d->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
  if (socket < 0) {
    /* Out of descriptors or memory, the listener stays readable. Do not spin on it. */
    if (errno != EAGAIN && errno != ECONNABORTED) poll(NULL, 0, 10);
    return false;
  }
  if (admit(d, socket)) return true;
  if (d->waiting_count == d->waiting_limit) {
    attend(d, &d->waiting[0], CLOSE_BY);
    memmove(d->waiting, d->waiting + 1, --d->waiting_count * sizeof *d->waiting);
  }
  d->waiting[d->waiting_count++] = (waiting_connection){.socket = socket, .arrived = clock_now()};
  return true;
}

bool acceptor_review(acceptor *d) {
  const double now = d->waiting_count ? clock_now() : 0;
  if (now < d->next_review) return d->waiting_count;
  d->next_review = now + REVIEW_EVERY;
  size_t kept = 0;
  for (waiting_connection *visitor = d->waiting; visitor < d->waiting + d->waiting_count; visitor++)
    if (attend(d, visitor, now - visitor->arrived)) d->waiting[kept++] = *visitor;
  d->waiting_count = kept;
  return kept;
}

void acceptor_close_port(acceptor *d) {
  if (d->listener >= 0) close(d->listener);
  d->listener = -1;
}

void acceptor_stop(acceptor *d) {
  acceptor_close_port(d);
  for (size_t k = 0; k < d->waiting_count; k++) attend(d, &d->waiting[k], CLOSE_BY);
  for (size_t k = 0; k < d->network_count; k++) network_stop(d->networks[k]);
  free(d->networks);
}
