/* Flags, limits and shutdown. Nothing here asserts a speed. */
#include "wire.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

/* Caps the server's memory and CPU time. ASan needs more address space than any cap. */
static void start_capped(const char *arguments) {
  current = service_start(arguments);
  ck_assert_int_eq(prlimit(current.pid, RLIMIT_CPU, &(struct rlimit){60, 60}, NULL), 0);
  if (SANITIZED) return;
  ck_assert_int_eq(prlimit(current.pid, RLIMIT_AS, &(struct rlimit){4L << 30, 4L << 30}, NULL), 0);
}

static char *run(const char *variables, const char *flags) {
  FILE *output = popen(
      text_of("%s timeout 20 " PREDPREY_BINARY " %s 2>&1; echo exit $?", variables, flags), "r");
  char *text = keep(calloc(8192, 1));
  ck_assert_uint_gt(fread(text, 1, 8191, output), 0);
  pclose(output);
  return text;
}

START_TEST(a_flag_beats_its_variable_and_errors_name_either) {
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

START_TEST(a_request_past_a_limit_is_told_which) {
  start_capped(LIMITS[_i].setting);
  assert_problem(get("%s", LIMITS[_i].target), LIMITS[_i].status, NULL, LIMITS[_i].phrase);
  service_stop(&current);
}

START_TEST(large_input_is_refused_and_a_costly_check_skipped) {
  start_capped("--max-evaluations 1500");
  assert_problem(get("/v1/trajectory?%s", repeated("a", 20000)), 414, NULL, "16384");
  assert_problem(get("/v1/trajectory?%s", repeated("a=&", 5000)), 422, NULL, "parameters");
  assert_problem(get("/v1/trajectory?equations=x'=%s", repeated("(", 8000)), 422, "equations",
                 "64 levels");
  assert_problem(
      send_request((request){.target = "/v1/trajectory", .body = repeated("a", 5 << 20)}), 413,
      NULL, "4194304");
  const cJSON *json = get_json("/v1/trajectory?method=euler");
  ck_assert(warning_of(json, "unchecked") && cJSON_IsNull(item_at(json, "error_estimate")));
  service_stop(&current);
}

static reply ask(const char *method, const char *header) {
  return send_request((request){.method = method, .target = "/v1/trajectory", .headers = {header}});
}

START_TEST(replies_follow_the_settings_for_cors_caching_and_the_log) {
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

START_TEST(the_drain_delay_keeps_serving_and_max_age_is_set) {
  start_capped("--cache-seconds 7 --drain-delay 1000");
  const reply r = get("/v1/trajectory");
  ck_assert_pstr_eq(header_of(&r, "Cache-Control"), "public, max-age=7");
  kill(current.pid, SIGTERM);
  while (get("/readyz").status != 503) usleep(1000);
  get_json("/v1/trajectory"); /* still served, though nothing was in flight */
  service_stop(&current);     /* a second signal ends the delay */
}

START_TEST(sigterm_finishes_replies_in_flight) {
  start_capped(_i ? "--grace 0.1" NO_LIMITS : "--grace 100");
  const int client = wire_get(_i ? ENDLESS : "/v1/trajectory?steps=1e6");
  await_metric("requests_in_flight", 2);
  kill(current.pid, SIGTERM);
  while (!_i && get("/readyz").status != 503) usleep(1000);
  const char *text = read_stream(fdopen(client, "r"), NULL);
  ck_assert(_i || strstr(text, "]}}\n\r\n0\r\n\r\n"));
  service_await_exit(&current);
}

START_TEST(the_url_and_the_body_may_reach_their_limits) {
  start_capped("--max-url 23 --max-body 8");
  ck_assert_int_eq(size_at(get_json("/v1/trajectory?steps=10"), "t"), 11);
  assert_problem(get("/v1/trajectory?steps=100"), 414, NULL, "23 bytes");
  for (int chunked = 0; chunked < 2; chunked++) {
    request r = {.target = "/v1/trajectory",
                 .headers = {chunked ? "Transfer-Encoding: chunked" : NULL},
                 .body = "steps=10"};
    ck_assert_int_eq(size_at(send_request(r).json, "t"), 11);
    r.body = "steps=100";
    assert_problem(send_request(r), 413, NULL, "8 bytes");
  }
  service_stop(&current);
}

START_TEST(the_health_check_finds_the_port_in_the_address_file) {
  char path[] = "/tmp/predprey-address-XXXXXX";
  close(mkstemp(path));
  const char *variable = text_of("PREDPREY_ADDRESS_FILE=%s", path);
  service gone = service_start("");
  service_stop(&gone);
  start_capped(variable);
  ck_assert_str_eq(run(text_of("%s PORT=%d", variable, gone.port), "--health-check"), "exit 0\n");
  assert_contains(run(variable, text_of("--health-check --port %d", gone.port)), "exit 1");
  service_stop(&current);
  assert_contains(run(variable, "--health-check"), "exit 1");
  unlink(path);
}

START_TEST(a_log_that_nobody_reads_drops_lines_and_counts_them) {
  enum { REQUESTS = 400 };
  start_capped("--access-log");
  const char *target = text_of("/v1/trajectory?steps=1%s", repeated("&", 8000));
  for (int k = 0; k < REQUESTS; k++) ck_assert_int_eq(wire_reply(wire_get(target)).status, 200);
  const double dropped = metric("access_log_dropped_total");
  ck_assert_double_gt(dropped, 0);
  kill(current.pid, SIGTERM);
  int lines = 0;
  for (char *line = strtok(read_stream(fdopen(current.log, "r"), NULL), "\n"); line;
       line = strtok(NULL, "\n"))
    lines += strcmp(string_at(parse_json(line), "path"), "/v1/trajectory") == 0;
  ck_assert_double_eq(lines + dropped, REQUESTS);
  service_await_exit(&current);

  start_capped("--access-log");
  for (int k = 0; k < REQUESTS; k++) wire_reply(wire_get(target));
  kill(current.pid, SIGTERM);
  service_await_exit(&current); /* with its lines still unread */
}

START_TEST(a_log_whose_reader_has_gone_counts_every_line) {
  start_capped("--access-log");
  close(current.log);
  for (int k = 0; k < 5; k++) get_json("/v1/trajectory");
  while (metric("access_log_dropped_total") < 5) usleep(5000);
  kill(current.pid, SIGTERM);
  service_await_exit(&current);
}

START_TEST(a_library_thread_that_takes_sigterm_still_drains) {
  start_capped("LD_PRELOAD=" EARLY_THREAD
               " ASAN_OPTIONS=verify_asan_link_order=0 --drain-delay 1000");
  const char *thread = text_of("grep -l early /proc/%d/task/*/comm | cut -d/ -f5", current.pid);
  FILE *found = popen(thread, "r");
  char id[32] = "";
  ck_assert_ptr_nonnull(fgets(id, sizeof id, found));
  pclose(found);
  ck_assert_int_eq(tgkill(current.pid, (pid_t)strtol(id, NULL, 10), SIGTERM), 0);
  while (get("/readyz").status != 503) usleep(1000);
  get_json("/v1/trajectory");
  service_stop(&current);
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, a_flag_beats_its_variable_and_errors_name_either);
  add_table_test(tests, a_request_past_a_limit_is_told_which, LIMITS);
  tcase_add_test(tests, large_input_is_refused_and_a_costly_check_skipped);
  tcase_add_test(tests, replies_follow_the_settings_for_cors_caching_and_the_log);
  tcase_add_test(tests, the_drain_delay_keeps_serving_and_max_age_is_set);
  tcase_add_test(tests, the_url_and_the_body_may_reach_their_limits);
  tcase_add_test(tests, the_health_check_finds_the_port_in_the_address_file);
  tcase_add_test(tests, a_log_that_nobody_reads_drops_lines_and_counts_them);
  tcase_add_test(tests, a_log_whose_reader_has_gone_counts_every_line);
  tcase_add_test(tests, a_library_thread_that_takes_sigterm_still_drains);
  tcase_add_loop_test(tests, sigterm_finishes_replies_in_flight, 0, 2);
}
