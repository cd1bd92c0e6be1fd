#include "output.h"

static void handle(api_call *call) {
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  pp_json_string(&json, root, "status", "ok");
  api_json_finish(call, &json);
}

const api_route api_route_health = {
    .path = "/healthz",
    .summary = "200 while the process is alive",
    .get = true,
    .uncachable = true,
    .handle = handle,
};
