/* Requests to `current` through libcurl, and ways into the JSON that comes back. All memory lasts
 * until the test ends. */
#ifndef TESTS_CLIENT_H
#define TESTS_CLIENT_H

#include "service.h"

#include <cJSON.h>

typedef struct {
  const char *method; /* NULL: GET, or POST if there is a body */
  const char *target; /* sent exactly as it is */
  const char *headers[4];
  const char *body;
  size_t body_size; /* 0: strlen(body) */
} request;

typedef struct {
  int status;
  char *headers;
  char *body;
  size_t size;
  cJSON *json; /* NULL unless the content type is JSON, in which case the body must parse */
} reply;

reply send_request(request r);
reply get(const char *format, ...) PP_PRINTF(1, 2);
/* Asserts a 200, and returns its JSON. */
cJSON *get_json(const char *format, ...) PP_PRINTF(1, 2);
/* Percent-encodes a value. */
char *escaped(const char *text);
/* NULL when it is absent. */
char *header_of(const reply *r, const char *name);

/* A path is keys and indices joined by dots, such as "series.prey.-1"; -1 is the last. These assert
 * that it exists and has the type. */
cJSON *item_at(const cJSON *json, const char *path);
double number_at(const cJSON *json, const char *path);
const char *string_at(const cJSON *json, const char *path);
int size_at(const cJSON *json, const char *path);
/* An array of numbers, with null as NaN. */
double *numbers_at(const cJSON *json, const char *path);
/* The warning with this code, or NULL. */
cJSON *warning_of(const cJSON *json, const char *code);

/* Asserts an RFC 9457 reply with this status whose fault for `parameter` (or whose detail, if that
 * is NULL) contains the phrase. */
void assert_problem(reply r, int status, const char *parameter, const char *phrase);

/* Parses JSON into memory that lasts until the test ends. */
cJSON *parse_json(const char *text);

#endif
