/* HTTP itself: replies without a body, conditions, encodings and half-closed connections. */
#include "wire.h"

#include <sys/socket.h>
#include <unistd.h>

#define STREAMED "/v1/trajectory?steps=1e5"

static const char *const TARGETS[] = {"/v1/trajectory", "/v1/models", STREAMED,
                                      STREAMED "&format=csv"};

static void assert_connection_goes_on(int socket) {
  wire_send(socket, wire_request("GET", "/healthz", ""));
  ck_assert_int_eq(wire_reply(socket).status, 200);
}

static size_t length_of(const reply *r) {
  return strtoul(header_of(r, "Content-Length"), NULL, 10);
}

START_TEST(head_gives_the_length_and_leaves_nothing_behind) {
  const int socket = wire_open(wire_request("HEAD", TARGETS[_i], ""));
  const reply r = wire_head(socket);
  ck_assert_int_eq(r.status, 200);
  ck_assert_uint_eq(length_of(&r), get("%s", TARGETS[_i]).size);
  assert_connection_goes_on(socket);
}

START_TEST(a_304_has_the_true_length_or_none) {
  const reply whole = get("%s", TARGETS[_i]);
  const char *tag = header_of(&whole, "ETag");
  const char *conditions[] = {"*", tag, text_of("\"other\", %s", tag + 2)};
  for (size_t k = 0; k < PP_COUNT(conditions); k++) {
    const int socket = wire_open(wire_request(
        "GET", TARGETS[_i], text_of("Accept: */*\r\nIf-None-Match: %s\r\n", conditions[k])));
    const reply r = wire_head(socket);
    ck_assert_int_eq(r.status, 304);
    ck_assert_pstr_eq(header_of(&r, "ETag"), tag);
    ck_assert_ptr_null(header_of(&r, "Transfer-Encoding"));
    if (k && strstr(TARGETS[_i], STREAMED)) { /* long work is skipped */
      ck_assert_ptr_null(header_of(&r, "Content-Length"));
      ck_assert_int_eq(read(socket, &(char){0}, 1), 0);
    } else {
      ck_assert_uint_eq(length_of(&r), whole.size);
      assert_connection_goes_on(socket);
    }
  }
}

START_TEST(a_wildcard_condition_does_not_hide_an_error) {
  assert_problem(
      send_request((request){.target = "/v1/trajectory?alpha=x", .headers = {"If-None-Match: *"}}),
      400, "alpha", "not a number");
}

static const request COMPRESSED[] = {
    {.target = "/v1/trajectory", .headers = {"Content-Encoding: gzip"}, .body = "steps=3"},
    {.target = "/v1/fit", .headers = {"Content-Encoding: identity, BR"}, .body = "1,2,3"},
    {.target = "/v1/fit",
     .headers = {"Content-Encoding: zstd", "Expect: 100-continue"},
     .body = "1,2,3"},
    {.target = "/v1/fit", .body = "\x1f\x8b\x08 and no header"},
};

START_TEST(a_compressed_body_is_unsupported) {
  const reply r = send_request(COMPRESSED[_i]);
  assert_problem(r, 415, NULL, "compressed");
  ck_assert_pstr_eq(header_of(&r, "Accept-Encoding"), "identity");
}

START_TEST(only_a_body_that_is_compressed_is_refused) {
  /* From version 1.0 on, libmicrohttpd refuses this itself, with a 400. */
  const char *coded = wire_request("POST", "/v1/fit", "Transfer-Encoding: gzip, chunked\r\n");
  const int status = wire_head(wire_open(coded)).status;
  ck_assert(status == 415 || status == 400);
  request r = {
      .target = "/v1/trajectory", .headers = {"Content-Encoding: UTF-8"}, .body = "steps=3"};
  ck_assert_int_eq(size_at(send_request(r).json, "t"), 4);
  r = (request){.target = "/v1/trajectory", .headers = {"Content-Encoding: gzip"}};
  ck_assert_int_eq(send_request(r).status, 200);
}

/* Two requests, as `nc -N` would send them. The long ones are computed by a worker. */
START_TEST(a_half_closed_client_gets_its_replies_and_then_the_end) {
  const char *target = _i ? "/v1/trajectory?method=rk4&steps=2e6&every=1e6" : "/v1/trajectory";
  const int socket = wire_open(repeated(wire_request("GET", target, ""), 2));
  shutdown(socket, SHUT_WR);
  for (int k = 0; k < 2; k++) ck_assert_str_eq(wire_next(socket).body, get("%s", target).body);
  ck_assert_int_eq(read(socket, &(char){0}, 1), 0);
}

START_TEST(a_body_that_is_announced_too_large_is_refused_unread) {
  const char *headers =
      _i ? "Content-Length: 5000000\r\nExpect: 100-continue\r\n" : "Content-Length: 999999999\r\n";
  assert_problem(wire_reply(wire_open(wire_request("POST", "/v1/fit", headers))), 413, NULL,
                 "4194304");
}

START_TEST(a_proxy_may_name_the_whole_url) {
  const char *scheme = (const char *[]){"http", "https", "HTTPS"}[_i];
  ck_assert_int_eq(size_at(get_json("%s://predprey.example/v1/trajectory?steps=3", scheme), "t"),
                   4);
}

START_TEST(a_list_may_come_in_several_header_lines) {
  const reply r = wire_reply(wire_open(
      wire_request("GET", "/v1/trajectory?steps=1",
                   "Accept: image/png\r\nAccept: text/plain;q=0.5\r\naccept: text/csv\r\n")));
  assert_contains(header_of(&r, "Content-Type"), "text/csv");
}

static const char *const FILE_NAMES[][2] = {
    {"/v1/trajectory?format=csv", "inline; filename=\"trajectory.csv\""},
    {STREAMED "&format=txt", "inline; filename=\"trajectory.txt\""},
    {"/v1/phase-plane/?format=SVG", "inline; filename=\"phase-plane.svg\""},
    {"/v1/trajectory", NULL},
    {"/v1/trajectory?format=csv&alpha=x", NULL},
};

START_TEST(tables_and_plots_name_their_file) {
  const reply r = get("%s", FILE_NAMES[_i][0]);
  ck_assert_pstr_eq(header_of(&r, "Content-Disposition"), FILE_NAMES[_i][1]);
  assert_contains(header_of(&r, "Access-Control-Expose-Headers"), "Content-Disposition");
}

/* With no timeout to close a connection that the server should have closed itself. */
static void start_patient(void) { current = service_start("--idle-timeout 1000 " UNHURRIED); }
static void stop_patient(void) { service_stop(&current); }

void add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, start_patient, stop_patient);
  add_table_test(tests, head_gives_the_length_and_leaves_nothing_behind, TARGETS);
  add_table_test(tests, a_304_has_the_true_length_or_none, TARGETS);
  tcase_add_test(tests, a_wildcard_condition_does_not_hide_an_error);
  add_table_test(tests, a_compressed_body_is_unsupported, COMPRESSED);
  tcase_add_test(tests, only_a_body_that_is_compressed_is_refused);
  tcase_add_loop_test(tests, a_half_closed_client_gets_its_replies_and_then_the_end, 0, 2);
  tcase_add_loop_test(tests, a_body_that_is_announced_too_large_is_refused_unread, 0, 2);
  add_table_test(tests, tables_and_plots_name_their_file, FILE_NAMES);
  tcase_add_loop_test(tests, a_proxy_may_name_the_whole_url, 0, 3);
  tcase_add_test(tests, a_list_may_come_in_several_header_lines);
}
