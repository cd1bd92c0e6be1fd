/* An exchange's life, and the limits on time and memory that its contexts ask it about. */
#include "exchange.h"

#include "buffer.h"

#include <stdlib.h>
#include <string.h>

enum {
  SPOT_WORK = 60000, /* about two milliseconds */
  SPOT_MEMORY = 2 << 20,
  SMALL_MEMORY = 256 << 10
};

/* On a busy machine a request gets only part of a CPU. It is given up after this many times its
 * limit on computing time, and some seconds more. */
#define MOST_DELAY 5
#define SPARE_SECONDS 2

/* What this thread's CPU clock would have read when the request that it works for began. */
static _Thread_local double cpu_origin;

bool exchange_refuse(exchange *x, api_refusal refusal) {
  api_refusal none = API_ADMITTED;
  atomic_compare_exchange_strong(&x->request.refusal, &none, refusal);
  return false;
}

void exchange_start_clock(exchange *x) {
  x->computing_since = clock_now();
  cpu_origin = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
}

static double computing_time(void) { return clock_seconds(CLOCK_THREAD_CPUTIME_ID) - cpu_origin; }

/* The CPU clock is slow to read, and cannot be ahead of the other. */
static bool has_time(exchange *x) {
  const double limit = x->server->config.limits.seconds;
  const double elapsed = clock_now() - x->computing_since;
  if (elapsed <= limit) return true;
  if (computing_time() > limit) return exchange_refuse(x, API_OUT_OF_TIME);
  return elapsed <= MOST_DELAY * limit + SPARE_SECONDS || exchange_refuse(x, API_MACHINE_BUSY);
}

static bool proceed(void *data, int64_t work) {
  exchange *x = data;
  if (x->on_the_spot) {
    x->needs_worker |= work > SPOT_WORK;
    return !x->needs_worker;
  }
  if (!has_time(x)) return false;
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

typedef struct {
  pp_task *task;
  void *argument;
  pthread_t owner;
  double owner_origin;
  clockid_t owner_clock;
} shared_tasks;

/* A borrowed worker counts on from the computing time that the request's own has reached. */
static void run_shared_task(void *data, size_t index) {
  const shared_tasks *shared = data;
  if (!pthread_equal(pthread_self(), shared->owner)) {
    const double used = clock_seconds(shared->owner_clock) - shared->owner_origin;
    cpu_origin = clock_seconds(CLOCK_THREAD_CPUTIME_ID) - used;
  }
  shared->task(shared->argument, index);
}

static void parallel(void *data, pp_task *task, void *argument, size_t count) {
  exchange *x = data;
  if (!x->on_the_spot) {
    shared_tasks shared = {task, argument, pthread_self(), .owner_origin = cpu_origin};
    pthread_getcpuclockid(shared.owner, &shared.owner_clock);
    workers_share(&x->server->workers, run_shared_task, &shared, count);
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
  if (strncasecmp(target, "http://", 7) == 0 || strncasecmp(target, "https://", 8) == 0) {
    const char *host = strstr(target, "//") + 2;
    target = host + strcspn(host, "/?");
  }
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
  init_context(x, &x->header_context);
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
  pp_context_release(&x->header_context);
  free(x);
  server->in_flight--;
}

const char *exchange_header(const exchange *x, const char *name) {
  return MHD_lookup_connection_value(x->connection, MHD_HEADER_KIND, name);
}

typedef struct {
  const char *name;
  const char *value; /* so far */
  pp_buffer joined;
} header_list;

static enum MHD_Result join_header(void *data, enum MHD_ValueKind kind, const char *name,
                                   const char *value) {
  (void)kind;
  header_list *list = data;
  if (!value || !pp_same_name(name, list->name)) return MHD_YES;
  if (list->value)
    pp_appendf(&list->joined, "%s, %s", list->joined.length ? "" : list->value, value);
  list->value = list->value ? pp_buffer_text(&list->joined) : value;
  return MHD_YES;
}

const char *exchange_list_header(exchange *x, const char *name) {
  header_list list = {name, NULL, {.context = &x->header_context}};
  MHD_get_connection_values(x->connection, MHD_HEADER_KIND, join_header, &list);
  return list.value;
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
