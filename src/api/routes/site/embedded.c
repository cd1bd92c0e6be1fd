#include "embedded.h"

#include <string.h>

static const char *content_type_of(const char *name) {
  static const char *const TYPES[][2] = {
      {".html", "text/html; charset=utf-8"}, {".js", "text/javascript; charset=utf-8"},
      {".css", "text/css; charset=utf-8"},   {".svg", "image/svg+xml"},
      {".yaml", "application/yaml"},         {".json", "application/json"},
  };
  const char *extension = strrchr(name, '.');
  for (size_t k = 0; extension && k < PP_COUNT(TYPES); k++)
    if (strcmp(extension, TYPES[k][0]) == 0) return TYPES[k][1];
  return "application/octet-stream";
}

void api_send_file(api_call *call, const char *name) {
  const api_file *file = api_files;
  while (file->name && strcmp(file->name, name) != 0) file++;
  if (!file->name) {
    api_fail(call, 404, NULL, "There is no file %s.", api_excerpt(call, name));
    return;
  }
  call->reply->content_type = content_type_of(name);
  call->reply->security_policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src "
                                 "'self'; connect-src 'self'; "
                                 "base-uri 'none'; form-action 'none'; frame-ancestors 'self'";
  pp_body_text(&call->reply->body, (const char *)file->data, file->size);
}
