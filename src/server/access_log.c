#include "access_log.h"

#include "clock.h"
#include "json.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RING_SIZE = 1 << 20, WAIT_MILLISECONDS = 100 };

#define LAST_SECONDS 1.0

/* Returns how many bytes are done with. A pipe that polls as writable takes PIPE_BUF of them
 * without blocking, and stopping at a line's end keeps other writers' lines apart from ours. */
static size_t write_some(access_log *log, const char *text, size_t size) {
  if (size > PIPE_BUF) {
    const char *end = memrchr(text, '\n', PIPE_BUF);
    size = end ? (size_t)(end + 1 - text) : PIPE_BUF;
  }
  struct pollfd output = {.fd = STDOUT_FILENO, .events = POLLOUT};
  if (poll(&output, 1, WAIT_MILLISECONDS) <= 0) return 0;
  const ssize_t written = write(STDOUT_FILENO, text, size);
  if (written >= 0) return (size_t)written;
  if (errno == EAGAIN || errno == EINTR) return 0;
  for (size_t k = 0; k < size; k++) log->dropped += text[k] == '\n';
  return size;
}

static void *write_lines(void *data) {
  access_log *log = data;
  double deadline = INFINITY;
  pthread_mutex_lock(&log->lock);
  while (!log->closing || (log->head != log->tail && clock_now() < deadline)) {
    if (log->closing && isinf(deadline)) deadline = clock_now() + LAST_SECONDS;
    const size_t at = log->head % RING_SIZE;
    const size_t size = log->tail - log->head;
    if (!size) {
      pthread_cond_wait(&log->wake, &log->lock);
      continue;
    }
    pthread_mutex_unlock(&log->lock);
    const size_t done =
        write_some(log, log->ring + at, size < RING_SIZE - at ? size : RING_SIZE - at);
    pthread_mutex_lock(&log->lock);
    log->head += done;
  }
  pthread_mutex_unlock(&log->lock);
  return NULL;
}

bool access_log_start(access_log *log) {
  *log = (access_log){.lock = PTHREAD_MUTEX_INITIALIZER,
                      .wake = PTHREAD_COND_INITIALIZER,
                      .ring = malloc(RING_SIZE)};
  if (log->ring && pthread_create(&log->thread, NULL, write_lines, log) == 0) return true;
  free(log->ring);
  log->ring = NULL;
  return false;
}

void access_log_stop(access_log *log) {
  if (!log->ring) return;
  pthread_mutex_lock(&log->lock);
  log->closing = true;
  pthread_cond_signal(&log->wake);
  pthread_mutex_unlock(&log->lock);
  /* A terminal or a file can block a write that polled as ready. */
  struct timespec latest;
  clock_gettime(CLOCK_REALTIME, &latest);
  latest.tv_sec += 2;
  if (pthread_timedjoin_np(log->thread, NULL, &latest) != 0) {
    pthread_cancel(log->thread);
    pthread_join(log->thread, NULL);
  }
  free(log->ring);
}

static bool enqueue(access_log *log, const char *line, size_t length) {
  pthread_mutex_lock(&log->lock);
  const bool room = length <= RING_SIZE - (log->tail - log->head);
  if (room) {
    const size_t at = log->tail % RING_SIZE;
    const size_t first = length < RING_SIZE - at ? length : RING_SIZE - at;
    memcpy(log->ring + at, line, first);
    memcpy(log->ring, line + first, length - first);
    log->tail += length;
    pthread_cond_signal(&log->wake);
  }
  pthread_mutex_unlock(&log->lock);
  return room;
}

static void write_time(pp_json *json, cJSON *root) {
  struct timespec now;
  struct tm utc;
  char text[48];
  clock_gettime(CLOCK_REALTIME, &now);
  const size_t length = strftime(text, sizeof text, "%FT%T", gmtime_r(&now.tv_sec, &utc));
  snprintf(text + length, sizeof text - length, ".%03dZ", (int)(now.tv_nsec / 1000000));
  pp_json_string(json, root, "time", text);
}

void access_log_add(access_log *log, const access_log_entry *entry) {
  pp_context context;
  pp_context_init(&context);
  pp_json json;
  cJSON *root = pp_json_start(&json, &context);
  write_time(&json, root);
  pp_json_string(&json, root, "method", entry->request->method);
  pp_json_string(&json, root, "path", entry->request->path);
  pp_json_string(&json, root, "query", entry->request->query);
  pp_json_number(&json, root, "status", entry->status);
  pp_json_number(&json, root, "bytes", (double)entry->bytes);
  pp_json_number(&json, root, "seconds", round(entry->seconds * 1e6) / 1e6);
  pp_json_number(&json, root, "evaluations", (double)entry->evaluations);
  pp_body body = {.context = &context};
  pp_json_finish(&json, &body);
  size_t length = 0;
  const char *line = pp_body_as_text(&body, &length);
  if (!line || !enqueue(log, line, length)) log->dropped++;
  pp_context_release(&context);
}
