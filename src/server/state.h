/* The state that all of the server's threads share. */
#ifndef PREDPREY_STATE_H
#define PREDPREY_STATE_H

#include "access_log.h"
#include "clock.h"
#include "config.h"
#include "memory.h"
#include "metrics.h"
#include "workers.h"

typedef struct {
  server_config config;
  api_service service;
  uint64_t build_tag; /* changes with anything that could change a reply to the same request */
  worker_pool workers;
  memory_budget memory;
  access_log log;
  server_metrics metrics;
  atomic_bool draining;
  atomic_bool aborting; /* the grace period is over */
  atomic_llong connections, in_flight;
  atomic_int suspended; /* connections that are, or are about to be */
} server_state;

#endif
