/* The first byte picks a route, and the rest is a form or a JSON object. */
#include "direct.h"

#include <cJSON.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const PATHS[] = {"/v1/trajectory", "/v1/analysis", "/v1/phase-plane",
                                      "/v1/sweep"};
  if (!size) return 0;
  pp_context context;
  pp_context_init(&context);
  const char *body = pp_copy_text(&context, (const char *)data + 1, size - 1);
  api_reply reply = call_api(&context, 20000, PATHS[data[0] % 4], "", body, size - 1);
  const size_t bound = pp_body_bound(&reply.body);
  char *text = pp_alloc_zeroed(&context, bound + 1, 1);
  const size_t length = pp_body_read(&reply.body, text, bound);
  text[length] = '\0';
  const char *repaired = pp_copy_text(&context, text, length);
  pp_utf8_repair(text);
  cJSON *json = cJSON_ParseWithOpts(text, NULL, true);
  if (reply.status >= 500 || strcmp(text, repaired) != 0 ||
      (!json && strstr(reply.content_type, "json")))
    abort();
  cJSON_Delete(json);
  pp_context_release(&context);
  return 0;
}
