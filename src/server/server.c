/* The main thread: it starts the others, deals connections out to them, and shuts them down.
 *
 * Accepting here, instead of in libmicrohttpd, spreads connections evenly and lets the port close
 * at a moment of our choosing. */
#include "server.h"

#include "caching.h"
#include "http.h"
#include "socket.h"

#include <errno.h>
#include <malloc.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum { TICK_MILLISECONDS = 10 };

typedef struct {
  server_state server;
  int listener, signals;
  struct MHD_Daemon **daemons;
  size_t daemon_count, next_daemon;
} main_loop;

static void tune_process(void) {
#ifdef M_MMAP_THRESHOLD
  /* Fixed thresholds: a large reply's memory goes back to the system, a small one's is reused. */
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 4 << 20);
#endif
  struct rlimit files;
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

/* Before any thread starts, so that all inherit the mask. */
static int catch_signals(void) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGTERM);
  sigaddset(&set, SIGINT);
  signal(SIGPIPE, SIG_IGN);
  pthread_sigmask(SIG_BLOCK, &set, NULL);
  return signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
}

static bool start_threads(main_loop *loop) {
  const server_config *config = &loop->server.config;
  if (!workers_start(&loop->server.workers, (size_t)config->workers, (size_t)config->queue))
    return false;
  loop->daemons = calloc((size_t)config->threads, sizeof(struct MHD_Daemon *));
  while (loop->daemons && loop->daemon_count < (size_t)config->threads &&
         (loop->daemons[loop->daemon_count] = http_start(&loop->server)))
    loop->daemon_count++;
  return loop->daemon_count == (size_t)config->threads;
}

/* False when no connection was waiting. */
static bool accept_one(main_loop *loop) {
  struct sockaddr_storage peer;
  socklen_t length = sizeof peer;
  const int client =
      accept4(loop->listener, (struct sockaddr *)&peer, &length, SOCK_NONBLOCK | SOCK_CLOEXEC);
  if (client < 0) {
    /* Out of descriptors, the listener stays readable. Do not spin on it. */
    if (errno == EMFILE || errno == ENFILE) poll(NULL, 0, TICK_MILLISECONDS);
    return false;
  }
  /* On failure this closes the socket. */
  MHD_add_connection(loop->daemons[loop->next_daemon], client, (struct sockaddr *)&peer, length);
  if (++loop->next_daemon == loop->daemon_count) loop->next_daemon = 0;
  return true;
}

/* Waits for a connection or a signal. Returns whether a signal came. */
static bool tick(main_loop *loop, int milliseconds) {
  struct pollfd watched[] = {{.fd = loop->signals, .events = POLLIN},
                             {.fd = loop->listener, .events = POLLIN}};
  poll(watched, PP_COUNT(watched), milliseconds);
  if (watched[1].revents) accept_one(loop);
  struct signalfd_siginfo signal;
  return watched[0].revents && read(loop->signals, &signal, sizeof signal) > 0;
}

/* The port stays open while replies are in flight, so that /readyz can say "unready". A second
 * signal ends the wait. */
static void drain(main_loop *loop) {
  server_state *server = &loop->server;
  server->draining = true;
  const double earliest = server_now() + server->config.drain_seconds;
  const double deadline = earliest + server->config.grace_seconds;
  while (server_now() < deadline && (server_now() < earliest || server->in_flight > 0))
    if (tick(loop, TICK_MILLISECONDS)) return;
  while (server_now() < deadline && accept_one(loop)) continue;
  close(loop->listener);
  loop->listener = -1;
  /* A connection that was just accepted needs a moment to show as a request. */
  while (!tick(loop, 5 * TICK_MILLISECONDS) && server_now() < deadline && server->in_flight > 0)
    continue;
}

static void stop_threads(main_loop *loop) {
  loop->server.aborting = true;
  /* Each job resumes its connection, and a daemon must not be stopped while one is suspended. */
  workers_stop(&loop->server.workers);
  while (loop->server.suspended > 0) poll(NULL, 0, 1);
  for (int k = 0; k < 10 && loop->server.in_flight > 0; k++) poll(NULL, 0, TICK_MILLISECONDS);
  for (size_t k = 0; k < loop->daemon_count; k++) MHD_stop_daemon(loop->daemons[k]);
  free(loop->daemons);
}

int server_run(const server_config *config) {
  main_loop loop = {.server = {.config = *config, .build_tag = caching_build_tag(config)}};
  server_state *server = &loop.server;
  server->service = (api_service){config->limits, &server->draining, metrics_write, server};
  tune_process();
  char address[SOCKET_ADDRESS_SIZE];
  loop.listener = socket_listen(config->host, (int)config->port, address);
  if (loop.listener < 0) return EXIT_FAILURE;
  loop.signals = catch_signals();
  const bool started = start_threads(&loop) && loop.signals >= 0;
  if (started) {
    fprintf(stderr,
            "predprey " PREDPREY_VERSION " listening on http://%s (threads %d, workers %d, %s)\n",
            address, (int)config->threads, (int)config->workers, pp_isa_name(config->isa));
    while (!tick(&loop, -1)) continue;
    drain(&loop);
  } else {
    perror("predprey: cannot start its threads");
  }
  stop_threads(&loop);
  if (loop.listener >= 0) close(loop.listener);
  if (loop.signals >= 0) close(loop.signals);
  return started ? EXIT_SUCCESS : EXIT_FAILURE;
}
