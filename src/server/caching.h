/* Entity tags. A reply is a function of the build and the request, so a tag is a hash of those, and
 * a 304 needs no long computing. Tags are weak because the C library's exp and sin differ in their
 * last bits between processors. */
#ifndef PREDPREY_CACHING_H
#define PREDPREY_CACHING_H

#include "config.h"

enum { ETAG_SIZE = 24 };

uint64_t caching_build_tag(const server_config *config);
void caching_write_etag(uint64_t build_tag, const api_request *request, char *etag);
/* Whether the header If-None-Match, which may be NULL, lists the tag. */
bool caching_matches(const char *header, const char *etag);
/* Whether it is "*", which matches any reply that is not an error. */
bool caching_matches_any(const char *header);

#endif
