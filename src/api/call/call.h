/* One call of a route: its parameters, what is wrong with them, and what to warn of.
 *
 * A fault is something wrong with the request. A route reads all its parameters, and each reader
 * records its own faults and carries on. Then api_accept says whether there were any, so that the
 * 400 lists them all. A route may return at any point after a fault or a halt: the error reply is
 * made for it. */
#ifndef PREDPREY_CALL_H
#define PREDPREY_CALL_H

#include "api.h"
#include "json.h"
#include "list.h"
#include "number.h"

#include <predprey/model.h>

enum { API_MAX_FAULTS = 40 };

typedef struct {
  const char *name;
  const char *value; /* without surrounding blanks; empty means the default */
  const char *whole; /* with them */
  uint32_t hash;     /* of the name */
  bool taken;
} api_parameter;

/* One part of a multipart form. */
typedef struct {
  const char *name;
  bool is_file;
  const char *data; /* within the body, so not terminated */
  size_t size;
} api_part;

typedef struct {
  int status;
  const char *parameter; /* NULL when it concerns the request as a whole */
  const char *detail;
  int line, column;    /* 0 when there is no position */
  const char *missing; /* the parameter that would supply what typed equations lack; or NULL */
} api_fault;

typedef struct {
  const char *code;
  const char *message;
  double t; /* NaN when there is no first time */
} api_warning;

struct api_call {
  const api_service *service;
  const api_request *request;
  const api_route *route;
  pp_context *context;
  api_reply *reply;

  api_parameter *parameters;
  size_t parameter_count;
  api_part *parts; /* NULL unless the body is multipart */
  size_t part_count;
  const pp_model *model; /* once it is known */

  api_fault faults[API_MAX_FAULTS + 1]; /* the last one only says that there are more */
  size_t fault_count;
  size_t faults_found; /* listed or not; a reader compares it to learn whether it added any */
  api_warning *warnings;
  size_t warning_count;

  double reached;           /* for a limit's message: the time that the run got to, or NaN */
  const char *limit_advice; /* and what to ask for instead; may be NULL */
  pp_list columns, labels;  /* of a table, once it is read; an error has them too */
};

/* The members "available_columns" and "available_labels", as far as they are known. */
void api_json_menus(const api_call *call, pp_json *json, cJSON *root);

/* Formats into the call's memory. Never NULL. */
const char *api_format(api_call *call, const char *format, ...) PP_PRINTF(2, 3);
/* A user's text, cut to a length that fits a message. */
const char *api_excerpt(api_call *call, const char *text);
/* " Did you mean x?" if the nearest name is near, and otherwise "". */
const char *api_suggest(api_call *call, const pp_nearest *nearest);

/* Records bad input: 400. A detail is a sentence that says what to send instead. The result can be
 * given a position. */
api_fault *api_reject(api_call *call, const char *parameter, const char *format, ...)
    PP_PRINTF(3, 4);
/* The same with another status, such as 422 for what is well-formed but cannot be done. */
api_fault *api_fail(api_call *call, int status, const char *parameter, const char *format, ...)
    PP_PRINTF(4, 5);

/* False once there are more faults than a reply lists, or after a halt. Loops over input ask it. */
bool api_worth_reading(const api_call *call);

void api_warn(api_call *call, const char *code, double t, const char *format, ...) PP_PRINTF(4, 5);

/* Makes the reply from the faults, or from the halt or refusal if there is one. */
void api_reply_with_problem(api_call *call);

#endif
