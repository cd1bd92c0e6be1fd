#include "metrics.h"

#include "number.h"

#include <math.h>
#include <string.h>

static const int STATUSES[METRICS_STATUSES] = {
    200, 204, 304, 308, 400, 404, 405, 408, 413, 414, 415, 422, STATUS_CLIENT_GONE, 503};
static const double BOUNDS[METRICS_BUCKETS] = {
    0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, INFINITY};

/* The slot of the list's final NULL counts the unknown paths, which keeps the labels few. */
static size_t slot_of(const api_route *route) {
  size_t slot = 0;
  while (api_routes[slot] != route) slot++;
  return slot;
}

static const char *label_of(size_t slot) {
  return api_routes[slot] ? api_routes[slot]->path : "other";
}

void metrics_record(server_metrics *metrics, const api_route *route, int status, double seconds,
                    int64_t evaluations) {
  const size_t slot = slot_of(route);
  size_t code = 0;
  while (code + 1 < METRICS_STATUSES && STATUSES[code] != status) code++;
  size_t bucket = 0;
  while (seconds > BOUNDS[bucket]) bucket++;
  metrics->routes[slot].by_status[code]++;
  metrics->routes[slot].by_duration[bucket]++;
  metrics->routes[slot].nanoseconds += (long long)(seconds * 1e9);
  metrics->evaluations += evaluations;
}

static void describe(pp_buffer *out, const char *name, const char *type, const char *help) {
  pp_appendf(out, "# HELP predprey_%s %s\n# TYPE predprey_%s %s\n", name, help, name, type);
}

void metrics_write_one(pp_buffer *out, const char *name, const char *help, long long value) {
  describe(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
  pp_appendf(out, "predprey_%s %lld\n", name, value);
}

static void write_histogram(const server_metrics *metrics, size_t slot, pp_buffer *out) {
  const char *name = "predprey_request_duration_seconds";
  long long total = 0;
  for (size_t bucket = 0; bucket < METRICS_BUCKETS; bucket++) {
    total += metrics->routes[slot].by_duration[bucket];
    pp_appendf(out, "%s_bucket{route=\"%s\",le=\"%s\"} %lld\n", name, label_of(slot),
               isinf(BOUNDS[bucket]) ? "+Inf" : pp_number(BOUNDS[bucket]).text, total);
  }
  pp_appendf(out, "%s_sum{route=\"%s\"} %s\n%s_count{route=\"%s\"} %lld\n", name, label_of(slot),
             pp_number((double)metrics->routes[slot].nanoseconds / 1e9).text, name, label_of(slot),
             total);
}

void metrics_write(const server_metrics *metrics, pp_buffer *out) {
  const size_t slots = slot_of(NULL) + 1;
  describe(out, "requests_total", "counter",
           "Finished requests. Status 499 means the client left.");
  for (size_t slot = 0; slot < slots; slot++) {
    for (size_t code = 0; code < METRICS_STATUSES; code++) {
      const long long count = metrics->routes[slot].by_status[code];
      if (count || !code)
        pp_appendf(out, "predprey_requests_total{route=\"%s\",status=\"%d\"} %lld\n",
                   label_of(slot), STATUSES[code], count);
    }
  }
  describe(out, "request_duration_seconds", "histogram", "From the request line to the last byte.");
  for (size_t slot = 0; slot < slots; slot++) write_histogram(metrics, slot, out);
  metrics_write_one(out, "evaluations_total", "Work done, weighted for each model's size.",
                    metrics->evaluations);
}
