#include "call.h"

extern const api_route api_route_health;

static void handle(api_call *call) {
  if (*call->service->draining)
    api_fail(call, 503, NULL, "The service is shutting down. Use another instance.");
  else
    api_route_health.handle(call);
}

const api_route api_route_ready = {
    .path = "/readyz",
    .summary = "200 while the service wants requests, 503 once it is shutting down",
    .get = true,
    .uncachable = true,
    .handle = handle,
};
