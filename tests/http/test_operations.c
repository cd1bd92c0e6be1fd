/* Flags, limits, load and shutdown. Nothing here asserts a speed. */
#include "client.h"

#include <arpa/inet.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define __SANITIZE_ADDRESS__ 1 /* NOLINT(bugprone-reserved-identifier): as GCC has it */
#endif
#endif

#define ENDLESS "/v1/trajectory?t1=1e12"
#define NO_LIMITS " --max-evaluations 1e15 --max-seconds 1000"

/* Caps the server's memory and CPU time. ASan needs more address space than any cap. */
static void start_capped(const char *arguments) {
  current = service_start(arguments);
  ck_assert_int_eq(prlimit(current.pid, RLIMIT_CPU, &(struct rlimit){60, 60}, NULL), 0);
#ifndef __SANITIZE_ADDRESS__
  ck_assert_int_eq(prlimit(current.pid, RLIMIT_AS, &(struct rlimit){4L << 30, 4L << 30}, NULL), 0);
#endif
}

static int connect_and_send(const char *text) {
  const int client = socket(AF_INET, SOCK_STREAM, 0);
  struct sockaddr_in address = {
      AF_INET, htons((uint16_t)current.port), {htonl(INADDR_LOOPBACK)}, {0}};
  ck_assert_int_eq(connect(client, (struct sockaddr *)&address, sizeof address), 0);
  ck_assert_int_eq(write(client, text, strlen(text)), strlen(text));
  return client;
}

static int begin(const char *target) {
  return connect_and_send(
      text_of("GET %s HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n", target));
}

static double metric(const char *name) {
  const char *line = strstr(get("/metrics").body, text_of("\npredprey_%s ", name));
  return line ? strtod(strchr(line, ' '), NULL) : 0;
}

static void await_metric(const char *name, double value) {
  while (metric(name) != value) usleep(5000);
}

static char *repeat(const char *text, size_t times) {
  char *all = keep(calloc(times * strlen(text) + 1, 1));
  for (char *end = all; times--;) end = stpcpy(end, text);
  return all;
}

static char *run(const char *variables, const char *flags) {
  FILE *output = popen(
      text_of("%s timeout 20 " PREDPREY_BINARY " %s 2>&1; echo exit $?", variables, flags), "r");
  char *text = keep(calloc(8192, 1));
  ck_assert_uint_gt(fread(text, 1, 8191, output), 0);
  pclose(output);
  return text;
}

START_TEST(flags_and_variables) {
  start_capped("");
  assert_contains(run("", "--help"), "PREDPREY_MAX_BODY");
  assert_contains(run("", "--version"), "predprey " PREDPREY_VERSION "\nexit 0");
  assert_contains(run("", "--prot 1"), "mean --port");
  assert_contains(run("PREDPREY_QUEUE=x", ""), "PREDPREY_QUEUE is 'x'");
  assert_contains(run("", text_of("--port %d", current.port)),
                  "already in use; choose another with --port\nexit 1");
  ck_assert_str_eq(run("PORT=x PREDPREY_PORT=x", text_of("--health-check --port=%d", current.port)),
                   "exit 0\n");
  ck_assert_str_eq(run(text_of("PORT=x PREDPREY_PORT=%d", current.port), "--health-check"),
                   "exit 0\n");
  ck_assert_str_eq(run(text_of("PORT=%d PREDPREY_PORT=tcp://a:1", current.port), "--health-check"),
                   "exit 0\n");
  service_stop(&current);
}

static const struct {
  const char *setting, *target;
  int status;
  const char *phrase;
} LIMITS[] = {
    {"", "/v1/trajectory?steps=1e12", 422, "5000000 numbers"},
    {"", "/v1/trajectory?method=rk4&steps=1e9&every=1e6", 422, "would pass the work limit"},
    {"--max-numbers 100", "/v1/trajectory?output=solver", 422, "100 numbers"},
    {"PREDPREY_MAX_EVALUATIONS=1e5", ENDLESS, 422, "evaluations at t = "},
    {"--max-sweep-evaluations 1e5", "/v1/sweep?vary=alpha&from=1&to=2", 422, "would fit"},
    {"--max-evaluations 1e15 --max-seconds 0.05", ENDLESS, 422, "time limit of 0.05 s at t = "},
    {"--max-url 20", "/v1/trajectory?steps=10", 414, "20 bytes"},
    {"--max-equation-bytes 4", "/v1/trajectory?equations=x'=-x", 422, "at most 4"},
    {"--max-equation-depth 2", "/v1/trajectory?equations=x'=(((x)))", 422, "2 levels"},
    {"--max-memory 4MiB", "/v1/trajectory?steps=1e6", 422, "memory"},
    {"", "/v1/trajectry", 404, "/v1/trajectory"},
};

START_TEST(limits) {
  start_capped(LIMITS[_i].setting);
  assert_problem(get("%s", LIMITS[_i].target), LIMITS[_i].status, NULL, LIMITS[_i].phrase);
  service_stop(&current);
}

START_TEST(large_input) {
  start_capped("--max-evaluations 1500");
  assert_problem(get("/v1/trajectory?%s", repeat("a", 20000)), 414, NULL, "16384");
  assert_problem(get("/v1/trajectory?%s", repeat("a=&", 5000)), 422, NULL, "parameters");
  assert_problem(get("/v1/trajectory?equations=x'=%s", repeat("(", 8000)), 422, "equations",
                 "64 levels");
  assert_problem(send_request((request){.target = "/v1/trajectory", .body = repeat("a", 5 << 20)}),
                 413, NULL, "4194304");
  const cJSON *json = get_json("/v1/trajectory?method=euler");
  ck_assert(warning_of(json, "unchecked") && cJSON_IsNull(item_at(json, "error_estimate")));
  service_stop(&current);
}

static reply ask(const char *method, const char *header) {
  return send_request((request){.method = method, .target = "/v1/trajectory", .headers = {header}});
}

START_TEST(methods_cors_caching_and_log) {
  start_capped("--cors-origins https://a.example --access-log");
  reply r = ask("DELETE", NULL);
  ck_assert_int_eq(r.status, 405);
  ck_assert_pstr_eq(header_of(&r, "Allow"), "GET, HEAD, POST, OPTIONS");
  r = ask("OPTIONS", "Origin: https://a.example");
  ck_assert_pstr_eq(header_of(&r, "Access-Control-Allow-Origin"), "https://a.example");
  r = ask("HEAD", "Origin: https://a.example.org");
  ck_assert(r.status == 200 && !r.size && !header_of(&r, "Access-Control-Allow-Origin"));
  ck_assert_pstr_eq(header_of(&r, "Vary"), "Accept, Origin");
  ck_assert_pstr_eq(header_of(&r, "Cache-Control"), "public, max-age=3600");
  const char *condition = text_of("If-None-Match: %s", header_of(&r, "ETag"));
  ck_assert_int_eq(ask("GET", condition).status, 304);
  ck_assert_int_eq(
      send_request((request){.target = "/v1/trajectory?t1=1", .headers = {condition}}).status, 200);
  get("/a\"\xff");
  assert_contains(service_stop(&current), "\"path\":\"/a\\\"?\",\"query\":\"\",\"status\":404");
}

START_TEST(body_cache_and_connection_settings) {
  start_capped("--max-body 8 --cache-seconds 7 --drain-delay 1000");
  assert_problem(send_request((request){.target = "/v1/trajectory", .body = "steps=100"}), 413,
                 NULL, "8 bytes");
  const reply r = get("/v1/trajectory");
  ck_assert_pstr_eq(header_of(&r, "Cache-Control"), "public, max-age=7");
  kill(current.pid, SIGTERM);
  while (get("/readyz").status != 503) usleep(1000);
  get_json("/v1/trajectory"); /* still served, though nothing was in flight */
  service_stop(&current);     /* a second signal ends the delay */

  start_capped("--threads 1 --max-connections 1");
  char byte = 0;
  const int first = connect_and_send("GET /healthz HTTP/1.1\r\nHost: a\r\n\r\n");
  ck_assert_int_eq(read(first, &byte, 1), 1);
  ck_assert_int_le(read(begin("/healthz"), &byte, 1), 0);
  service_stop(&current);
}

START_TEST(a_full_queue_refuses_and_departed_clients_free_it) {
  start_capped("--workers 1 --queue 1" NO_LIMITS);
  const int clients[] = {begin(ENDLESS), begin(ENDLESS)};
  await_metric("workers_busy", 1);
  await_metric("queue_length", 1);
  const reply r = get(ENDLESS);
  ck_assert(r.status == 503 && header_of(&r, "Retry-After"));
  get_json("/healthz");
  get_json("/v1/trajectory");
  for (int k = 0; k < 2; k++) close(clients[k]);
  await_metric("requests_total{route=\"/v1/trajectory\",status=\"499\"}", 2);
  service_stop(&current);
}

START_TEST(large_replies_stream_within_the_memory_limit) {
  start_capped("--max-memory 64MiB --idle-timeout 1");
  ck_assert_uint_gt(get("/v1/trajectory?steps=1e6&format=csv").size, 40000000);
#ifndef __SANITIZE_ADDRESS__
  ck_assert_int_lt(
      strtol(strstr(read_file(text_of("/proc/%d/status", current.pid), NULL), "VmHWM:") + 6, NULL,
             10),
      64 << 10);
#endif
  /* None of these reads on, so only the timeout frees what they hold. */
  int refused = 0;
  for (int k = 0; k < 5; k++) {
    char status[13] = "";
    ck_assert_int_eq(recv(begin("/v1/trajectory?steps=1e6"), status, 12, MSG_WAITALL), 12);
    refused += strcmp(status, "HTTP/1.1 503") == 0;
    ck_assert_double_lt(metric("memory_bytes"), 65 << 20);
  }
  ck_assert_int_lt(refused, 5);
  ck_assert_int_eq(read(connect_and_send("GET /healthz HT"), (char[1]){0}, 1), 0);
  await_metric("requests_in_flight", 1);
  service_stop(&current);
}

START_TEST(sigterm_finishes_replies_in_flight) {
  start_capped(_i ? "--grace 0.1" NO_LIMITS : "--grace 100");
  const int client = begin(_i ? ENDLESS : "/v1/trajectory?steps=1e6");
  await_metric("requests_in_flight", 2);
  kill(current.pid, SIGTERM);
  while (!_i && get("/readyz").status != 503) usleep(1000);
  const char *text = read_stream(fdopen(client, "r"), NULL);
  ck_assert(_i || strstr(text, "]}}\n\r\n0\r\n\r\n"));
  int status = 1;
  waitpid(current.pid, &status, 0);
  ck_assert_int_eq(status, 0);
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, flags_and_variables);
  add_table_test(tests, limits, LIMITS);
  tcase_add_test(tests, large_input);
  tcase_add_test(tests, methods_cors_caching_and_log);
  tcase_add_test(tests, body_cache_and_connection_settings);
  tcase_add_test(tests, a_full_queue_refuses_and_departed_clients_free_it);
  tcase_add_test(tests, large_replies_stream_within_the_memory_limit);
  tcase_add_loop_test(tests, sigterm_finishes_replies_in_flight, 0, 2);
}
