/* Error replies, in the form of RFC 9457. */
#include "call.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *title_of(int status) {
  switch (status) {
  case 400: return "Bad Request";
  case 404: return "Not Found";
  case 405: return "Method Not Allowed";
  case 413: return "Content Too Large";
  case 414: return "URI Too Long";
  case 415: return "Unsupported Media Type";
  case 422: return "Unprocessable Content";
  default: return "Service Unavailable";
  }
}

static void explain_refusal(api_call *call, const char *progress, const char *advice) {
  const api_limits *limits = &call->service->limits;
  switch (atomic_load(&call->request->refusal)) {
  case API_URL_TOO_LONG:
    api_fail(call, 414, NULL, "The URL is longer than %lld bytes. Send the parameters in a POST.",
             (long long)limits->url_bytes);
    break;
  case API_BODY_TOO_LARGE:
    api_fail(call, 413, NULL, "The body is larger than %lld bytes. Send less.",
             (long long)limits->body_bytes);
    break;
  case API_COMPRESSED_BODY:
    api_fail(call, 415, NULL, "The body is compressed or encoded. Send it as it is.");
    break;
  case API_WAITED_TOO_LONG:
    api_fail(call, 503, NULL, "No worker came free within %s s. Try again shortly.",
             pp_number(limits->seconds).text);
    break;
  case API_MACHINE_BUSY:
    api_fail(call, 503, NULL, "The machine is too busy to finish this request. Try again shortly.");
    break;
  case API_OUT_OF_TIME:
    api_fail(call, 422, NULL, "The request passed the time limit of %s s%s. %s",
             pp_number(limits->seconds).text, progress, advice);
    break;
  case API_TOO_MUCH_MEMORY:
    api_fail(call, 422, NULL,
             "The request needs more than its share of the %lld bytes of memory. Ask for less.",
             (long long)limits->memory_bytes);
    break;
  default:
    api_fail(call, 503, NULL, "The service has no room for this request now. Try again shortly.");
  }
}

/* Frees what the route built, since memory may be what ran out, and records why. */
static void explain_halt(api_call *call) {
  pp_context *context = call->context;
  const pp_halt halt = context->halt;
  char advice[300];
  snprintf(advice, sizeof advice, "%s", call->limit_advice ? call->limit_advice : "Ask for less.");
  pp_context_release(context);
  context->halt = PP_RUNNING;
  call->fault_count = call->columns.count = call->labels.count = 0;
  const char *progress =
      isnan(call->reached) ? "" : api_format(call, " at t = %s", pp_rounded(call->reached, 9).text);
  if (halt == PP_HALT_WORK)
    api_fail(call, 422, NULL, "The request %s the work limit of %lld evaluations%s. %s",
             context->work > context->work_limit ? "passed" : "would pass",
             (long long)context->work_limit, progress, advice);
  else if (halt == PP_HALT_NUMBERS)
    api_fail(call, 422, NULL, "The reply would hold more than the limit of %zu numbers. %s",
             context->number_limit, advice);
  else
    explain_refusal(call, progress, advice);
}

static void write_problem(api_call *call) {
  /* Bad input comes before a limit that the corrected request might not reach. */
  int status = call->faults[0].status;
  pp_buffer detail = {.context = call->context};
  for (size_t k = 0; k < call->fault_count; k++) {
    if (call->faults[k].status < status) status = call->faults[k].status;
    pp_append_item(&detail, " ", "%s", call->faults[k].detail);
  }
  call->reply->status = status;
  pp_json json;
  cJSON *root = pp_json_start(&json, call->context);
  pp_json_string(&json, root, "type", "about:blank");
  pp_json_string(&json, root, "title", title_of(status));
  pp_json_number(&json, root, "status", status);
  pp_json_string(&json, root, "detail", pp_buffer_text(&detail));
  if (status == 422 && !isnan(call->reached)) pp_json_number(&json, root, "t", call->reached);
  cJSON *errors = NULL;
  for (const api_fault *fault = call->faults; fault < call->faults + call->fault_count; fault++) {
    if (!fault->parameter) continue;
    if (!errors) errors = pp_json_array(&json, root, "errors");
    cJSON *entry = pp_json_object(&json, errors, NULL);
    pp_json_string(&json, entry, "parameter", fault->parameter);
    pp_json_string(&json, entry, "detail", fault->detail);
    if (fault->line) pp_json_number(&json, entry, "line", fault->line);
    if (fault->column) pp_json_number(&json, entry, "column", fault->column);
    if (fault->missing) pp_json_string(&json, entry, "missing", fault->missing);
  }
  api_json_menus(call, &json, root);
  pp_json_finish(&json, &call->reply->body);
}

void api_reply_with_problem(api_call *call) {
  if (call->context->halt != PP_RUNNING || !call->fault_count) explain_halt(call);
  *call->reply =
      (api_reply){.content_type = "application/problem+json", .body = {.context = call->context}};
  write_problem(call);
  if (call->context->halt == PP_RUNNING) return;
  /* Not even this fits into memory. The server has a fixed body for the case. */
  call->reply->status = 503;
  call->reply->body.count = 0;
}
