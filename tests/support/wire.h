/* Raw connections to `current`, for what an HTTP library would not send or would hide, and the
 * server's own account of them. */
#ifndef TESTS_WIRE_H
#define TESTS_WIRE_H

#include "client.h"

/* A sanitizer has its own use of memory. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED true
#elif defined(__has_feature)
#define SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define SANITIZED false
#endif

/* A request that never ends, and the flags that let it go on. */
#define ENDLESS "/v1/trajectory?t1=1e12"
#define NO_LIMITS " --max-evaluations 1e15 --max-seconds 1000"

/* Connects and sends the text. The receive buffer is small, so that a reply left unread stalls. */
int wire_open(const char *text);
/* False if the server has closed the connection. */
bool wire_send(int socket, const char *text);
/* The text of a request, whose `headers` each end in CRLF. */
char *wire_request(const char *method, const char *target, const char *headers);
/* Begins a GET that closes its connection. */
int wire_get(const char *target);

/* Reads the final status line and headers, and nothing more. The status is 0 if the connection
 * ends. */
reply wire_head(int socket);
/* Reads a reply that has a Content-Length, and leaves the connection open. */
reply wire_next(int socket);
/* The same, and closes it. */
reply wire_reply(int socket);

/* `name` is without predprey_. 0 if it is absent. */
double metric(const char *name);
void await_metric(const char *name, double value);

char *repeated(const char *text, size_t times);

#endif
