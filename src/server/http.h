/* libmicrohttpd's callbacks for a request: they receive it and move its exchange along. Each
 * connection's socket context must be its client. */
#ifndef PREDPREY_HTTP_H
#define PREDPREY_HTTP_H

#include <microhttpd.h>

void *http_on_request_line(void *unused, const char *target, struct MHD_Connection *connection);
enum MHD_Result http_on_request(void *unused, struct MHD_Connection *connection, const char *path,
                                const char *method, const char *version, const char *data,
                                size_t *size, void **state);
void http_on_completed(void *unused, struct MHD_Connection *connection, void **state,
                       enum MHD_RequestTerminationCode code);

#endif
