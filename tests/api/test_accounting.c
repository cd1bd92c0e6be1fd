/* The host hears of the work and the memory that reading takes. */
#include "direct.h"
#include "json_body.h"
#include "pattern.h"

#define RUN "/v1/trajectory"
#define FIT "/v1/fit"

/* Each is read at length, and would then be refused with no computing. */
static const char *const LONG_READS[][2] = {
    {RUN, "«100000:&»steps=0"},
    {RUN, "alpha=«2000000:1»"},
    {RUN, "times=«30000:1,»1"},
    {RUN, "{\"a\":[«30000:1,»1]}"},
    {RUN, "--ab\r\n«100000:\n»"},
    {RUN, "equations=x'=«8000:a*a*»x"},
    {RUN, "equations=x'=«900:a@*»x&x0=1«900:&a@=1»«40:&b@=1»"},
    {RUN, "equations=«32:x@'=s;»s=«99:«32:x@*»»1"},
    {"/v1/sweep", "stats=«50000:min,»min"},
    {FIT, "«100000:\n»"},
    {FIT, "«6000:1,1,1\n»"},
    {FIT, "«200000:a »"},
};

static bool allow_little(void *data, int64_t work) {
  (void)data;
  return work < 60000;
}

START_TEST(a_host_can_stop_a_long_read) {
  const char *body = expand(LONG_READS[_i][1], 0);
  const api_request request = {.method = "POST",
                               .path = LONG_READS[_i][0],
                               .query = "",
                               .content_type =
                                   *body == '-' ? "multipart/form-data; boundary=ab" : NULL,
                               .body = body,
                               .body_size = strlen(body)};
  for (int limited = 0; limited < 2; limited++) {
    pp_context context;
    pp_context_init(&context);
    context.host.proceed = limited ? allow_little : NULL;
    ck_assert_int_eq(call_api_with(&context, 100000000, &request).status, limited ? 503 : 400);
    pp_context_release(&context);
  }
}

static size_t held, most_held;

/* A chunk of glibc's is the size and a header of one word, rounded up to two words, and at least
 * four. A sanitizer's malloc would not tell. */
static void *measured_malloc(size_t size) {
  const size_t word = sizeof(size_t);
  const size_t chunk = (size + 3 * word - 1) / (2 * word) * (2 * word);
  size_t *block = malloc(size + 2 * word);
  held += *block = chunk < 4 * word ? 4 * word : chunk;
  if (held > most_held) most_held = held;
  return block + 2;
}

static void measured_free(void *memory) {
  size_t *block = (size_t *)memory - 2;
  held -= *block;
  free(block);
}

static const char *const DOCUMENTS[] = {
    "{}",
    "{«1000:\"\":\"\",»\"a\":1}",
    "{\"a\":[«1000:1,»1]}",
    "{\"a\":[«1000:[],{},null,»\"\"]}",
    "{\"a\":«900:[»«900:]»}",
    "{«100:\"«24:k»\":\"«40:\\\"»\",»\"a\":\"«200000:,»\"}",
};

START_TEST(the_memory_reserved_covers_what_cjson_allocates) {
  const char *body = expand(DOCUMENTS[_i], 0);
  pp_context context;
  pp_context_init(&context);
  api_call call = {.context = &context,
                   .request = &(api_request){.body = body, .body_size = strlen(body)}};
  cJSON_InitHooks(&(cJSON_Hooks){measured_malloc, measured_free});
  const api_json_body json = api_parse_json_body(&call);
  ck_assert_ptr_nonnull(json.root);
  ck_assert_uint_ge(json.reserved, most_held);
  ck_assert_uint_ge(context.reserved, json.reserved);
  api_free_json_body(&call, json);
  ck_assert_uint_eq(context.reserved, 0);
}

void add_tests(TCase *tests) {
  add_table_test(tests, a_host_can_stop_a_long_read, LONG_READS);
  add_table_test(tests, the_memory_reserved_covers_what_cjson_allocates, DOCUMENTS);
}
