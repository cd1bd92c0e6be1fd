#include "call.h"

static void handle(api_call *call) {
  pp_buffer text = {.context = call->context};
  call->service->write_metrics(call->service->data, &text);
  call->reply->content_type = "text/plain; version=0.0.4; charset=utf-8";
  pp_body_text(&call->reply->body, text.data, text.length);
}

const api_route api_route_metrics = {
    .path = "/metrics",
    .summary = "Metrics in Prometheus' text format",
    .get = true,
    .uncachable = true,
    .handle = handle,
};
