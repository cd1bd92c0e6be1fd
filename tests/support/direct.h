/* Calls the API without a server. */
#ifndef TESTS_DIRECT_H
#define TESTS_DIRECT_H

#include "api.h"

#include <string.h>

static inline api_reply call_api_with(pp_context *context, int64_t work,
                                      const api_request *request) {
  const api_service service = {.limits = {.numbers = work / 4,
                                          .evaluations = work,
                                          .sweep_evaluations = work,
                                          .spatial_evaluations = work,
                                          .memory_bytes = 1 << 28,
                                          .stochastic_evaluations = work,
                                          .equation_bytes = 1 << 16,
                                          .equation_depth = 64}};
  api_reply reply;
  api_handle(&service, request, context, &reply);
  return reply;
}

static inline api_reply call_api(pp_context *context, int64_t work, const char *path,
                                 const char *query, const char *body, size_t size) {
  return call_api_with(context, work,
                       &(api_request){.method = body ? "POST" : "GET",
                                      .path = path,
                                      .query = query,
                                      .body = body,
                                      .body_size = size});
}

#endif
