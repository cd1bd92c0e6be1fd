/* Settings, from flags and environment variables. */
#ifndef PREDPREY_CONFIG_H
#define PREDPREY_CONFIG_H

#include "api.h"

typedef struct {
  const char *host;
  int64_t port;
  bool address_given;       /* by a flag */
  const char *address_file; /* may be NULL */
  int64_t threads, workers, queue;
  api_limits limits;
  int64_t connections;
  int64_t idle_seconds;
  double grace_seconds, drain_seconds;
  const char *cors_origins;
  int64_t cache_seconds;
  bool access_log;
  pp_isa isa;
} server_config;

typedef enum {
  CONFIG_SERVE,
  CONFIG_PROBE, /* --health-check */
  CONFIG_DONE,  /* --help or --version was printed */
  CONFIG_INVALID
} config_result;

/* Prints its own errors. The texts in `config` point into argv and the environment. */
config_result config_read(int argc, char **argv, server_config *config);

#endif
