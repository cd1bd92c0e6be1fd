/* What must hold of the reply to any request. */
#ifndef TESTS_SOUND_REPLY_H
#define TESTS_SOUND_REPLY_H

#include "direct.h"

#include <cJSON.h>
#include <stdlib.h>

/* It is no 5xx, it is UTF-8, and it is JSON if it says so. */
static inline void require_sound_reply(pp_context *context, api_reply reply) {
  const size_t bound = pp_body_bound(&reply.body);
  char *text = pp_alloc_zeroed(context, bound + 1, 1);
  const size_t length = pp_body_read(&reply.body, text, bound);
  text[length] = '\0';
  const char *written = pp_copy_text(context, text, length);
  pp_utf8_repair(text);
  cJSON *json = cJSON_ParseWithOpts(text, NULL, true);
  if (reply.status >= 500 || strcmp(text, written) != 0 ||
      (!json && strstr(reply.content_type, "json")))
    abort();
  cJSON_Delete(json);
}

#endif
