#include "embedded.h"
#include "output.h"

static void write_route(pp_json *json, cJSON *list, const api_route *route) {
  cJSON *entry = pp_json_object(json, list, NULL);
  pp_json_string(json, entry, "path", route->path);
  pp_json_string(json, entry, "summary", route->summary);
  cJSON *methods = pp_json_array(json, entry, "methods");
  if (route->get) pp_json_string(json, methods, NULL, "GET");
  if (route->post) pp_json_string(json, methods, NULL, "POST");
  cJSON *parameters = pp_json_array(json, entry, "parameters");
  for (const char *const *const *names = route->parameters; *names; names++)
    for (const char *const *name = *names; *name; name++)
      pp_json_string(json, parameters, NULL, *name);
}

static void handle(api_call *call) {
  if (api_accepts(call, "text/html") > api_accepts(call, "application/json")) {
    api_send_file(call, "index.html");
    return;
  }
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  pp_json_string(&json, root, "name", "predprey");
  pp_json_string(&json, root, "version", PREDPREY_VERSION);
  pp_json_string(&json, root, "example", "/v1/trajectory?alpha=2&prey0=5000&t1=5&steps=10");
  cJSON *list = pp_json_array(&json, root, "routes");
  for (const api_route *const *route = api_routes; *route; route++)
    write_route(&json, list, *route);
  api_json_finish(call, &json);
}

const api_route api_route_index = {
    .path = "/",
    .summary = "The explorer for a browser, and this index for anything else",
    .get = true,
    .handle = handle,
};
