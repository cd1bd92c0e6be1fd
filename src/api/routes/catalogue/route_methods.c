#include "output.h"

#include <predprey/solve.h>

static void handle(api_call *call) {
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  cJSON *list = pp_json_array(&json, root, "methods");
  for (const pp_method *const *each = pp_methods; *each; each++) {
    const pp_method *method = *each;
    cJSON *entry = pp_json_object(&json, list, NULL);
    pp_json_string(&json, entry, "name", method->name);
    pp_json_string(&json, entry, "description", method->description);
    pp_json_number(&json, entry, "order", method->order);
    pp_json_bool(&json, entry, "adaptive", method->adaptive);
    if (method->rtol > 0) pp_json_number(&json, entry, "rtol", method->rtol);
    if (method->atol > 0) pp_json_number(&json, entry, "atol", method->atol);
    if (method->only_for) pp_json_string(&json, entry, "only_for", method->only_for->name);
  }
  api_json_finish(call, &json);
}

const api_route api_route_methods = {
    .path = "/v1/methods",
    .summary = "The integration methods",
    .get = true,
    .handle = handle,
};
