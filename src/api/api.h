/* What the server sees of the API: a request goes in and a reply comes out. */
#ifndef PREDPREY_API_H
#define PREDPREY_API_H

#include "body.h"
#include "buffer.h"

#include <stdatomic.h>

typedef struct {
  int64_t numbers;
  int64_t evaluations;
  int64_t sweep_evaluations;
  int64_t spatial_evaluations;
  int64_t stochastic_evaluations;
  double seconds;
  int64_t body_bytes;
  int64_t url_bytes;
  int64_t equation_bytes;
  int64_t equation_depth;
  int64_t memory_bytes;
} api_limits;

/* The running service, as the routes need it. */
typedef struct {
  api_limits limits;
  const atomic_bool *draining;
  void (*write_metrics)(void *data, pp_buffer *out);
  void *data;
} api_service;

/* Why the server will not, or no longer, serve a request. */
typedef enum {
  API_ADMITTED,
  API_URL_TOO_LONG,
  API_BODY_TOO_LARGE,
  API_COMPRESSED_BODY,
  API_WAITED_TOO_LONG, /* for a worker */
  API_MACHINE_BUSY,    /* its worker got too little of a CPU */
  API_OUT_OF_TIME,
  API_TOO_MUCH_MEMORY, /* more than one request may have */
  API_BUSY             /* no worker or no memory now; or the service is stopping */
} api_refusal;

typedef struct {
  const char *method;
  const char *path;
  const char *query;        /* as sent, without the '?' */
  const char *content_type; /* these two may be NULL */
  const char *accept;
  const char *body; /* followed by a NUL; NULL when there is none */
  size_t body_size;
  _Atomic api_refusal refusal; /* set by the server, before or during the call */
} api_request;

typedef struct {
  int status;
  const char *content_type;
  const char *run_status;      /* for the header Predprey-Status; may be NULL */
  char warnings[256];          /* codes, for the header Predprey-Warnings */
  const char *security_policy; /* may be NULL */
  const char *disposition;     /* may be NULL */
  const char *location;        /* may be NULL */
  pp_body body;
} api_reply;

typedef struct api_call api_call;

/* A file route_NAME.c that defines api_route_NAME is a route: the build collects them. */
typedef struct {
  const char *path; /* a final {name} matches any rest */
  const char *summary;
  bool get, post;
  bool raw_body;   /* the body is data, not parameters */
  bool uncachable; /* the reply depends on more than the request */
  bool any_model;  /* takes `model`, and a model's parameters and starts */
  /* The route's other parameters, as lists of names. Each list, and the array, ends in NULL. */
  const char *const *parameters[5];
  void (*handle)(api_call *call);
} api_route;

/* Ends in NULL. */
extern const api_route *const api_routes[];

/* NULL when there is none. */
const api_route *api_find_route(const char *path);
/* The value of the header Allow. */
const char *api_allowed_methods(const api_route *route);

/* Always gives a reply. It lives in the context, whose limits are set here. */
void api_handle(const api_service *service, const api_request *request, pp_context *context,
                api_reply *reply);

#endif
