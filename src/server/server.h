/* The state that all of the server's threads share. */
#ifndef PREDPREY_SERVER_H
#define PREDPREY_SERVER_H

#include "config.h"
#include "metrics.h"
#include "workers.h"

#include <time.h>

typedef struct {
  server_config config;
  api_service service;
  uint64_t build_tag; /* changes with anything that could change a reply to the same request */
  worker_pool workers;
  atomic_bool draining;
  atomic_bool aborting; /* the grace period is over */
  atomic_llong in_flight;
  atomic_int suspended; /* connections that are, or are about to be */
  atomic_llong memory;
  server_metrics metrics;
} server_state;

/* Serves until SIGTERM or SIGINT. Returns the exit status. */
int server_run(const server_config *config);

/* Seconds, on a clock that only goes forwards. */
static inline double server_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
