/* /v1/spatial: its errors, warnings, limits and formats. */
#include "spatial_client.h"
#include "wire.h"

#include <libxml/parser.h>
#include <predprey/context.h>
#include <spng.h>
#include <unistd.h>

static const struct {
  const char *equations, *rest;
  int status;
  const char *parameter, *phrase;
} FAULTS[] = {
    {"", "diffusion=1,-0.5", 400, "diffusion", "diffusion of predator is negative"},
    {"", "diffusion=1,2,3", 400, "diffusion", "has 3 values, but the model has 2 species"},
    {"", "diffusion=1e20", 422, "diffusion", "/v1/trajectory"},
    {"", "prey0=sin(x)", 400, "prey0", "negative value at x = "},
    {"", "prey0=1-2*exp(-1e4*(x-77.77)^2)", 400, "prey0", "negative value at x = 77.7"},
    {"", "prey0=-1", 400, "prey0", "cannot be negative"},
    {"", "predator0=1/abs(x-50)", 400, "predator0", "division by zero at x = 50"},
    {"", "prey0=sqrt(y-1)&ymax=2", 400, "prey0",
     "square root of a negative number at x = 0, y = 0"},
    {"", "prey0=exp(x*x)", 400, "prey0", "overflow"},
    {"", "prey0=y", 400, "prey0", "Add ymax"},
    {"", "prey0=predator", 400, "prey0", "uses 'predator'"},
    {"", "prey0=t", 400, "prey0", "not time"},
    {"", "prey0=(x", 400, "prey0", "Column 1 of prey0"},
    {"", "prey0=x;1", 400, "prey0", "only one formula"},
    {"", "prey0=%23", 400, "prey0", "a number or a formula"},
    {"", "points=1", 400, "points", "at least 2"},
    {"", "points=5,5", 400, "points", "add ymax"},
    {"", "points=5,5,5&ymax=1", 400, "points", "2 dimensions"},
    {"", "xmin=200", 400, "xmax", "Make xmax the greater"},
    {"", "xmin=1e20&xmax=1.000000001e20", 422, "xmax", "too close"},
    {"", "ymin=1", 400, "ymin", "needs ymax"},
    {"", "t1=-1", 400, "t1", "cannot be undone"},
    {"", "noise=1.01", 400, "noise", "from 0 to 1"},
    {"", "seed=9007199254740992", 400, "seed", "whole number"},
    {"", "rtol=9e-11", 400, "rtol", "from 1e-10"},
    {"", "method=rk4", 400, "method", "imex-euler"},
    {"", "method=imex-euler&steps=4&frames=5", 400, "frames", "only 4 steps"},
    {"", "coordinates=X&ymax=1", 400, "coordinates", "for each axis"},
    {"", "coordinates=t", 400, "coordinates", "cannot name"},
    {"", "coordinates=K&model=logistic", 400, "coordinates", "K is both a constant"},
    {"x' = -x; y' = x", "x0=1&y0=1", 400, "coordinates", "coordinates=X"},
    {"u' = -x*u; x = 2", "u0=1", 400, "coordinates", "x is both a constant"},
    {"u' = -y*u", "u0=1", 400, "equations", "Add ymax"},
    {"u' = -k*u", "u0=1", 400, "equations", "k is not defined"},
    {"u' = -u", "", 400, "equations", "u has no start"},
    {"u' = -u; u(0) = log(x)", "", 400, "equations", "logarithm of zero at x = 0"},
    {"u' = -1; u(0) = cos(x)", "populations=u", 400, "equations", "negative value"},
    {"u' = u; when u > 2: u = 1", "u0=1", 400, "equations", "one point at a time"},
    {"u' = u; at t = x: u = 1", "u0=1", 400, "equations", "one point at a time"},
};

START_TEST(bad_input_is_named) {
  assert_problem(get("%s", space_target(FAULTS[_i].equations, FAULTS[_i].rest)), FAULTS[_i].status,
                 FAULTS[_i].parameter, FAULTS[_i].phrase);
}

static const char *const EDGES[] = {"points=2&frames=1",
                                    "points=2,2&ymax=1&boundary=periodic&method=imex-euler&steps=1",
                                    "noise=1&seed=9007199254740991",
                                    "rtol=0.1&diffusion=0,1",
                                    "rtol=1e-10&prey0=1",
                                    "diffusion=1e20&prey0=alpha*x/200",
                                    "method=imex-euler&steps=4&frames=4",
                                    "coordinates=K,a&ymax=1&prey0=K*a&points=3",
                                    "prey0=0&predator0=0*x"};

START_TEST(the_edges_of_the_ranges_are_served) {
  ck_assert_str_eq(string_at(get_json("/v1/spatial?t1=0.1&%s", EDGES[_i]), "status"), "ok");
}

/* The times are those at the worst point, as if nothing diffused. */
static const struct {
  const char *equations, *rest, *status, *code, *phrase;
  double t;
} WARNINGS[] = {
    {"u' = u^2; u(0) = 1 + cos(x/20)", "diffusion=0.01&t1=0.9&frames=3", "diverged", "diverged",
     "without bound", 0.5},
    {"u' = 100*u; u(0) = 1", "t1=10&frames=2", "diverged", "diverged", "without bound", 7.0},
    {"u' = u^2; u(0) = 2", "method=imex-euler&steps=5000&t1=1&points=3&frames=3", "diverged",
     "diverged", "steps may be to blame", 0.5},
    {"u' = sqrt(1 + x - t); u(0) = 0", "frames=3", "failed", "undefined",
     "square root of a negative number at x = 0", 1},
    {"u' = 0; at t = 2: u = 1/(u - 1); u(0) = 1", "", "failed", "undefined", "a jump", 2},
    {"u' = -3*u; u(0) = 1", "method=imex-euler&steps=5", "ok", "negative_population", "overshot",
     1},
    {"u' = u*(1 - u^2); u(0) = cos(x/20)", "t1=1", "ok", "negative_population",
     "starts negative at x = 6", 0},
    {"u' = 1000*(t - 2)*u; u(0) = 1", "t1=4", "ok", "inaccurate", "below 1e-280", NAN},
    {"u' = u*(1 - u); u(0) = exp(-x^2)", "diffusion=0&xmax=40&t1=700&frames=1&points=41&rtol=0.1",
     "ok", "inaccurate", "below 1e-280", NAN},
    {"u' = exp(-1e12*(x - 77.7)^2/u); u(0) = 1", "", "ok", "unchecked", "narrower than any grid",
     NAN},
    {"u' = u; u(0) = exp(-1e14*(x - 77.7)^2)", "", "ok", "unchecked", "narrower than any grid",
     NAN},
    {"a' = 10*(b - a); b' = a*(28 - c) - b; c' = a*b - 8*c/3", "a0=1&b0=1&c0=1&t1=60", "ok",
     "inaccurate", "as in chaos", NAN},
    {"u' = -u; u(0) = 1", "steps=10", "ok", "ignored_parameter", "chooses its own", NAN},
};

START_TEST(what_goes_wrong_is_said) {
  const cJSON *answer = space(WARNINGS[_i].equations, WARNINGS[_i].rest);
  const cJSON *warning = warning_of(answer, WARNINGS[_i].code);
  ck_assert_str_eq(string_at(answer, "status"), WARNINGS[_i].status);
  ck_assert_ptr_nonnull(warning);
  assert_contains(string_at(warning, "message"), WARNINGS[_i].phrase);
  if (!isnan(WARNINGS[_i].t)) assert_relative(number_at(warning, "t"), WARNINGS[_i].t, 0.02);
  ck_assert_int_eq(cJSON_GetArraySize(item_at(answer, "fields")->child),
                   size_at(answer, "t") * frame_size(answer));
}

/* Each is refused, and then served with the last size that the refusal names. */
static const char *const TOO_LARGE[][2] = {
    {"frames=1&ymax=9&t1=0.1", "points=300,200"},
    {"t1=0.1&points=101", "frames=1000"},
    {"method=imex-euler&frames=1&check=false", "steps=1e9"},
    {"method=imex-euler&frames=1&check=false&ymax=200", "points=101,101"},
    {"frames=1", "t1=1e9"},
};

START_TEST(a_request_past_a_limit_gets_a_size_that_fits) {
  current = service_start("--max-numbers 50000 --max-spatial-evaluations 4e6");
  const reply r = get("/v1/spatial?%s&%s", TOO_LARGE[_i][0], TOO_LARGE[_i][1]);
  assert_problem(r, 422, NULL, " would fit.");
  char *detail = text_of("%s", string_at(r.json, "detail"));
  *strstr(detail, " would fit.") = '\0';
  char *size =
      strstr(detail, text_of(" %.*s=", (int)strcspn(TOO_LARGE[_i][1], "="), TOO_LARGE[_i][1]));
  ck_assert_ptr_nonnull(size);
  get_json("/v1/spatial?%s&%s", TOO_LARGE[_i][0], strtok(size, " "));
  service_stop(&current);
}

START_TEST(a_limit_that_stops_the_refining_is_named) {
  current = service_start(_i ? "--max-memory 4MiB " UNHURRIED : "--max-spatial-evaluations 4e6");
  const cJSON *answer = get_json("/v1/spatial?rtol=1e-9&points=5&frames=1&%s",
                                 _i ? "t1=0.01&ymax=200&prey0=abs(x-y)" : "");
  assert_contains(string_at(warning_of(answer, "inaccurate"), "message"),
                  _i ? "memory limit" : "work limit");
  ck_assert_double_gt(number_at(answer, "error_estimate"), 1e-9);
  service_stop(&current);
}

START_TEST(small_requests_pass_it_and_it_ends_with_its_client) {
  current = service_start("--workers 2 --max-spatial-evaluations 1e15" NO_LIMITS);
  const int socket = wire_get(text_of("/v1/spatial?ymax=200&t1=1e5&points=151&frames=1&%s",
                                      _i ? "method=imex-euler&steps=1e8" : "diffusion=0,1"));
  await_metric("workers_busy", 1);
  get_json("/v1/trajectory");
  get_json("/v1/spatial?t1=1");
  close(socket);
  await_metric("requests_total{route=\"/v1/spatial\",status=\"499\"}", 1);
  service_stop(&current);
}

START_TEST(the_bytes_depend_on_neither_vectors_nor_workers) {
  static const char *const SERVERS[] = {"--workers 1 --vector portable", "--workers 3",
                                        "--workers 2 --vector avx2"};
  const char *target =
      space_target("u' = u*(1 - u) - v*(1 - exp(-u))*if(x < 90.5, 1, 0.5); v' = v*(u - 0.5); u(0) "
                   "= 1; v(0) = 0.1",
                   text_of("ymax=100&points=131,101&frames=1&digits=17&noise=0.1&%s",
                           _i ? "t1=1&method=imex-euler&steps=3&check=false"
                              : "t1=0.05&diffusion=0,30&rtol=0.1"));
  const char *first = NULL;
  for (size_t k = 0; k < PP_COUNT(SERVERS) - (pp_isa_best() == PP_ISA_PORTABLE); k++) {
    current = service_start(text_of(UNHURRIED " %s", SERVERS[k]));
    const reply r = get("%s", target);
    ck_assert_int_eq(r.status, 200);
    if (!first) first = r.body;
    ck_assert_msg(strcmp(r.body, first) == 0, "%s differs", SERVERS[k]);
    service_stop(&current);
  }
}

START_TEST(the_reply_names_its_problem) {
  const cJSON *answer =
      space("x' = -k*x*X; y' = 0; z' = 0; x(0) = Y",
            "k=2&y0=k*X&z0=3&coordinates=X,Y&xmax=1&ymax=2&points=2,3&frames=1&diffusion=0&t1=1");
  ck_assert_str_eq(keep(cJSON_PrintUnformatted(item_at(answer, "parameters"))), "{\"k\":2}");
  ck_assert(cJSON_IsNull(item_at(answer, "initial.x")));
  ck_assert_str_eq(string_at(answer, "initial.y"), "k*X");
  ck_assert_double_eq(number_at(answer, "initial.z"), 3);
  for (int k = 0; k < 6; k++) {
    ck_assert_double_eq_tol(last_frame(answer, "x")[k], floor(k / 2.0) * exp(-2 * (k % 2)), 1e-3);
    ck_assert_double_eq(last_frame(answer, "y")[k], 2 * (k % 2));
  }
}

START_TEST(a_table_has_a_row_a_point) {
  ck_assert_str_eq(
      get("%s", space_target("u' = 1; u(0) = x + 10*y",
                             "xmax=1&ymax=2&points=2&frames=1&diffusion=0&digits=9&format=csv"))
          .body,
      "t,x,y,u\n0,0,0,0\n0,1,0,1\n0,0,2,20\n0,1,2,21\n5,0,0,5\n5,1,0,6\n5,0,2,25\n5,1,2,26\n");
}

static unsigned char *decode_base64(const char *text, size_t *size) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const size_t bits = 6 * strspn(text, DIGITS);
  unsigned char *bytes = keep(calloc(bits / 8 + 1, 1));
  for (size_t bit = 0; bit < bits; bit++)
    bytes[bit / 8] |= ((strchr(DIGITS, text[bit / 6]) - DIGITS) >> (5 - bit % 6) & 1)
                      << (7 - bit % 8);
  *size = bits / 8;
  return bytes;
}

START_TEST(a_picture_is_upright_and_small) {
  const reply r = get(
      "%s",
      space_target("u' = 0; u(0) = x/200 + y/50 + cos(pi*x/20)*cos(pi*y/20)/4; v' = 0; v(0) = 1",
                   "ymax=100&points=500,500&t1=1&format=svg&rtol=0.01"));
  xmlDoc *document = xmlReadMemory(r.body, (int)r.size, NULL, NULL, XML_PARSE_NONET);
  ck_assert_ptr_nonnull(document);
  xmlFreeDoc(document);
  ck_assert_uint_lt(r.size, 100000);
  assert_contains(r.body, "<title>v</title>");
  size_t size = 0;
  const unsigned char *png = decode_base64(strstr(r.body, "base64,") + 7, &size);
  unsigned char(*pixels)[500][3] = keep(malloc(500 * sizeof *pixels));
  spng_ctx *decoder = spng_ctx_new(0);
  ck_assert(!spng_set_png_buffer(decoder, png, size) &&
            !spng_decode_image(decoder, pixels, 500 * sizeof *pixels, SPNG_FMT_RGB8, 0));
  spng_ctx_free(decoder);
  /* Green rises with the value: bottom left, bottom right, top left, top right. */
  ck_assert(pixels[499][0][1] < pixels[499][499][1] && pixels[499][499][1] < pixels[0][0][1] &&
            pixels[0][0][1] < pixels[0][499][1]);
}

START_TEST(the_default_varies_in_space) {
  const cJSON *answer = get_json(
      "/v1/spatial?model=%s", (const char *[]){"", "rosenzweig-macarthur", "hastings-powell"}[_i]);
  const double *prey = numbers_at(answer, "fields.prey");
  ck_assert_int_eq(size_at(answer, "warnings"), 0);
  ck_assert_int_eq(size_at(answer, "fields.prey"), 21 * 201);
  assert_relative(prey[100], 9 * prey[0], 1e-12);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, bad_input_is_named, FAULTS);
  add_table_test(tests, the_edges_of_the_ranges_are_served, EDGES);
  add_table_test(tests, what_goes_wrong_is_said, WARNINGS);
  add_table_test(tests, a_request_past_a_limit_gets_a_size_that_fits, TOO_LARGE);
  tcase_add_loop_test(tests, a_limit_that_stops_the_refining_is_named, 0, 2);
  tcase_add_loop_test(tests, small_requests_pass_it_and_it_ends_with_its_client, 0, 2);
  tcase_add_loop_test(tests, the_bytes_depend_on_neither_vectors_nor_workers, 0, 2);
  tcase_add_test(tests, the_reply_names_its_problem);
  tcase_add_test(tests, a_table_has_a_row_a_point);
  tcase_add_test(tests, a_picture_is_upright_and_small);
  tcase_add_loop_test(tests, the_default_varies_in_space, 0, 3);
}
