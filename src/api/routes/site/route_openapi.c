#include "embedded.h"

static void handle(api_call *call) { api_send_file(call, "openapi.yaml"); }

const api_route api_route_openapi = {
    .path = "/openapi.yaml",
    .summary = "This API, described in OpenAPI 3.1",
    .get = true,
    .handle = handle,
};
