/* Runs a call within its limits. Every request is first tried on the network thread with a small
 * allowance. One that outgrows it starts over on a worker, so no route has to predict its cost. */
#include "exchange.h"

#include "access_log.h"
#include "response.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum {
  SPOT_WORK = 60000, /* about two milliseconds */
  SPOT_MEMORY = 2 << 20,
  SPOT_BODY = 16 << 10,
  SMALL_MEMORY = 256 << 10 /* always granted, so that large requests cannot shut small ones out */
};

#define POLL_SECONDS 0.01

bool exchange_refuse(exchange *x, api_refusal refusal) {
  api_refusal none = API_ADMITTED;
  atomic_compare_exchange_strong(&x->request.refusal, &none, refusal);
  return false;
}

/* libmicrohttpd does not watch a suspended connection. */
static bool client_is_there(exchange *x, double now) {
  if (now < x->next_poll) return !x->client_gone;
  x->next_poll = now + POLL_SECONDS;
  struct pollfd watched = {.fd = x->socket, .events = POLLRDHUP};
  if (poll(&watched, 1, 0) > 0) x->client_gone = true;
  return !x->client_gone;
}

static bool proceed(void *data, int64_t work) {
  exchange *x = data;
  if (x->on_the_spot) {
    x->needs_worker |= work > SPOT_WORK;
    return !x->needs_worker;
  }
  const double now = server_now();
  if (now > x->deadline) return exchange_refuse(x, API_OUT_OF_TIME);
  return (!x->server->aborting && client_is_there(x, now)) || exchange_refuse(x, API_BUSY);
}

static bool reserve(void *data, ptrdiff_t bytes) {
  exchange *x = data;
  const long long limit = x->server->config.limits.memory_bytes;
  const long long own = atomic_fetch_add(&x->memory, bytes) + bytes;
  const long long all = atomic_fetch_add(&x->server->memory, bytes) + bytes;
  if (bytes < 0 || own <= SMALL_MEMORY) return true;
  if (own > limit)
    exchange_refuse(x, API_TOO_MUCH_MEMORY);
  else if (x->on_the_spot && own > SPOT_MEMORY)
    x->needs_worker = true;
  else if (all > limit)
    exchange_refuse(x, API_BUSY);
  else
    return true;
  x->memory -= bytes;
  x->server->memory -= bytes;
  return false;
}

static void parallel(void *data, pp_task *task, void *argument, size_t count) {
  exchange *x = data;
  if (!x->on_the_spot) {
    workers_share(&x->server->workers, task, argument, count);
    return;
  }
  for (size_t k = 0; k < count; k++) task(argument, k);
}

static void init_context(exchange *x, pp_context *context) {
  pp_context_init(context);
  context->isa = x->server->config.isa;
  context->host = (pp_host){x, proceed, reserve, parallel};
}

exchange *exchange_new(server_state *server, struct MHD_Connection *connection,
                       const char *target) {
  /* A request through a proxy may name the whole URL. */
  if (strncmp(target, "http://", 7) == 0) target += 7 + strcspn(target + 7, "/?");
  const size_t length = strlen(target);
  exchange *x = calloc(1, sizeof *x + length + 2);
  if (!x) return NULL;
  x->server = server;
  x->connection = connection;
  x->started = server_now();
  memcpy(x->target, target, length + 1);
  const size_t path_length = strcspn(target, "?");
  x->target[path_length] = '\0';
  x->request.method = "";
  x->request.path = x->target;
  x->request.query = x->target + path_length + 1;
  x->route = api_find_route(x->target);
  if (length > (size_t)server->config.limits.url_bytes) exchange_refuse(x, API_URL_TOO_LONG);
  init_context(x, &x->context);
  init_context(x, &x->upload_context);
  x->upload.context = &x->upload_context;
  server->in_flight++;
  return x;
}

void exchange_finish(exchange *x, bool delivered) {
  server_state *server = x->server;
  const double seconds = server_now() - x->started;
  const int status =
      delivered && x->reply.status && !x->client_gone ? x->reply.status : STATUS_CLIENT_GONE;
  metrics_record(&server->metrics, x->route, status, seconds, x->context.work);
  if (server->config.access_log) access_log_write(x, status, seconds);
  pp_context_release(&x->context);
  pp_context_release(&x->upload_context);
  free(x);
  server->in_flight--;
}

const char *exchange_header(const exchange *x, const char *name) {
  return MHD_lookup_connection_value(x->connection, MHD_HEADER_KIND, name);
}

static void start_over(exchange *x) {
  pp_context_release(&x->context);
  init_context(x, &x->context);
}

static void compute(exchange *x) {
  api_handle(&x->server->service, &x->request, &x->context, &x->reply);
  if (x->needs_worker || response_prepare(x) || x->needs_worker) return;
  exchange_refuse(x, API_BUSY);
  start_over(x);
  api_handle(&x->server->service, &x->request, &x->context, &x->reply);
  response_prepare(x);
}

bool exchange_try_here(exchange *x) {
  if (x->request.body_size > SPOT_BODY && x->request.refusal == API_ADMITTED) return false;
  x->on_the_spot = true;
  compute(x);
  x->on_the_spot = false;
  if (!x->needs_worker) return true;
  x->needs_worker = false;
  start_over(x);
  return false;
}

static void compute_on_worker(void *data) {
  exchange *x = data;
  x->deadline = server_now() + x->server->config.limits.seconds;
  proceed(x, 0); /* refuses if the client left while the request waited */
  compute(x);
}

static void resume(void *data) {
  exchange *x = data;
  server_state *server = x->server; /* the exchange may be gone once it is resumed */
  MHD_resume_connection(x->connection);
  server->suspended--;
}

bool exchange_hand_over(exchange *x) {
  x->socket = MHD_get_connection_info(x->connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
  x->job = (worker_job){.run = compute_on_worker, .finish = resume, .data = x};
  /* Counted before the flag is read, so that the main thread sees one or we see the other. */
  x->server->suspended++;
  const bool suspends = !x->server->aborting;
  if (suspends) MHD_suspend_connection(x->connection);
  if (suspends && workers_submit(&x->server->workers, &x->job)) return true;
  exchange_refuse(x, API_BUSY);
  compute(x);
  if (suspends)
    resume(x);
  else
    x->server->suspended--;
  return suspends;
}
