/* cJSON turns 1e-400 into 0, and some versions stop after 63 characters of a number. So it is shown
 * a copy in which every number is 0, and the values are filled in afterwards. */
#include "json_body.h"

#include <math.h>
#include <string.h>

/* What malloc adds to a node, and at most to a string, for its header and by rounding up. */
enum { NODE_OVERHEAD = 16, STRING_OVERHEAD = 32 };

typedef struct {
  pp_context *context;
  char *at;
  size_t bytes; /* that cJSON allocates for what has been passed, at most */
} scanner;

/* cJSON would end a string at an escaped NUL without a word. */
static bool has_nul(const char *text, size_t size) {
  for (const char *at = text; (at = strchr(at, '\\')) && at[1]; at += 2)
    if (strncmp(at + 1, "u0000", 5) == 0) return true;
  return strlen(text) != size;
}

static void pass_string(scanner *s) {
  const char *start = s->at++;
  while (*s->at && *s->at != '"') s->at += 1 + (s->at[0] == '\\' && s->at[1]);
  s->at += *s->at == '"';
  /* malloc rounds a long string up to whole pages, which length / 16 covers. */
  const size_t length = (size_t)(s->at - start);
  s->bytes += STRING_OVERHEAD + length + length / 16;
}

/* Returns the start of the next well-formed number, and passes it. NULL at the end, or on a halt.
 */
static char *next_number(scanner *s, double *value) {
  while (*s->at && pp_spend(s->context, 1)) {
    char *start = s->at;
    const bool minus = *start == '-';
    if (*start == '"') {
      pass_string(s);
    } else if (minus || pp_is_digit(*start)) {
      s->at += strspn(start, "0123456789+-.eE");
      const size_t length = pp_scan_decimal(start + minus, value);
      if (!length || start + minus + length != s->at) continue;
      if (minus) *value = -*value;
      return start;
    } else {
      if (*start == ',' || *start == '[' || *start == '{')
        s->bytes += sizeof(cJSON) + NODE_OVERHEAD;
      s->at++;
    }
  }
  return NULL;
}

/* The tree has its numbers in the order of the text. */
static void fill_in(scanner *s, cJSON *parent) {
  for (cJSON *item = parent->child; item; item = item->next) {
    fill_in(s, item);
    char *text = cJSON_IsNumber(item) ? next_number(s, &item->valuedouble) : NULL;
    if (!text || isfinite(item->valuedouble)) continue;
    *s->at++ = '\0';
    item->valuestring = text;
    item->type |= cJSON_IsReference;
  }
}

api_json_body api_parse_json_body(api_call *call) {
  const char *body = call->request->body;
  const size_t size = call->request->body_size;
  if (has_nul(body, size)) {
    api_reject(call, "body", "The JSON body contains a NUL byte. Remove it.");
    return (api_json_body){0};
  }
  char *text = pp_copy_text(call->context, body, size);
  if (!text) return (api_json_body){0};
  /* The root, and the copy that newer versions make of the number being read. */
  scanner s = {call->context, text, sizeof(cJSON) + NODE_OVERHEAD + STRING_OVERHEAD};
  double unused = 0;
  for (char *number = NULL; (number = next_number(&s, &unused));) {
    memset(number, ' ', (size_t)(s.at - number));
    *number = '0';
  }
  if (call->context->halt != PP_RUNNING || !pp_reserve(call->context, s.bytes))
    return (api_json_body){0};
  const char *end = text;
  cJSON *root = cJSON_ParseWithLengthOpts(text, size + 1, &end, true);
  const api_json_body json = {root, text, s.bytes};
  if (cJSON_IsObject(root)) {
    s.at = memcpy(text, body, size);
    fill_in(&s, root);
    if (call->context->halt == PP_RUNNING) return json;
  } else if (root) {
    api_reject(call, "body", "The JSON body must be an object, such as {\"steps\": 100}.");
  } else {
    api_reject(call, "body", "The body is not valid JSON from byte %zu on: '%s'. Send one object.",
               (size_t)(end - text) + 1, api_excerpt(call, body + (end - text)));
  }
  api_free_json_body(call, json);
  return (api_json_body){0};
}

void api_free_json_body(api_call *call, api_json_body json) {
  cJSON_Delete(json.root);
  pp_unreserve(call->context, json.reserved);
  pp_free(call->context, json.text);
}
