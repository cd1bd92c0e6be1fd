/* The first byte picks a route, and the rest is a form or a JSON object. If the rest begins with
 * "multipart/", its first line is the Content-Type instead. */
#include "sound_reply.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const PATHS[] = {"/v1/trajectory", "/v1/analysis", "/v1/phase-plane",
                                      "/v1/sweep",      "/v1/fit",      "/v1/spatial",
                                      "/v1/stochastic"};
  if (!size--) return 0;
  api_request request = {
      .method = "POST", .path = PATHS[(uint8_t)(data[0] - '0') % PP_COUNT(PATHS)], .query = ""};
  pp_context context;
  pp_context_init(&context);
  const char *text = pp_copy_text(&context, (const char *)data + 1, size);
  size_t header = 0;
  if (strncmp(text, "multipart/", 10) == 0 && strchr(text, '\n')) {
    header = strcspn(text, "\n") + 1;
    request.content_type = pp_copy_text(&context, text, header - 1);
  }
  request.body = text + header;
  request.body_size = size - header;
  require_sound_reply(&context, call_api_with(&context, 20000, &request));
  pp_context_release(&context);
  return 0;
}
