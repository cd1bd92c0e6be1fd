#include "caching.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* FNV-1a */
static uint64_t mix(uint64_t hash, const void *data, size_t size) {
  for (size_t k = 0; k < size; k++)
    hash = (hash ^ ((const unsigned char *)data)[k]) * 0x100000001b3U;
  return hash;
}

static uint64_t mix_text(uint64_t hash, const char *text) {
  return mix(hash, text ? text : "", text ? strlen(text) + 1 : 1);
}

/* The limits count too: they decide whether a run is checked. */
uint64_t caching_build_tag(const server_config *config) {
  uint64_t hash = mix_text(0xcbf29ce484222325U, PREDPREY_VERSION);
  hash = mix(hash, &config->limits, sizeof config->limits);
  FILE *self = fopen("/proc/self/exe", "rbe");
  if (!self) return hash;
  char block[4096];
  for (size_t size = 0; (size = fread(block, 1, sizeof block, self));)
    hash = mix(hash, block, size);
  fclose(self);
  return hash;
}

void caching_write_etag(uint64_t build_tag, const api_request *request, char *etag) {
  const uint64_t hash =
      mix_text(mix_text(mix_text(build_tag, request->path), request->query), request->accept);
  snprintf(etag, ETAG_SIZE, "W/\"%016" PRIx64 "\"", hash);
}

bool caching_matches_any(const char *header) { return header && *pp_skip_blanks(header) == '*'; }

/* The comparison is weak: it ignores "W/". */
bool caching_matches(const char *header, const char *etag) {
  return header && strstr(header, etag + 2);
}
