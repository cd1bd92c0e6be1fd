/* The real binary, on a loopback port that it picks itself. */
#ifndef TESTS_SERVICE_H
#define TESTS_SERVICE_H

#include "harness.h"

#include <sys/types.h>

typedef struct {
  pid_t pid;
  int port;
  int log; /* the read end of its standard output and error */
} service;

/* `arguments` are separated by spaces; those of the form NAME=value go into its environment. The
 * process dies with the test. */
service service_start(const char *arguments);
/* Sends SIGTERM and asserts an exit status of 0, which under the sanitizers also means no leak.
 * Returns what it wrote after its first line. */
char *service_stop(service *server);
/* The same assertion, without the signal and without reading. */
void service_await_exit(service *server);

/* The sanitizers are slow, and this keeps the clock out of a test that is not about it. */
#define UNHURRIED "--max-seconds 170"

/* The server that get and post talk to. */
extern service current;
/* Starts `current` with default settings, but patient, before the program's tests, and stops it
 * after them. */
void use_shared_service(TCase *tests);

#endif
