#include "problem.h"

#include <math.h>
#include <string.h>

const char *const API_MODEL_PARAMETERS[] = {"model",   "equations",   "r",       "A", "x0",
                                            "species", "populations", "outputs", NULL};

static const pp_model *choose_model(api_call *call, bool typed) {
  enum { MOST = 32 };
  const pp_model *models[MOST];
  const char *names[MOST + 1] = {0};
  size_t count = 0;
  for (; pp_models[count]; count++) models[count] = pp_models[count];
  models[count++] = &pp_generalized_family;
  models[count++] = &pp_custom_family;
  for (size_t k = 0; k < count; k++) names[k] = models[k]->name;
  size_t index = typed ? count - 1 : 0;
  if (!api_choice(call, "model", names, &index) && api_given(call, "model")) return NULL;
  if (typed == (models[index] == &pp_custom_family)) return models[index];
  if (typed)
    api_reject(call, "equations", "model=%s has its own equations. Remove model or equations.",
               names[index]);
  else
    api_reject(call, "equations", "model=custom needs equations, such as equations=x'=-x;x(0)=1.");
  return NULL;
}

/* The items of the route's `set_by` list, without taking it or recording its faults. */
static pp_list peek_list(api_call *call, const char *name) {
  const size_t listed = call->fault_count;
  const size_t found = call->faults_found;
  pp_buffer items = {.context = call->context};
  for (size_t k = 0; name && k < call->parameter_count; k++) {
    const api_parameter *given = &call->parameters[k];
    if (!*given->value || !pp_same_name(given->name, name)) continue;
    pp_append_item(&items, ",", "%s", given->value);
    if (strpbrk(given->value, ",[")) break; /* a whole list */
  }
  pp_list list = {0};
  if (items.length) api_split(call, name, pp_buffer_text(&items), ',', &list);
  call->fault_count = listed;
  call->faults_found = found;
  return list;
}

static bool is_route_name(const api_call *call, const char *name);

/* The names that the request gives a value, or says that the route will. False on a halt. */
static bool list_supplied(api_call *call, const api_problem_rules *rules, const pp_list *set_later,
                          pp_equations *equations) {
  const pp_list mentioned = peek_list(call, rules->mentioned_by);
  const char **supplied = pp_alloc(
      call->context, call->parameter_count + set_later->count + mentioned.count, sizeof *supplied);
  if (!supplied) return false;
  size_t count = 0;
  for (size_t k = 0; k < call->parameter_count; k++) {
    const char *name = call->parameters[k].name;
    /* A fit's time=year names a column, and gives no value to a `time` in the equations. */
    const bool names_column = strcmp(name, "time") == 0 && is_route_name(call, name);
    if (*call->parameters[k].value && !names_column) supplied[count++] = name;
  }
  for (size_t k = 0; k < set_later->count; k++) supplied[count++] = set_later->items[k];
  for (size_t k = 0; k < mentioned.count; k++) {
    char *name = pp_copy_text(call->context, mentioned.items[k], strcspn(mentioned.items[k], ":"));
    if (!name) return false;
    supplied[count++] = pp_trim(name);
  }
  equations->supplied = supplied;
  equations->supplied_count = count;
  return true;
}

static const pp_model *compile(api_call *call, const char *text, const api_problem_rules *rules,
                               const pp_list *set_later) {
  const api_limits *limits = &call->service->limits;
  if (strlen(text) > (size_t)limits->equation_bytes) {
    api_fail(call, 422, "equations", "The equations are %zu bytes long. Send at most %lld.",
             strlen(text), (long long)limits->equation_bytes);
    return NULL;
  }
  const pp_list outputs = peek_list(call, "outputs");
  pp_equations equations = {text, (size_t)limits->equation_depth,
                            .outputs = (const char *const *)outputs.items,
                            .output_count = outputs.count, .outline = rules->outline};
  if (!list_supplied(call, rules, set_later, &equations)) return NULL;
  pp_syntax_error error;
  const pp_model *model = pp_compile(call->context, &equations, &error);
  if (model || !error.line) return model;
  api_fault *fault = api_fail(call, error.past_limit ? 422 : 400, "equations",
                              "Line %d, column %d: %s.", error.line, error.column, error.message);
  fault->line = error.line;
  fault->column = error.column;
  return NULL;
}

/* Saved requests may use these as constants, since the routes did not always have them. */
static bool yields_to_equations(const api_call *call, const char *name) {
  static const char *const NAMES[][2] = {
      {"/v1/fit", "label"},       {"/v1/fit", "value"},     {"/v1/fit", "where"},
      {"/v1/fit", "group"},       {"/v1/fit", "bounds"},    {"/v1/analysis", "xmin"},
      {"/v1/analysis", "xmax"},   {"/v1/analysis", "ymin"}, {"/v1/analysis", "ymax"},
      {"/v1/analysis", "format"}, {"/v1/sweep", "xmin"},    {"/v1/sweep", "xmax"},
      {"/v1/sweep", "ymin"},      {"/v1/sweep", "ymax"},    {"/v1/stochastic", "transfers"}};
  for (size_t k = 0; k < PP_COUNT(NAMES); k++)
    if (strcmp(name, NAMES[k][1]) == 0 && strcmp(call->route->path, NAMES[k][0]) == 0) return true;
  return false;
}

/* Typed equations may also use the names of the other model parameters. */
static bool is_route_name(const api_call *call, const char *name) {
  if (strcmp(name, "model") == 0 || strcmp(name, "equations") == 0) return true;
  if (yields_to_equations(call, name)) return false;
  for (const char *const *const *list = call->route->parameters; *list; list++)
    for (const char *const *own = *list; *list != API_MODEL_PARAMETERS && *own; own++)
      if (strcmp(name, *own) == 0) return true;
  return false;
}

/* What else a typed name could mean in a request, or NULL. */
static const char *other_meaning(api_call *call, const char *name, size_t index) {
  const pp_model *model = call->model;
  if (is_route_name(call, name)) return "a parameter of this route";
  for (size_t i = 0; index < model->parameter_count && i < pp_proper_species(model); i++) {
    const size_t length = strlen(model->species[i].name);
    if (strncmp(name, model->species[i].name, length) == 0 && strcmp(name + length, "0") == 0)
      return api_format(call, "the start of %s", model->species[i].name);
  }
  return NULL;
}

/* Returns whether the request mentions the quantity. */
static bool read_quantity(api_call *call, pp_problem *problem, size_t index,
                          const char **formulas) {
  const char *name = api_quantity_name(call, problem->model, index);
  const bool typed = problem->model->typed;
  const api_parameter *given = typed ? api_take_exact(call, name) : api_take(call, name);
  if (!given && !typed && api_greek_letter(name)) given = api_take(call, api_greek_letter(name));
  if (!given) return false;
  const char *other = typed ? other_meaning(call, name, index) : NULL;
  double value = 0;
  if (other)
    api_reject(
        call, name,
        "%s could mean two things: the equations' own %s, or %s. Rename it in the equations, "
        "or set it inside them and leave it out of the request.",
        name, name, other);
  else if (formulas && index >= problem->model->parameter_count && !api_is_number(given->value))
    formulas[index - problem->model->parameter_count] = given->value;
  else if (api_parse_number(call, name, given->value, &value) &&
           api_check_bounds(call, name, index, value))
    *pp_problem_quantity(problem, index) = value;
  return true;
}

/* The variable, or the constant with a value, that an undefined name resembles. */
static const char *guess_meaning(api_call *call, const pp_problem *problem, const char *name) {
  const pp_model *model = problem->model;
  pp_nearest nearest = {.typed = name};
  for (size_t i = 0; i < model->species_count; i++)
    pp_nearest_offer(&nearest, model->species[i].name);
  api_offer_quantities(call, problem, &nearest);
  if (nearest.distance > strlen(name) / 3) return "";
  return api_format(call, " Or did you mean %s?", nearest.best);
}

void api_report_missing(api_call *call, const pp_problem *problem, size_t index) {
  const pp_quantity *quantity = api_quantity(problem->model, index);
  const char *name = quantity->name;
  const char *products = problem->model->doubts.products;
  api_fault *fault =
      index < problem->model->parameter_count
          ? api_reject(call, "equations",
                       "Line %d, column %d: %s is not defined. Add %s = ... to the equations, or "
                       "%s=... to the request.%s%s",
                       quantity->line, quantity->column, name, name, name,
                       guess_meaning(call, problem, name),
                       products ? api_format(call, " The text was read with %s.", products) : "")
          : api_reject(call, "equations",
                       "Line %d, column %d: %s has no start. Add %s(0) = ... to the equations, or "
                       "%s0=... to the request.",
                       quantity->line, quantity->column, name, name, name);
  fault->line = quantity->line;
  fault->column = quantity->column;
  fault->missing = api_quantity_name(call, problem->model, index);
}

/* By quantity, whether the list names it. NULL on a halt. */
static bool *mark_listed(api_call *call, const pp_list *list) {
  const size_t count = call->model->parameter_count + call->model->species_count;
  bool *listed = pp_alloc_zeroed(call->context, count, sizeof *listed);
  /* No route that needs to know accepts a longer list. */
  for (size_t k = 0, index = 0; listed && k < list->count && k < PP_MAX_SPECIES; k++)
    if (api_find_quantity(call->model, list->items[k], &index)) listed[index] = true;
  return listed;
}

static void derive_starts(api_call *call, pp_problem *problem) {
  const pp_model *model = problem->model;
  for (size_t k = 0; k < model->parameter_count; k++)
    if (isnan(problem->parameters[k])) return;
  if (!pp_problem_derive_starts(call->context, problem)) return;
  for (size_t i = 0; i < model->species_count; i++)
    if (!isnan(model->species[i].value) && !isfinite(problem->start[i]))
      api_reject(call, "equations", "The start of %s is not a finite number. Correct its formula.",
                 model->species[i].name);
}

static bool pose(api_call *call, const api_problem_rules *rules, const pp_list *set_later,
                 pp_problem *problem) {
  const api_parameter *equations = api_take(call, "equations");
  const pp_model *model = choose_model(call, equations);
  if (model == &pp_generalized_family) return api_read_generalized(call, problem);
  if (model && equations) model = compile(call, equations->whole, rules, set_later);
  call->model = model;
  return model && pp_problem_init(call->context, problem, model);
}

static void read_populations(api_call *call, pp_problem *problem) {
  pp_list names = {0};
  if (!api_read_list(call, "populations", &names)) return;
  if (!problem->model->typed) api_ignore(call, "populations", "every species of this model is one");
  pp_model *model = pp_alloc(call->context, 1, sizeof *model);
  if (!model) return;
  *model = *problem->model;
  if (model->typed) call->model = problem->model = model;
  for (size_t k = 0, i = 0; k < names.count && api_worth_reading(call); k++) {
    if (!api_parse_species(call, "populations", names.items[k], &i)) continue;
    model->declared |= 1U << i;
    if (problem->start[i] < 0)
      api_reject(call, "populations",
                 "%s starts at %s, and a population cannot be negative. Change its start, or leave "
                 "it out of populations.",
                 problem->model->species[i].name, pp_number(problem->start[i]).text);
  }
}

static void warn_of_doubts(api_call *call, const pp_doubts *doubts) {
  if (doubts->products)
    api_warn(call, "read_as_product", NAN,
             "The equations do not define these names, so they were read as products: %s.",
             doubts->products);
  if (doubts->constants)
    api_warn(
        call, "read_as_constant", NAN,
        "These names were each read as one constant. If a product was meant, spell it out: %s.",
        doubts->constants);
  if (doubts->reactions)
    api_warn(call, "rate_without_reactant", NAN,
             "A reaction's rate is its whole rate, and not a rate constant, so one that omits a "
             "reactant goes on however little of it there is. For mass action, write %s.",
             doubts->reactions);
}

bool api_read_problem(api_call *call, const api_problem_rules *rules, pp_problem *problem) {
  static const api_problem_rules USUAL = {0};
  if (!rules) rules = &USUAL;
  const pp_list set_later = peek_list(call, rules->set_by);
  if (!pose(call, rules, &set_later, problem)) {
    *problem = (pp_problem){.t1 = pp_custom_family.span};
    call->model = NULL;
    return false;
  }
  const pp_model *model = problem->model;
  if (model->kind == PP_MAP && rules->refuses_maps)
    api_reject(call, "equations", "These equations are a map. %s", rules->refuses_maps);
  const size_t count = model->parameter_count + pp_proper_species(model);
  const bool *listed = mark_listed(call, &set_later);
  for (size_t k = 0; listed && k < count && api_worth_reading(call); k++) {
    const bool mentioned = read_quantity(call, problem, k, rules->formulas);
    if (!mentioned && isnan(*pp_problem_quantity(problem, k)) && !rules->may_be_missing &&
        !listed[k])
      api_report_missing(call, problem, k);
  }
  if (model->typed) derive_starts(call, problem);
  read_populations(call, problem);
  api_read_outputs(call, rules->outputs);
  warn_of_doubts(call, &model->doubts);
  return true;
}
