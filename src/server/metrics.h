/* Counters that any thread may update, and their text for Prometheus. */
#ifndef PREDPREY_METRICS_H
#define PREDPREY_METRICS_H

#include "api.h"

/* Not sent: it stands, as in nginx's logs, for a client that left before its reply was complete. */
enum { STATUS_CLIENT_GONE = 499 };

enum { METRICS_ROUTES = 32, METRICS_STATUSES = 14, METRICS_BUCKETS = 13 };

typedef struct {
  struct {
    atomic_llong by_status[METRICS_STATUSES];
    atomic_llong by_duration[METRICS_BUCKETS];
    atomic_llong nanoseconds;
  } routes[METRICS_ROUTES];
  atomic_llong evaluations;
} server_metrics;

/* `route` is NULL for a path that is not one. */
void metrics_record(server_metrics *metrics, const api_route *route, int status, double seconds,
                    int64_t evaluations);

void metrics_write(const server_metrics *metrics, pp_buffer *out);
/* A gauge, or a counter if the name ends in _total. */
void metrics_write_one(pp_buffer *out, const char *name, const char *help, long long value);

#endif
