/* JSON documents. cJSON builds and prints them; numbers enter as raw text from our writer, and long
 * arrays as marks that the body fills in as it is read.
 *
 * Each function adds one value to `parent`: under `key` in an object, or with a NULL key to an
 * array. Keys are not copied, so they must last until pp_json_finish. A failure halts the context
 * and later calls do nothing, so callers need no checks. */
#ifndef PREDPREY_JSON_H
#define PREDPREY_JSON_H

#include "body.h"

#include <cJSON.h>

typedef struct {
  pp_context *context;
  cJSON *root;
  size_t text_bound;     /* on the printed document */
  size_t tree, reserved; /* bytes that cJSON holds, and that the context has been told of */
  struct pp_json_list *lists;
  size_t list_count;
} pp_json;

/* Returns the root object. Must be followed by pp_json_finish. */
cJSON *pp_json_start(pp_json *json, pp_context *context);
/* Appends the document and a line end to the body, and frees the tree. */
void pp_json_finish(pp_json *json, pp_body *body);

cJSON *pp_json_object(pp_json *json, cJSON *parent, const char *key);
cJSON *pp_json_array(pp_json *json, cJSON *parent, const char *key);
/* Copies the text, and replaces bytes that are not UTF-8. NULL gives null. */
void pp_json_string(pp_json *json, cJSON *parent, const char *key, const char *text);
void pp_json_bool(pp_json *json, cJSON *parent, const char *key, bool value);
/* What is not finite gives null. */
void pp_json_number(pp_json *json, cJSON *parent, const char *key, double value);
/* An array of numbers. The values are not copied: they must last as long as the body. */
void pp_json_numbers(pp_json *json, cJSON *parent, const char *key, const double *values,
                     size_t count);

/* The same for short words that need no escaping. */
void pp_json_words(pp_json *json, cJSON *parent, const char *key, const char *const *words,
                   size_t count);

#endif
