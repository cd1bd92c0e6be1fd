/* Requests to /v1/spatial, and their last frame. */
#ifndef TESTS_SPATIAL_CLIENT_H
#define TESTS_SPATIAL_CLIENT_H

#include "client.h"

static inline char *space_target(const char *equations, const char *rest) {
  return text_of("/v1/spatial?equations=%s&%s", escaped(equations), rest);
}

static inline cJSON *space(const char *equations, const char *rest) {
  return get_json("%s", space_target(equations, rest));
}

static inline int frame_size(const cJSON *answer) {
  return size_at(answer, "x") * (cJSON_HasObjectItem(answer, "y") ? size_at(answer, "y") : 1);
}

static inline const double *last_frame(const cJSON *answer, const char *species) {
  return numbers_at(answer, text_of("fields.%s", species)) +
         (size_at(answer, "t") - 1) * frame_size(answer);
}

#endif
