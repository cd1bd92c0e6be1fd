/* Runs the HTTP service. */
#ifndef PREDPREY_SERVER_H
#define PREDPREY_SERVER_H

#include "config.h"

/* Serves until SIGTERM or SIGINT. Returns the exit status. */
int server_run(const server_config *config);

#endif
