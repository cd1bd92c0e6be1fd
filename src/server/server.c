/* The main thread: it starts the others, accepts connections, and shuts everything down. */
#include "server.h"

#include "acceptor.h"
#include "caching.h"
#include "socket.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TICK_MILLISECONDS = 10 };

typedef struct {
  server_state server;
  acceptor acceptor;
} main_loop;

/* A byte a signal. Blocking the signals would not do: a library such as OpenBLAS starts threads
 * before main, and those would take them. */
static int signal_pipe[2];

static void on_signal(int number) {
  (void)number;
  const int error = errno;
  TEMP_FAILURE_RETRY(write(signal_pipe[1], "", 1));
  errno = error;
}

static bool catch_signals(void) {
  const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  signal(SIGPIPE, SIG_IGN);
  return pipe2(signal_pipe, O_NONBLOCK | O_CLOEXEC) == 0 &&
         sigaction(SIGTERM, &action, NULL) == 0 && sigaction(SIGINT, &action, NULL) == 0;
}

/* Waits for a connection or a signal. Returns whether a signal came. */
static bool tick(main_loop *loop, int milliseconds) {
  struct pollfd watched[] = {{.fd = signal_pipe[0], .events = POLLIN},
                             {.fd = loop->acceptor.listener, .events = POLLIN}};
  if (acceptor_review(&loop->acceptor) && milliseconds < 0) milliseconds = TICK_MILLISECONDS;
  poll(watched, PP_COUNT(watched), milliseconds);
  if (watched[1].revents) acceptor_accept(&loop->acceptor);
  return watched[0].revents && read(signal_pipe[0], &(char){0}, 1) > 0;
}

/* The port stays open while replies are in flight, so that /readyz can say "unready". A second
 * signal ends the wait. */
static void drain(main_loop *loop) {
  server_state *server = &loop->server;
  server->draining = true;
  const double earliest = clock_now() + server->config.drain_seconds;
  const double deadline = earliest + server->config.grace_seconds;
  while (clock_now() < deadline && (clock_now() < earliest || server->in_flight > 0))
    if (tick(loop, TICK_MILLISECONDS)) return;
  while (clock_now() < deadline && acceptor_accept(&loop->acceptor)) continue;
  acceptor_close_port(&loop->acceptor);
  /* A connection that was just accepted needs a moment to show as a request. */
  while (!tick(loop, 5 * TICK_MILLISECONDS) && clock_now() < deadline && server->in_flight > 0)
    continue;
}

static void stop(main_loop *loop) {
  server_state *server = &loop->server;
  server->aborting = true;
  /* Each job resumes its connection, and a daemon must not be stopped while one is suspended. */
  workers_stop(&server->workers);
  while (server->suspended > 0) poll(NULL, 0, 1);
  for (int k = 0; k < 10 && server->in_flight > 0; k++) poll(NULL, 0, TICK_MILLISECONDS);
  acceptor_stop(&loop->acceptor);
  access_log_stop(&server->log);
  memory_stop(&server->memory);
}

static void write_metrics(void *data, pp_buffer *out) {
  main_loop *loop = data;
  server_state *server = &loop->server;
  size_t queued = 0;
  size_t running = 0;
  workers_load(&server->workers, &queued, &running);
  const struct {
    const char *name, *help;
    long long value;
  } figures[] = {
      {"requests_in_flight", "Requests begun and not finished.", server->in_flight},
      {"queue_length", "Long requests waiting for a worker.", (long long)queued},
      {"workers_busy", "Workers running a request.", (long long)running},
      {"workers", "Workers in the pool.", server->config.workers},
      {"memory_bytes", "Memory held by connections and requests.", server->memory.used},
      {"memory_limit_bytes", "The most that they may hold.", server->config.limits.memory_bytes},
      {"connections", "Open connections.", server->connections},
      {"connections_limit", "The most that may be open.", loop->acceptor.limit},
      {"connections_refused_total", "Connections that got a 503 for being past the limit.",
       loop->acceptor.refused},
      {"access_log_dropped_total", "Lines of the access log that its reader did not take.",
       server->log.dropped},
  };
  metrics_write(&server->metrics, out);
  for (size_t k = 0; k < PP_COUNT(figures); k++)
    metrics_write_one(out, figures[k].name, figures[k].help, figures[k].value);
}

static void announce(const main_loop *loop, const socket_address *address) {
  const server_config *config = &loop->server.config;
  const bool v6 = strchr(address->host, ':');
  fprintf(stderr,
          "predprey " PREDPREY_VERSION " listening on http://%s%s%s:%d "
          "(threads %d, workers %d, connections %lld, memory %lld MiB, %s)\n",
          v6 ? "[" : "", address->host, v6 ? "]" : "", address->port, (int)config->threads,
          (int)config->workers, loop->acceptor.limit, (long long)config->limits.memory_bytes >> 20,
          pp_isa_name(config->isa));
}

int server_run(const server_config *config) {
  socket_address address = {0};
  const int listener = socket_listen(config->host, (int)config->port, &address);
  if (listener < 0) return EXIT_FAILURE;
  if (config->address_file) socket_write_address(config->address_file, &address);
  main_loop loop = {.server = {.config = *config, .build_tag = caching_build_tag(config)},
                    .acceptor.listener = listener};
  server_state *server = &loop.server;
  server->service = (api_service){config->limits, &server->draining, write_metrics, &loop};
  memory_start(&server->memory, config->limits.memory_bytes, config->threads + config->workers);
  const bool started =
      workers_start(&server->workers, (size_t)config->workers, (size_t)config->queue) &&
      (!config->access_log || access_log_start(&server->log)) &&
      acceptor_start(&loop.acceptor, server, listener) && catch_signals();
  if (started) {
    announce(&loop, &address);
    while (!tick(&loop, -1)) continue;
    drain(&loop);
  } else {
    perror("predprey: cannot start its threads");
  }
  stop(&loop);
  return started ? EXIT_SUCCESS : EXIT_FAILURE;
}
