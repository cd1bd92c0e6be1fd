/* Reads the model, its parameters and its start: what every computing route begins with. */
#ifndef PREDPREY_PROBLEM_H
#define PREDPREY_PROBLEM_H

#include "parameters.h"

#include <predprey/trajectory.h>

extern const char *const API_MODEL_PARAMETERS[];

/* The named formulas that a request asks for. */
typedef struct {
  const char *names[PP_MAX_OUTPUTS];
  uint32_t nodes[PP_MAX_OUTPUTS]; /* of the model's formulas */
  size_t count;
} api_outputs;

typedef struct {
  /* A parameter of the route that lists quantities which the route will set itself; may be NULL. */
  const char *set_by;
  /* The same for a list whose items only begin with such a name, as in "K:10:20"; may be NULL. */
  const char *mentioned_by;
  struct pp_outline *outline; /* gets how typed equations were read; may be NULL */
  api_outputs *outputs;       /* gets the outputs; NULL if the route returns none */
  const char *refuses_maps;   /* why the route takes no map, as a sentence; NULL if it does */
  bool may_be_missing;        /* a quantity with no value is NaN instead of a fault */
  /* By species, gets the text of a start that is given, but not as a number. May be NULL. */
  const char **formulas;
} api_problem_rules;

/* Must be the route's first read, since typed names take precedence over the route's own. Returns
 * whether the model is known; if it is not, problem->model is NULL and there is a fault. The
 * interval is the model's default. `rules` may be NULL. */
bool api_read_problem(api_call *call, const api_problem_rules *rules, pp_problem *problem);

/* The fault for a quantity of typed equations that has no value. */
void api_report_missing(api_call *call, const pp_problem *problem, size_t index);

/* Quantities are numbered as pp_problem_quantity does. */
const pp_quantity *api_quantity(const pp_model *model, size_t index);

/* As a request names it: "alpha", "prey0". */
const char *api_quantity_name(api_call *call, const pp_model *model, size_t index);
/* "α" for "alpha"; NULL for a name that has no letter. */
const char *api_greek_letter(const char *name);
bool api_find_quantity(const pp_model *model, const char *name, size_t *index);
/* The same, recording a fault for `parameter` if there is none. */
bool api_parse_quantity(api_call *call, const char *parameter, const char *name, size_t *index);
bool api_parse_species(api_call *call, const char *parameter, const char *name, size_t *index);
/* " It belongs to model=...", listing the models that have the name, or "". */
const char *api_models_with(api_call *call, const char *name);
/* Adds the names of the call's model as candidates for "Did you mean". With `valued`, it adds only
 * the parameters that have a value there. */
void api_offer_quantities(api_call *call, const pp_problem *valued, pp_nearest *nearest);
/* Records a fault for `parameter` if the value is outside the quantity's bounds. */
bool api_check_bounds(api_call *call, const char *parameter, size_t index, double value);

/* Reads `outputs`. Where that is NULL, the route returns none. */
void api_read_outputs(api_call *call, api_outputs *outputs);

/* Whether it is r, A, x0 or species. */
bool api_is_generalized_name(const char *name);
/* Reads those. False after a fault or a halt. */
bool api_read_generalized(api_call *call, pp_problem *problem);

#endif
