/* A finished fit, as JSON, CSV or SVG. */
#ifndef PREDPREY_FIT_REPLY_H
#define PREDPREY_FIT_REPLY_H

#include "observations.h"
#include "output.h"
#include "problem.h"

typedef struct {
  pp_problem problem; /* as the request gives it */
  pp_fit_request request;
  pp_table_reader reader;
  pp_table_observations observed;
  api_output output;
  pp_fit_result result;
} api_fit;

/* What picks species i in a request: its label, or its column. */
const char *api_source_name(const pp_table_observations *observed, size_t i);

void api_reply_with_fit(api_call *call, api_fit *fit);

#endif
