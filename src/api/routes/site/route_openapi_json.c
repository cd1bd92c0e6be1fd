#include "embedded.h"

static void handle(api_call *call) { api_send_file(call, "openapi.json"); }

const api_route api_route_openapi_json = {
    .path = "/openapi.json",
    .summary = "The OpenAPI description, as JSON",
    .get = true,
    .handle = handle,
};
