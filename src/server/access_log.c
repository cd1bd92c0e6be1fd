#include "access_log.h"

#include "json.h"

#include <math.h>
#include <stdio.h>

static void write_time(pp_json *json, cJSON *root) {
  struct timespec now;
  struct tm utc;
  char text[48];
  clock_gettime(CLOCK_REALTIME, &now);
  const size_t length = strftime(text, sizeof text, "%FT%T", gmtime_r(&now.tv_sec, &utc));
  snprintf(text + length, sizeof text - length, ".%03dZ", (int)(now.tv_nsec / 1000000));
  pp_json_string(json, root, "time", text);
}

void access_log_write(const exchange *x, int status, double seconds) {
  pp_context context;
  pp_context_init(&context);
  pp_json json;
  cJSON *root = pp_json_start(&json, &context);
  write_time(&json, root);
  pp_json_string(&json, root, "method", x->request.method);
  pp_json_string(&json, root, "path", x->request.path);
  pp_json_string(&json, root, "query", x->request.query);
  pp_json_number(&json, root, "status", status);
  pp_json_number(&json, root, "bytes", (double)x->bytes);
  pp_json_number(&json, root, "seconds", round(seconds * 1e6) / 1e6);
  pp_json_number(&json, root, "evaluations", (double)x->context.work);
  pp_body body = {.context = &context};
  pp_json_finish(&json, &body);
  size_t length = 0;
  const char *line = pp_body_as_text(&body, &length);
  if (line && fwrite(line, 1, length, stdout) == length) fflush(stdout);
  pp_context_release(&context);
}
