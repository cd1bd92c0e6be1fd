#include "compute.h"

#include "response.h"

#include <sys/eventfd.h>

enum { SPOT_BODY = 16 << 10 };

static void compute(exchange *x) {
  api_handle(&x->server->service, &x->request, &x->context, &x->reply);
  if (x->needs_worker || response_prepare(x) || x->needs_worker) return;
  exchange_refuse(x, API_BUSY);
  exchange_start_over(x);
  api_handle(&x->server->service, &x->request, &x->context, &x->reply);
  response_prepare(x);
}

bool compute_here(exchange *x) {
  if (x->request.body_size > SPOT_BODY && x->request.refusal == API_ADMITTED) return false;
  x->on_the_spot = true;
  compute(x);
  x->on_the_spot = false;
  if (!x->needs_worker) return true;
  x->needs_worker = false;
  exchange_start_over(x);
  return false;
}

static void run(void *data) {
  exchange *x = data;
  exchange_start_clock(x);
  pp_expect(&x->context, 0); /* refuses if the client has left, or the server is stopping */
  compute(x);
}

static void resume(void *data) {
  exchange *x = data;
  server_state *server = x->server; /* the exchange may be gone once it is resumed */
  const int doorbell = x->doorbell;
  MHD_resume_connection(x->connection);
  eventfd_write(doorbell, 1); /* the library wakes only a loop of its own */
  server->suspended--;
}

static void turn_down(exchange *x, api_refusal refusal) {
  exchange_refuse(x, refusal);
  compute(x);
}

bool compute_on_worker(exchange *x) {
  server_state *server = x->server;
  x->job = (worker_job){.run = run, .finish = resume, .data = x};
  x->queued_at = clock_now();
  /* Counted before the flag is read, so that the main thread sees one or we see the other. */
  server->suspended++;
  if (server->aborting) {
    server->suspended--;
    turn_down(x, API_BUSY);
    return false;
  }
  MHD_suspend_connection(x->connection);
  if (workers_submit(&server->workers, &x->job)) return true;
  turn_down(x, API_BUSY);
  resume(x);
  return true;
}

void compute_review(exchange *x, double now) {
  if (!x->client_gone && now - x->queued_at <= x->server->config.limits.seconds) return;
  if (!workers_withdraw(&x->server->workers, &x->job)) return;
  turn_down(x, API_WAITED_TOO_LONG);
  resume(x);
}
