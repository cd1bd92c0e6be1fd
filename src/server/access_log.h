/* One line of JSON a request, on standard output. A thread of its own does the writing, so a reader
 * that falls behind costs lines and never time. */
#ifndef PREDPREY_ACCESS_LOG_H
#define PREDPREY_ACCESS_LOG_H

#include "api.h"

#include <pthread.h>

typedef struct {
  pthread_mutex_t lock;
  pthread_cond_t wake;
  pthread_t thread;
  char *ring;        /* NULL unless started */
  size_t head, tail; /* bytes ever written out, and ever added */
  bool closing;
  atomic_llong dropped; /* lines */
} access_log;

typedef struct {
  const api_request *request;
  int status;
  size_t bytes;
  double seconds;
  int64_t evaluations;
} access_log_entry;

bool access_log_start(access_log *log);
/* Writes what is left, unless that takes over a second. Does nothing to a log never started. */
void access_log_stop(access_log *log);
/* Thread-safe. */
void access_log_add(access_log *log, const access_log_entry *entry);

#endif
