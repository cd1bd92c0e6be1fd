/* Calls the API without a server. */
#ifndef TESTS_DIRECT_H
#define TESTS_DIRECT_H

#include "api.h"

#include <string.h>

static inline api_reply call_api(pp_context *context, int64_t work, const char *path,
                                 const char *query, const char *body, size_t size) {
  const api_service service = {
      .limits = {work / 4, work, work, 10, 1 << 22, 1 << 14, 1 << 13, 64, 1 << 29}};
  const api_request request = {.method = body ? "POST" : "GET",
                               .path = path,
                               .query = query,
                               .body = body,
                               .body_size = size};
  api_reply reply;
  api_handle(&service, &request, context, &reply);
  return reply;
}

#endif
