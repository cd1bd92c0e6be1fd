/* An exchange's life, and the limits on time and memory that its contexts ask it about. */
#include "exchange.h"

#include <stdlib.h>
#include <string.h>

enum {
  SPOT_WORK = 60000, /* about two milliseconds */
  SPOT_MEMORY = 2 << 20,
  SMALL_MEMORY = 256 << 10
};

bool exchange_refuse(exchange *x, api_refusal refusal) {
  api_refusal none = API_ADMITTED;
  atomic_compare_exchange_strong(&x->request.refusal, &none, refusal);
  return false;
}

static bool proceed(void *data, int64_t work) {
  exchange *x = data;
  if (x->on_the_spot) {
    x->needs_worker |= work > SPOT_WORK;
    return !x->needs_worker;
  }
  if (clock_now() > x->deadline) return exchange_refuse(x, API_OUT_OF_TIME);
  return (!x->server->aborting && !x->client_gone) || exchange_refuse(x, API_BUSY);
}

static bool reserve(void *data, ptrdiff_t bytes) {
  exchange *x = data;
  memory_budget *budget = &x->server->memory;
  const long long own = atomic_fetch_add(&x->memory, bytes) + bytes;
  if (bytes < 0) {
    memory_give(budget, -bytes);
    return true;
  }
  if (own > budget->ceiling[FOR_LARGE_REQUEST])
    exchange_refuse(x, API_TOO_MUCH_MEMORY);
  else if (x->on_the_spot && own > SPOT_MEMORY)
    x->needs_worker = true;
  else if (memory_take(budget, bytes, own > SMALL_MEMORY ? FOR_LARGE_REQUEST : FOR_SMALL_REQUEST))
    return true;
  else
    exchange_refuse(x, API_BUSY);
  x->memory -= bytes;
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
  const size_t length = strnlen(target, (size_t)server->config.limits.url_bytes);
  exchange *x = calloc(1, sizeof *x + length + 2);
  if (!x) return NULL;
  x->server = server;
  x->connection = connection;
  x->started = clock_now();
  memcpy(x->target, target, length);
  const size_t path_length = strcspn(x->target, "?");
  x->target[path_length] = '\0';
  x->request.method = "";
  x->request.path = x->target;
  x->request.query = x->target + path_length + 1;
  x->route = api_find_route(x->target);
  if (target[length]) exchange_refuse(x, API_URL_TOO_LONG);
  init_context(x, &x->context);
  init_context(x, &x->upload_context);
  server->in_flight++;
  return x;
}

void exchange_finish(exchange *x, bool delivered) {
  server_state *server = x->server;
  const double seconds = clock_now() - x->started;
  int status =
      delivered && x->reply.status && !x->client_gone ? x->reply.status : STATUS_CLIENT_GONE;
  if (x->too_slow) status = 408;
  metrics_record(&server->metrics, x->route, status, seconds, x->context.work);
  if (server->config.access_log)
    access_log_add(&server->log,
                   &(access_log_entry){&x->request, status, x->bytes, seconds, x->context.work});
  pp_context_release(&x->context);
  pp_context_release(&x->upload_context);
  free(x);
  server->in_flight--;
}

const char *exchange_header(const exchange *x, const char *name) {
  return MHD_lookup_connection_value(x->connection, MHD_HEADER_KIND, name);
}

bool exchange_is(const exchange *x, const char *method) {
  return strcmp(x->request.method, method) == 0;
}

/* The room follows what has arrived, so that announcing a large body takes nothing. */
static bool make_room(exchange *x) {
  if (x->received <= x->upload_room) return true;
  const size_t most =
      x->announced >= x->received ? x->announced : (size_t)x->server->config.limits.body_bytes;
  x->upload_room = 2 * x->received < most ? 2 * x->received : most;
  x->upload = pp_resize(&x->upload_context, x->upload, x->upload_room + 1, 1);
  return x->upload || exchange_refuse(x, API_BUSY);
}

void exchange_receive(exchange *x, const char *data, size_t size) {
  x->received += size;
  if (x->received > (size_t)x->server->config.limits.body_bytes)
    exchange_refuse(x, API_BODY_TOO_LARGE);
  const bool kept = x->request.refusal == API_ADMITTED && make_room(x);
  if (kept) {
    memcpy(x->upload + x->received - size, data, size);
    x->upload[x->received] = '\0';
  } else {
    pp_context_release(&x->upload_context);
  }
  x->request.body = kept ? x->upload : NULL;
  x->request.body_size = kept ? x->received : 0;
}

void exchange_start_over(exchange *x) {
  pp_context_release(&x->context);
  init_context(x, &x->context);
}
