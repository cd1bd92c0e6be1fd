#include "embedded.h"

#include <string.h>

#define PATH "/docs"

static void handle(api_call *call) {
  if (strcmp(call->request->path, PATH) == 0) {
    api_send_file(call, "docs.html");
    return;
  }
  /* The page's links are relative, so that it works behind any prefix. A final slash breaks them.
   */
  call->reply->status = 308;
  call->reply->location = ".." PATH;
}

const api_route api_route_docs = {
    .path = PATH,
    .summary = "Every route and parameter, with requests to run",
    .get = true,
    .handle = handle,
};
