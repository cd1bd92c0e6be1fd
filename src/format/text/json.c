#include "json.h"

#include "number.h"
#include "text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* cJSON escapes control characters in strings, so in its output this can only be ours. The index of
 * a list follows it. */
#define MARK '\x01'

enum {
  BATCH = 8192,      /* bytes of the tree that are accounted for at a time */
  MALLOC_SLACK = 32, /* the most that a block takes beyond its size */
  PUNCTUATION = 12   /* of a node: quotes, a colon and a comma, and a word such as false */
};

struct pp_json_list {
  const double *values; /* or */
  const char *const *words;
  size_t count;
};

cJSON *pp_json_start(pp_json *json, pp_context *context) {
  *json = (pp_json){.context = context, .root = cJSON_CreateObject()};
  if (!json->root) pp_context_halt(context, PP_HALT_MEMORY);
  return json->root;
}

static size_t escaped_bound(const char *text) {
  size_t length = 0;
  for (; text && *text; text++)
    length += (unsigned char)*text < ' ' ? 6 : 1U + (*text == '"' || *text == '\\');
  return length;
}

static void account(pp_json *json, const char *key, const cJSON *item) {
  const size_t text = escaped_bound(item->valuestring);
  json->text_bound += escaped_bound(key) + text + PUNCTUATION;
  json->tree += sizeof *item + MALLOC_SLACK + (item->valuestring ? text + MALLOC_SLACK : 0);
  if (json->tree <= json->reserved + BATCH) return;
  if (pp_reserve(json->context, json->tree - json->reserved)) json->reserved = json->tree;
}

static cJSON *attach(pp_json *json, cJSON *parent, const char *key, cJSON *item) {
  pp_context *context = json->context;
  if (item) account(json, key, item);
  if (context->halt == PP_RUNNING && item &&
      (key ? cJSON_AddItemToObjectCS(parent, key, item) : cJSON_AddItemToArray(parent, item)))
    return item;
  cJSON_Delete(item);
  pp_context_halt(context, PP_HALT_MEMORY);
  return NULL;
}

cJSON *pp_json_object(pp_json *json, cJSON *parent, const char *key) {
  return attach(json, parent, key, cJSON_CreateObject());
}

cJSON *pp_json_array(pp_json *json, cJSON *parent, const char *key) {
  return attach(json, parent, key, cJSON_CreateArray());
}

void pp_json_string(pp_json *json, cJSON *parent, const char *key, const char *text) {
  cJSON *item = attach(json, parent, key, text ? cJSON_CreateString(text) : cJSON_CreateNull());
  if (item && text) pp_utf8_repair(item->valuestring);
}

void pp_json_bool(pp_json *json, cJSON *parent, const char *key, bool value) {
  attach(json, parent, key, cJSON_CreateBool(value));
}

void pp_json_number(pp_json *json, cJSON *parent, const char *key, double value) {
  attach(json, parent, key, cJSON_CreateRaw(pp_number(value).text));
}

static void add_list(pp_json *json, cJSON *parent, const char *key, struct pp_json_list list) {
  if (!PP_GROW(json->context, json->lists, json->list_count + 1)) return;
  char raw[PP_NUMBER_ROOM + 4] = {'[', MARK};
  char *end = pp_write_number(raw + 2, (double)json->list_count);
  end[0] = ']';
  end[1] = '\0';
  json->lists[json->list_count++] = list;
  attach(json, parent, key, cJSON_CreateRaw(raw));
}

void pp_json_numbers(pp_json *json, cJSON *parent, const char *key, const double *values,
                     size_t count) {
  add_list(json, parent, key, (struct pp_json_list){.values = values, .count = count});
}

void pp_json_words(pp_json *json, cJSON *parent, const char *key, const char *const *words,
                   size_t count) {
  add_list(json, parent, key, (struct pp_json_list){.words = words, .count = count});
}

static void splice(const pp_json *json, char *text, size_t length, pp_body *body) {
  const char *end = text + length;
  for (char *mark = NULL; (mark = memchr(text, MARK, (size_t)(end - text)));) {
    pp_body_text(body, text, (size_t)(mark - text));
    const struct pp_json_list *list = &json->lists[strtoul(mark + 1, &text, 10)];
    if (list->words)
      pp_body_words(body, list->words, list->count);
    else
      pp_body_numbers(body, list->values, list->count);
  }
  pp_body_text(body, text, (size_t)(end - text));
}

void pp_json_finish(pp_json *json, pp_body *body) {
  pp_context *context = json->context;
  const size_t room = json->text_bound + PUNCTUATION;
  char *text = context->halt == PP_RUNNING && room < INT_MAX ? pp_alloc(context, room, 1) : NULL;
  const bool printed = text && cJSON_PrintPreallocated(json->root, text, (int)room, false);
  cJSON_Delete(json->root);
  pp_unreserve(context, json->reserved);
  if (!printed) {
    pp_context_halt(context, PP_HALT_MEMORY);
    return;
  }
  const size_t length = strlen(text);
  text[length] = '\n';
  splice(json, text, length + 1, body);
}
