#include "client.h"

#include <curl/curl.h>
#include <pthread.h>
#include <stdarg.h>
#include <strings.h>

static void *kept_malloc(size_t size) { return keep(malloc(size)); }
static void leave(void *memory) { (void)memory; }

cJSON *parse_json(const char *text) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* the hooks are global */
  pthread_mutex_lock(&lock);
  cJSON_InitHooks(&(cJSON_Hooks){kept_malloc, leave});
  cJSON *json = cJSON_ParseWithOpts(text, NULL, true);
  cJSON_InitHooks(NULL);
  pthread_mutex_unlock(&lock);
  ck_assert_msg(json, "not JSON: %.500s", text);
  return json;
}

reply send_request(request r) {
  reply result = {0};
  size_t header_size = 0;
  FILE *body = open_memstream(&result.body, &result.size);
  FILE *headers = open_memstream(&result.headers, &header_size);
  struct curl_slist *list = NULL;
  for (size_t k = 0; k < PP_COUNT(r.headers) && r.headers[k]; k++)
    list = curl_slist_append(list, r.headers[k]);
  CURL *curl = curl_easy_init();
  curl_easy_setopt(curl, CURLOPT_URL, text_of("http://127.0.0.1:%d/", current.port));
  curl_easy_setopt(curl, CURLOPT_PROXY, "");
  curl_easy_setopt(curl, CURLOPT_REQUEST_TARGET, r.target);
  curl_easy_setopt(curl, CURLOPT_HTTPHEADER, list);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, body);
  curl_easy_setopt(curl, CURLOPT_HEADERDATA, headers);
  curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, r.method);
  curl_easy_setopt(curl, CURLOPT_NOBODY, (long)(r.method && strcmp(r.method, "HEAD") == 0));
  if (r.body) {
    curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE,
                     (long)(r.body_size ? r.body_size : strlen(r.body)));
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, r.body);
  }
  const CURLcode code = curl_easy_perform(curl);
  long status = 0;
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
  curl_easy_cleanup(curl);
  curl_slist_free_all(list);
  fclose(body);
  fclose(headers);
  keep(result.body);
  keep(result.headers);
  ck_assert_msg(code == CURLE_OK, "%.200s: %s", r.target, curl_easy_strerror(code));
  result.status = (int)status;
  const char *type = header_of(&result, "Content-Type");
  if (type && strstr(type, "json") && result.size) result.json = parse_json(result.body);
  return result;
}

PP_PRINTF(1, 0) static reply get_with(const char *format, va_list arguments) {
  char *target = NULL;
  ck_assert_int_ge(vasprintf(&target, format, arguments), 0);
  return send_request((request){.target = keep(target)});
}

reply get(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const reply r = get_with(format, arguments);
  va_end(arguments);
  return r;
}

cJSON *get_json(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const reply r = get_with(format, arguments);
  va_end(arguments);
  ck_assert_msg(r.status == 200 && r.json, "%d: %.1000s", r.status, r.body);
  return r.json;
}

char *escaped(const char *text) {
  char *encoded = curl_easy_escape(NULL, text, 0);
  char *copy = text_of("%s", encoded);
  curl_free(encoded);
  return copy;
}

char *header_of(const reply *r, const char *name) {
  const char *line = strcasestr(r->headers, text_of("\n%s: ", name));
  if (!line) return NULL;
  line += strlen(name) + 3;
  return text_of("%.*s", (int)strcspn(line, "\r"), line);
}

cJSON *item_at(const cJSON *json, const char *path) {
  cJSON *item = (cJSON *)json;
  char *state = NULL;
  for (char *key = strtok_r(text_of("%s", path), ".", &state); key;
       key = strtok_r(NULL, ".", &state)) {
    const int index = (int)strtol(key, NULL, 10);
    if (cJSON_IsArray(item))
      item = cJSON_GetArrayItem(item, index < 0 ? cJSON_GetArraySize(item) + index : index);
    else
      item = cJSON_GetObjectItemCaseSensitive(item, key);
    ck_assert_msg(item, "the JSON has no %s", path);
  }
  return item;
}

double number_at(const cJSON *json, const char *path) {
  const cJSON *item = item_at(json, path);
  ck_assert_msg(cJSON_IsNumber(item), "%s is not a number", path);
  return item->valuedouble;
}

const char *string_at(const cJSON *json, const char *path) {
  const cJSON *item = item_at(json, path);
  ck_assert_msg(cJSON_IsString(item), "%s is not a string", path);
  return item->valuestring;
}

int size_at(const cJSON *json, const char *path) { return cJSON_GetArraySize(item_at(json, path)); }

double *numbers_at(const cJSON *json, const char *path) {
  double *values = keep(calloc((size_t)size_at(json, path) + 1, sizeof *values));
  size_t count = 0;
  for (const cJSON *item = item_at(json, path)->child; item; item = item->next)
    values[count++] = cJSON_GetNumberValue(item);
  return values;
}

static cJSON *entry_with(const cJSON *list, const char *key, const char *value) {
  cJSON *entry = list->child;
  while (entry && strcmp(string_at(entry, key), value) != 0) entry = entry->next;
  return entry;
}

cJSON *warning_of(const cJSON *json, const char *code) {
  return entry_with(item_at(json, "warnings"), "code", code);
}

void assert_problem(reply r, int status, const char *parameter, const char *phrase) {
  ck_assert_msg(r.status == status, "%d, not %d: %.1000s", r.status, status, r.body);
  ck_assert_pstr_eq(header_of(&r, "Content-Type"), "application/problem+json");
  ck_assert_pstr_eq(header_of(&r, "Cache-Control"), "no-store");
  ck_assert_double_eq(number_at(r.json, "status"), status);
  ck_assert(*string_at(r.json, "type") && *string_at(r.json, "title"));
  const cJSON *fault =
      parameter ? entry_with(item_at(r.json, "errors"), "parameter", parameter) : r.json;
  ck_assert_msg(fault, "no fault for %s: %.1000s", parameter, r.body);
  assert_contains(string_at(fault, "detail"), phrase);
}
