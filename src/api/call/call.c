#include "call.h"

#include <math.h>
#include <string.h>

const char *api_format(api_call *call, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *text = pp_vformat(call->context, format, arguments);
  va_end(arguments);
  return text;
}

const char *api_excerpt(api_call *call, const char *text) {
  return pp_excerpt(call->context, text);
}

const char *api_suggest(api_call *call, const pp_nearest *nearest) {
  return pp_nearest_is_near(nearest) ? api_format(call, " Did you mean %s?", nearest->best) : "";
}

PP_PRINTF(4, 0)
static api_fault *add_fault(api_call *call, int status, const char *parameter, const char *format,
                            va_list arguments) {
  call->faults_found++;
  if (call->fault_count < PP_COUNT(call->faults)) call->fault_count++;
  api_fault *fault = &call->faults[call->fault_count - 1];
  if (call->fault_count > API_MAX_FAULTS) {
    *fault = (api_fault){.status = status, .detail = "There are more faults than these."};
    return fault;
  }
  *fault = (api_fault){.status = status,
                       .parameter =
                           parameter ? api_format(call, "%s", api_excerpt(call, parameter)) : NULL,
                       .detail = pp_vformat(call->context, format, arguments)};
  return fault;
}

api_fault *api_reject(api_call *call, const char *parameter, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  api_fault *fault = add_fault(call, 400, parameter, format, arguments);
  va_end(arguments);
  return fault;
}

api_fault *api_fail(api_call *call, int status, const char *parameter, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  api_fault *fault = add_fault(call, status, parameter, format, arguments);
  va_end(arguments);
  return fault;
}

bool api_worth_reading(const api_call *call) {
  return call->fault_count <= API_MAX_FAULTS && call->context->halt == PP_RUNNING;
}

void api_warn(api_call *call, const char *code, double t, const char *format, ...) {
  if (!PP_GROW(call->context, call->warnings, call->warning_count + 1)) return;
  va_list arguments;
  va_start(arguments, format);
  call->warnings[call->warning_count++] =
      (api_warning){code, pp_vformat(call->context, format, arguments), t};
  va_end(arguments);
}

static void write_menu(pp_json *json, cJSON *root, const char *name, const pp_list *menu) {
  cJSON *list = menu->count ? pp_json_array(json, root, name) : NULL;
  for (size_t k = 0; k < menu->count; k++) pp_json_string(json, list, NULL, menu->items[k]);
}

void api_json_menus(const api_call *call, pp_json *json, cJSON *root) {
  write_menu(json, root, "available_columns", &call->columns);
  write_menu(json, root, "available_labels", &call->labels);
}
