#include "decode.h"

#include "json_body.h"
#include "multipart.h"

#include <string.h>
#include <strings.h>

enum { MAX_PARAMETERS = 2048 };

static bool is_media_type(const char *header, const char *type) {
  const size_t length = strlen(type);
  return header && strncasecmp(header, type, length) == 0 && strchr("; \t", header[length]);
}

/* Takes over `name` and `value`, which are in the call's memory. */
static void add(api_call *call, char *name, char *value, size_t length) {
  if (!name || !value || call->parameter_count > MAX_PARAMETERS) return;
  if (strlen(value) != length) {
    api_reject(call, name, "%s contains a NUL byte. Remove it.", api_excerpt(call, name));
    return;
  }
  const size_t count = call->parameter_count;
  if (!PP_GROW(call->context, call->parameters, count + 1)) return;
  name = pp_trim(name);
  /* `whole` keeps the leading blanks, so that an error's column matches what was sent. */
  call->parameters[call->parameter_count++] =
      (api_parameter){.name = name,
                      .value = pp_trim(value),
                      .whole = value,
                      .hash = pp_hash_name(name, strlen(name))};
}

void api_add_parameter(api_call *call, const char *name, const char *value, size_t length) {
  add(call, pp_copy_text(call->context, name, strlen(name)),
      pp_copy_text(call->context, value, length), length);
}

static int hex_value(char c) {
  if (pp_is_digit(c)) return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

/* Decodes in place and terminates. A '%' that begins no escape stays as it is. */
static size_t unescape(char *text, const char *end) {
  char *out = text;
  for (const char *at = text; at < end; at++) {
    if (*at == '%' && end - at > 2 && hex_value(at[1]) >= 0 && hex_value(at[2]) >= 0) {
      *out++ = (char)(hex_value(at[1]) * 16 + hex_value(at[2]));
      at += 2;
    } else {
      *out++ = (char)(*at == '+' ? ' ' : *at);
    }
  }
  *out = '\0';
  return (size_t)(out - text);
}

static bool takes_more(const api_call *call) {
  return call->parameter_count <= MAX_PARAMETERS && api_worth_reading(call);
}

static void decode_form(api_call *call, const char *form, size_t size) {
  char *text = size ? pp_copy_text(call->context, form, size) : NULL;
  for (char *at = text; text && at < text + size && takes_more(call);) {
    char *end = memchr(at, '&', (size_t)(text + size - at));
    if (!end) end = text + size;
    char *equals = memchr(at, '=', (size_t)(end - at));
    char *value = equals ? equals + 1 : end;
    const size_t name_length = unescape(at, equals ? equals : end);
    const size_t length = unescape(value, end);
    if (strlen(at) != name_length)
      api_reject(call, at, "The name after '%s' contains a NUL byte. Remove it.",
                 api_excerpt(call, at));
    else if (name_length && !equals)
      api_reject(call, at, "'%s' has no value. Write name=value, such as peaks=true.",
                 api_excerpt(call, at));
    else if (name_length || length)
      add(call, at, value, length);
    pp_spend(call->context, 1 + (end - at) / 16);
    at = end + 1;
  }
}

/* Writes a JSON value as a query would have it. With `lines`, as for equations, the items of an
 * array become lines and may have commas. Returns what is wrong with it, or NULL. */
static const char *flatten(const cJSON *item, int depth, bool lines, pp_buffer *out) {
  if (cJSON_IsNumber(item)) {
    pp_append_text(out, item->valuestring ? item->valuestring : pp_number(item->valuedouble).text);
  } else if (cJSON_IsBool(item)) {
    pp_append_text(out, cJSON_IsTrue(item) ? "true" : "false");
  } else if (cJSON_IsString(item)) {
    if (depth && !lines && strchr(item->valuestring, ',')) return "has a comma inside an item";
    pp_append_text(out, item->valuestring);
  } else if (cJSON_IsArray(item)) {
    if (depth == 2) return "is nested deeper than a matrix";
    if (!item->child) return "has an empty array";
    const char *separator = cJSON_IsArray(item->child) ? ";" : ",";
    for (const cJSON *child = item->child; child; child = child->next) {
      if (cJSON_IsArray(child) != cJSON_IsArray(item->child)) return "mixes rows and single values";
      if (!pp_spend(out->context, 2)) break;
      const char *fault = flatten(child, depth + 1, lines, out);
      if (fault) return fault;
      if (child->next) pp_append_text(out, lines ? "\n" : separator);
    }
  } else if (depth || !cJSON_IsNull(item)) {
    return depth ? "has an item that is null or an object" : "is an object";
  }
  return NULL;
}

static bool decode_json(api_call *call) {
  const api_json_body json = api_parse_json_body(call);
  if (!json.root) return false;
  for (const cJSON *item = json.root->child; item && takes_more(call); item = item->next) {
    pp_buffer value = {.context = call->context};
    const char *fault = flatten(item, 0, pp_same_name(item->string, "equations"), &value);
    if (fault)
      api_reject(call, item->string,
                 "%s %s. Send a number, a string or an array of them, at the top level.",
                 api_excerpt(call, item->string), fault);
    else
      api_add_parameter(call, item->string, pp_buffer_text(&value), value.length);
    pp_free(call->context, value.data);
  }
  api_free_json_body(call, json);
  return true;
}

static bool decode_body(api_call *call) {
  const api_request *request = call->request;
  const char *type = request->content_type;
  if (is_media_type(type, "multipart/form-data")) {
    if (!api_read_multipart(call)) return false;
    for (size_t k = 0; !call->route->raw_body && k < call->part_count; k++)
      api_add_parameter(call, call->parts[k].name, call->parts[k].data, call->parts[k].size);
    return true;
  }
  if (call->route->raw_body) return true;
  /* curl -d calls any body a form, and fetch calls any string text/plain. */
  const bool form = !type || is_media_type(type, "application/x-www-form-urlencoded");
  const bool braces = *pp_skip_blanks(request->body) == '{';
  if (is_media_type(type, "application/json") ||
      (braces && (form || is_media_type(type, "text/plain"))))
    return decode_json(call);
  if (form)
    decode_form(call, request->body, request->body_size);
  else
    api_fail(call, 415, NULL,
             "The body is %s. Send application/json or application/x-www-form-urlencoded.",
             api_excerpt(call, type));
  return form;
}

bool api_decode(api_call *call) {
  const api_request *request = call->request;
  if (!call->route->any_model) return true; /* such a route has no parameters at all */
  /* Decoding counts its work so that the server can cancel it, but the limit on evaluations must
   * not stop it. api_accept restores that limit. */
  call->context->work_limit = INT64_MAX;
  decode_form(call, request->query, strlen(request->query));
  if (request->body_size && !decode_body(call)) return false;
  if (call->parameter_count <= MAX_PARAMETERS) return call->context->halt == PP_RUNNING;
  api_fail(call, 422, NULL, "There are more than %d parameters. Send each one once.",
           MAX_PARAMETERS);
  return false;
}
