/* Any bytes give either a table or a sentence on what is wrong, and then a sound reply from the
 * fit. Their number picks the model. */
#include "sound_reply.h"
#include "table.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  /* Cheap fits, most of which end within the work allowed. */
  static const char *const QUERIES[] = {
      "",
      "equations=prey'=a&prey=2&loss=linear",
      "equations=x'=a*x&decimal=comma&format=svg",
      "fix=alpha,beta,gamma,delta&alpha=1&gamma=1&decimal=point",
      "equations=x'=a*x&group=1&loss=sqrt&format=csv&bounds=a:0:1",
      "label=1&where=4:a&predator=none&fix=beta,delta",
      "time=1,3&prey=2&predator=4"};
  pp_context context;
  pp_context_init(&context);
  const char *body = pp_copy_text(&context, (const char *)data, size);
  pp_table table;
  if (pp_read_table(&context, body, size, 0, "", &table) == (table.error.length > 0)) abort();
  require_sound_reply(&context, call_api(&context, 30000, "/v1/fit",
                                         QUERIES[size % PP_COUNT(QUERIES)], body, size));
  pp_context_release(&context);
  return 0;
}
