#include "decode.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const api_route *api_find_route(const char *path) {
  size_t length = strlen(path);
  length -= length > 1 && path[length - 1] == '/';
  for (const api_route *const *route = api_routes; *route; route++) {
    const size_t fixed = strcspn((*route)->path, "{");
    const bool fits = (*route)->path[fixed] ? length > fixed : length == fixed;
    if (fits && memcmp(path, (*route)->path, fixed) == 0) return *route;
  }
  return NULL;
}

const char *api_allowed_methods(const api_route *route) {
  if (!route->get) return "POST, OPTIONS";
  return route->post ? "GET, HEAD, POST, OPTIONS" : "GET, HEAD, OPTIONS";
}

/* With a final slash, if it has one. */
static const char *last_segment(const char *path) {
  for (const char *at = path; *at; at++)
    if (at[0] == '/' && at[1]) path = at + 1;
  return path;
}

/* Only last segments are compared: a shared /v1/ would make any short name near. */
static void report_missing_route(api_call *call) {
  pp_nearest nearest = {.typed = last_segment(call->request->path)};
  const char *meant = NULL;
  for (const api_route *const *route = api_routes; *route; route++) {
    const char *segment = last_segment((*route)->path);
    pp_nearest_offer(&nearest, segment);
    if (nearest.best == segment) meant = (*route)->path;
  }
  api_fail(call, 404, NULL, "There is no route %s.%s /docs describes them all.",
           api_excerpt(call, call->request->path),
           pp_nearest_is_near(&nearest) ? api_format(call, " Did you mean %s?", meant) : "");
}

static void run_route(api_call *call) {
  const api_route *route = call->route;
  const char *method = call->request->method;
  const bool reads = strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
  if (!route)
    report_missing_route(call);
  else if (strcmp(method, "OPTIONS") == 0)
    call->reply->status = 204;
  else if (reads ? !route->get : !route->post || strcmp(method, "POST") != 0)
    api_fail(call, 405, NULL, "%s does not take %s. Use one of %s.", route->path,
             api_excerpt(call, method), api_allowed_methods(route));
  else if (api_decode(call))
    route->handle(call);
}

static void list_warning_codes(const api_call *call) {
  char *codes = call->reply->warnings;
  for (size_t k = 0; k < call->warning_count; k++) {
    size_t first = 0;
    while (strcmp(call->warnings[first].code, call->warnings[k].code) != 0) first++;
    const size_t used = strlen(codes);
    if (first == k)
      snprintf(codes + used, sizeof call->reply->warnings - used, "%s%s", used ? ", " : "",
               call->warnings[k].code);
  }
}

void api_handle(const api_service *service, const api_request *request, pp_context *context,
                api_reply *reply) {
  *reply = (api_reply){.status = 200, .body = {.context = context}};
  api_call call = {.service = service,
                   .request = request,
                   .route = api_find_route(request->path),
                   .context = context,
                   .reply = reply,
                   .reached = NAN};
  context->work_limit = service->limits.evaluations;
  context->number_limit = (size_t)service->limits.numbers;
  const bool admitted = request->refusal == API_ADMITTED;
  if (admitted) run_route(&call);
  if (!admitted || call.fault_count || context->halt != PP_RUNNING)
    api_reply_with_problem(&call);
  else
    list_warning_codes(&call);
}
