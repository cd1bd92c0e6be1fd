/* Makes each allocation of a request fail in turn, ours and cJSON's. Nothing may crash, leak, or
 * give another 200. */
#include "direct.h"
#include "harness.h"
#include "samples.h"

#include <cJSON.h>

static long countdown, held;

static bool reserve(void *data, ptrdiff_t bytes) {
  (void)data;
  if (bytes > 0 && --countdown == 0) return false;
  held += bytes;
  return true;
}

static void *counted_malloc(size_t size) { return reserve(NULL, 1) ? malloc(size) : NULL; }

static void counted_free(void *memory) {
  held -= memory != NULL;
  free(memory);
}

START_TEST(every_allocation_may_fail) {
  const char *body = SAMPLES[_i].body;
  cJSON_InitHooks(&(cJSON_Hooks){counted_malloc, counted_free});
  size_t whole = 0;
  for (long failing = 0; failing == 0 || countdown <= 0; failing += 1 + failing / 100) {
    pp_context context;
    pp_context_init(&context);
    context.host.reserve = reserve;
    countdown = failing;
    const api_reply reply = call_api(&context, 100000000, SAMPLES[_i].path, SAMPLES[_i].query, body,
                                     body ? strlen(body) : 0);
    if (!failing) whole = pp_body_bound(&reply.body);
    ck_assert_msg(reply.status >= 400 || pp_body_bound(&reply.body) == whole, "allocation %ld",
                  failing);
    pp_context_release(&context);
    ck_assert_int_eq(held, 0);
  }
}

void add_tests(TCase *tests) { add_table_test(tests, every_allocation_may_fail, SAMPLES); }
