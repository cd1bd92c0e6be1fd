#include "embedded.h"

#define PREFIX "/assets/"

static void handle(api_call *call) { api_send_file(call, call->request->path + sizeof PREFIX - 1); }

const api_route api_route_assets = {
    .path = PREFIX "{name}",
    .summary = "The pages' scripts and styles",
    .get = true,
    .handle = handle,
};
