/* Chooses a reply's format, and writes the parts that replies have in common. */
#ifndef PREDPREY_OUTPUT_H
#define PREDPREY_OUTPUT_H

#include "chart.h"
#include "parameters.h"

#include <predprey/solve.h>

typedef enum { API_JSON, API_CSV, API_TXT, API_SVG } api_format_kind;

#define API_OFFER(kind) (1U << (kind))

typedef struct {
  api_format_kind kind;
  int width, height;
  int digits;
} api_output;

extern const char *const API_OUTPUT_PARAMETERS[];

/* Reads format (or else Accept), width, height and digits, and sets the content type and the file's
 * name. `offered` has the formats beside JSON; `output` holds the picture's default size. */
void api_read_output(api_call *call, unsigned offered, api_output *output);

/* How much the Accept header wants a type that it names outright: its q, or 0. */
double api_accepts(const api_call *call, const char *type);

/* Applies `digits`, in place. */
void api_round(const api_output *output, double *values, size_t count);

/* Starts and finishes a JSON reply. */
cJSON *api_json_start(api_call *call, pp_json *json);
void api_json_finish(api_call *call, pp_json *json);

/* {species: value, ...} */
void api_json_state(pp_json *json, cJSON *parent, const char *key, const pp_model *model,
                    const double *state);
/* The members "parameters" and "initial". */
void api_json_problem(pp_json *json, cJSON *parent, const pp_problem *problem);
/* The same, with "model", "method" and "interval". */
void api_json_run(pp_json *json, cJSON *parent, const pp_problem *problem, const pp_method *method);
/* The member "warnings". */
void api_json_warnings(const api_call *call, pp_json *json, cJSON *parent);

/* "alpha = 2, beta = 0.001, ...", for a subtitle. NaN values are left out. */
const char *api_describe_parameters(api_call *call, const pp_problem *problem);
/* Gives the chart the output's size, and the call's warnings as its notes. */
void api_chart_frame(api_call *call, const api_output *output, pp_chart *chart);
/* Does so, and begins it. */
void api_chart_begin(api_call *call, const api_output *output, pp_chart *chart);
/* Ends it, and makes it the reply. */
void api_chart_finish(api_call *call, pp_chart *chart);

#endif
