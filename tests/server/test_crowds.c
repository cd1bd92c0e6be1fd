/* Many, slow and departing clients. Nothing here asserts a speed: a fault shows as a hang. */
#include "wire.h"

#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define PATIENT " --idle-timeout 1000"
#define SMALL "/v1/trajectory?steps=2"

static int *open_many(size_t count, const char *text) {
  int *sockets = keep(calloc(count, sizeof *sockets));
  for (size_t k = 0; k < count; k++) sockets[k] = wire_open(text);
  return sockets;
}

static void close_many(const int *sockets, size_t count) {
  for (size_t k = 0; k < count; k++) close(sockets[k]);
}

static void await_trajectory(const char *target) {
  while (get("%s", target).status != 200) usleep(20000);
}

static void assert_peak_memory(long flag_mib) {
  const char *status = read_file(text_of("/proc/%d/status", current.pid), NULL);
  if (!SANITIZED)
    ck_assert_int_le(strtol(strstr(status, "VmHWM:") + 6, NULL, 10), (flag_mib + 32) << 10);
}

static const struct {
  const char *flags;
  size_t limit, clients;
} CROWDS[] = {{"", 2048, 2200},
              {"--max-connections 1 --threads 3", 1, 3},
              {"--max-connections 5 --threads 3", 5, 1500}};

START_TEST(clients_past_the_limit_get_503_and_the_service_recovers) {
  current = service_start(text_of("%s" PATIENT, CROWDS[_i].flags));
  const int *sockets = open_many(CROWDS[_i].clients, wire_request("GET", SMALL, ""));
  for (size_t k = 0; k < CROWDS[_i].clients; k++) {
    const reply r = wire_next(sockets[k]);
    if (k < CROWDS[_i].limit) {
      ck_assert_int_eq(r.status, 200);
      continue;
    }
    assert_problem(r, 503, NULL, "connections");
    ck_assert(header_of(&r, "Retry-After") && header_of(&r, "Access-Control-Allow-Origin"));
  }
  wire_send(sockets[0], wire_request("GET", "/metrics", ""));
  assert_contains(wire_next(sockets[0]).body, text_of("\npredprey_connections_refused_total %zu\n",
                                                      CROWDS[_i].clients - CROWDS[_i].limit));
  close_many(sockets, CROWDS[_i].clients);
  await_trajectory(SMALL);
  await_metric("connections", 1);
  service_stop(&current);
}

START_TEST(past_the_limit_the_silent_and_the_uploading_hear_why) {
  current = service_start("--max-connections 1 --cors-origins none" PATIENT);
  wire_next(wire_open(wire_request("GET", SMALL, "")));
  const reply silent = wire_reply(wire_open(""));
  ck_assert(silent.status == 503 && !header_of(&silent, "Access-Control-Allow-Origin"));
  assert_problem(send_request((request){.target = "/v1/fit", .body = repeated("1,2,3\n", 100000)}),
                 503, NULL, "connections");
  open_many(20, "");
  service_stop(&current);
}

/* libmicrohttpd takes 128 events at a time. */
START_TEST(no_number_of_ready_sockets_puts_a_thread_to_sleep) {
  const size_t count = (size_t[]){127, 128, 129, 256}[_i];
  current = service_start("--threads 1" PATIENT);
  const char *text = wire_request("GET", SMALL, "");
  const int *sockets = open_many(count, text);
  for (size_t k = 0; k < count; k++) wire_next(sockets[k]);
  usleep(100000);
  kill(current.pid, SIGSTOP);
  waitpid(current.pid, NULL, WUNTRACED);
  for (size_t k = 0; k < count; k++) wire_send(sockets[k], text);
  kill(current.pid, SIGCONT);
  for (size_t k = 0; k < count; k++) ck_assert_int_eq(wire_next(sockets[k]).status, 200);
  service_stop(&current);
}

START_TEST(a_full_queue_refuses_and_departed_clients_free_it) {
  current = service_start("--workers 1 --queue 2" NO_LIMITS);
  const int running = wire_get(ENDLESS);
  await_metric("workers_busy", 1);
  int waiting[2];
  for (int k = 0; k < 2; k++) {
    waiting[k] = wire_get(ENDLESS);
    await_metric("queue_length", k + 1);
  }
  const reply r = get(ENDLESS);
  ck_assert(r.status == 503 && header_of(&r, "Retry-After"));
  get_json("/healthz");
  get_json("/v1/trajectory");
  for (int k = 1; k >= 0; k--) {
    close(waiting[k]);
    await_metric("queue_length", k);
  }
  close(running);
  await_metric("requests_total{route=\"/v1/trajectory\",status=\"499\"}", 3);
  service_stop(&current);
}

/* The first runs for the whole of the limit, so at most one of the others begins in time. */
START_TEST(waiting_for_a_worker_has_a_deadline) {
  enum { CLIENTS = 12 };
  current = service_start("--workers 1 --max-evaluations 1e15 --max-seconds 1");
  const int *sockets = open_many(CLIENTS, wire_request("GET", ENDLESS, ""));
  int turned_down = 0;
  for (int k = 0; k < CLIENTS; k++) {
    const reply r = wire_reply(sockets[k]);
    turned_down += r.status == 503;
    assert_problem(r, r.status == 503 ? 503 : 422, NULL,
                   r.status == 503 ? "No worker came free within 1 s" : "time limit");
  }
  ck_assert_int_ge(turned_down, CLIENTS - 3);
  service_stop(&current);
}

static const struct {
  const char *opening;
  int status; /* 0: closed without a word */
} TRICKLES[] = {{"GET /", 0},
                {"GET / HTTP/1.1\r\nHost: ", 408},
                {"POST /v1/fit HTTP/1.1\r\nHost: a\r\nContent-Length: 100000\r\n\r\n", 408}};

START_TEST(a_request_that_trickles_is_cut_off) {
  current = service_start("--idle-timeout 1");
  struct pollfd answered = {.fd = wire_open(TRICKLES[_i].opening), .events = POLLIN};
  while (poll(&answered, 1, 150) == 0) wire_send(answered.fd, "a");
  ck_assert_int_eq(wire_head(answered.fd).status, TRICKLES[_i].status);
  await_metric("connections", 1);
  service_stop(&current);
}

START_TEST(an_upload_that_keeps_the_least_rate_may_outlast_the_timeout) {
  enum { PARTS = 12, PART = 4096 };
  current = service_start("--idle-timeout 2");
  const int socket =
      wire_open(wire_request("POST", SMALL, text_of("Content-Length: %d\r\n", PARTS * PART)));
  for (int k = 0; k < PARTS; k++) {
    usleep(250000);
    wire_send(socket, repeated("&", PART));
  }
  ck_assert_int_eq(wire_reply(socket).status, 200);
  service_stop(&current);
}

START_TEST(stalled_uploads_give_way_when_memory_is_short) {
  current = service_start("--max-memory 64MiB" PATIENT);
  open_many(65, text_of("%s%s", wire_request("POST", "/v1/fit", "Content-Length: 4000000\r\n"),
                        repeated("1", 3900000)));
  get_json("/v1/trajectory");
  await_trajectory("/v1/trajectory?steps=1e6&format=csv");
  ck_assert_double_gt(metric("requests_total{route=\"/v1/fit\",status=\"408\"}"), 0);
  assert_peak_memory(64);
  service_stop(&current);
}

/* Each asks for more than the kernel will hold for it. Later clients want larger blocks than the
 * earlier ones have freed. */
START_TEST(clients_that_do_not_read_stay_within_the_memory_limit) {
  static const struct {
    size_t clients, steps, requests;
  } WAVES[] = {{1000, 1500, 6}, {300, 12000, 1}, {8, 500000, 1}};
  current = service_start("--max-memory 96MiB" PATIENT);
  const int observer = wire_open("");
  for (size_t k = 0; k < PP_COUNT(WAVES); k++) {
    const char *target = text_of("/v1/trajectory?steps=%zu", WAVES[k].steps);
    const int *sockets =
        open_many(WAVES[k].clients, repeated(wire_request("GET", target, ""), WAVES[k].requests));
    int served = 0;
    for (size_t j = 0; j < WAVES[k].clients; j++) served += wire_head(sockets[j]).status == 200;
    ck_assert_int_gt(served, 0);
    ck_assert_int_lt(served, WAVES[k].clients);
    do wire_send(observer, wire_request("GET", "/v1/trajectory", ""));
    while (wire_next(observer).status != 200);
    close_many(sockets, WAVES[k].clients);
    await_metric("connections", 2);
  }
  assert_peak_memory(96);
  service_stop(&current);
}

START_TEST(a_reply_that_is_not_read_is_given_up) {
  current = service_start(_i ? "--max-memory 64MiB" PATIENT : "--idle-timeout 1");
  const char *large = "/v1/trajectory?steps=1e6&format=csv";
  ck_assert_int_eq(wire_head(wire_get(large)).status, 200);
  if (_i) await_trajectory(large); /* needs the memory that the first holds */
  await_metric("requests_total{route=\"/v1/trajectory\",status=\"499\"}", 1);
  assert_peak_memory(32);
  service_stop(&current);
}

/* Far less a second than would make the server write again. */
START_TEST(a_slow_reader_gets_its_whole_reply) {
  current = service_start("--idle-timeout 2");
  const char *target = "/v1/trajectory?steps=12000&format=csv";
  const int socket = wire_get(target);
  ck_assert_int_eq(wire_head(socket).status, 200);
  size_t size = 0;
  char block[4096];
  for (ssize_t part = 0; (part = read(socket, block, sizeof block)) > 0; size += (size_t)part)
    if (size < 100000) usleep(150000);
  ck_assert_uint_eq(size, get("%s", target).size);
  service_stop(&current);
}

/* HTTP/1.0 cannot be asked, so there only a client that closes its side at once is waited for. */
START_TEST(a_half_closed_client_is_waited_for_until_it_leaves) {
  current = service_start("--workers 1" NO_LIMITS);
  const int socket = wire_open(text_of("GET " ENDLESS " HTTP/1.%d\r\nHost: a\r\n\r\n", _i));
  await_metric("workers_busy", 1);
  usleep(100000);
  shutdown(socket, SHUT_WR);
  char text[51] = "";
  recv(socket, text, 50, MSG_WAITALL);
  ck_assert_str_eq(text, repeated("HTTP/1.1 100 Continue\r\n\r\n", _i ? 2 : 0));
  close(socket);
  await_metric("workers_busy", 0);
  service_stop(&current);
}

static double cpu_seconds(pid_t process) {
  clockid_t clock = 0;
  struct timespec used;
  ck_assert(clock_getcpuclockid(process, &clock) == 0 && clock_gettime(clock, &used) == 0);
  return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

/* Stopping the process stands for a busy machine. A request may be delayed for 4.5 s in all. */
START_TEST(time_without_a_cpu_is_not_blamed_on_the_request) {
  current = service_start("--max-evaluations 1e15 --max-seconds 0.5");
  const time_t began = time(NULL);
  const int client = wire_get(ENDLESS);
  await_metric("workers_busy", 1);
  kill(current.pid, SIGSTOP);
  usleep(_i ? 4600000 : 600000);
  kill(current.pid, SIGCONT);
  const reply r = wire_reply(client);
  /* A machine that really is busy can stretch the short stop into a long one. */
  const bool delayed = _i || (r.status == 503 && time(NULL) - began >= 4);
  assert_problem(r, delayed ? 503 : 422, NULL, delayed ? "too busy" : "time limit of 0.5 s");
  if (!delayed) ck_assert_double_ge(cpu_seconds(current.pid), 0.5);
  service_stop(&current);
}

void add_tests(TCase *tests) {
  add_table_test(tests, clients_past_the_limit_get_503_and_the_service_recovers, CROWDS);
  tcase_add_test(tests, past_the_limit_the_silent_and_the_uploading_hear_why);
  tcase_add_loop_test(tests, no_number_of_ready_sockets_puts_a_thread_to_sleep, 0, 4);
  tcase_add_test(tests, a_full_queue_refuses_and_departed_clients_free_it);
  tcase_add_test(tests, waiting_for_a_worker_has_a_deadline);
  add_table_test(tests, a_request_that_trickles_is_cut_off, TRICKLES);
  tcase_add_test(tests, an_upload_that_keeps_the_least_rate_may_outlast_the_timeout);
  tcase_add_test(tests, stalled_uploads_give_way_when_memory_is_short);
  tcase_add_test(tests, clients_that_do_not_read_stay_within_the_memory_limit);
  tcase_add_test(tests, a_slow_reader_gets_its_whole_reply);
  tcase_add_loop_test(tests, a_half_closed_client_is_waited_for_until_it_leaves, 0, 2);
  tcase_add_loop_test(tests, a_reply_that_is_not_read_is_given_up, 0, 2);
  tcase_add_loop_test(tests, time_without_a_cpu_is_not_blamed_on_the_request, 0, 2);
}
