/* Says what a model contains and how its text was read. It solves nothing. */
#include "description.h"
#include "problem.h"

#include "derive.h"
#include "formula_text.h"
#include "generated.h"
#include "output.h"

static void write_number(pp_buffer *text, double number) {
  pp_append_text(text, pp_number(number).text);
}

static const char *formula_text(api_call *call, const pp_formulas *formulas, pp_ref node) {
  pp_buffer text = {.context = call->context};
  pp_write_formula(&text, call->model, formulas, node, write_number);
  return pp_buffer_text(&text);
}

/* A model that was not typed, as equations that would give the same results. */
static const char *write_equations(api_call *call, const pp_problem *problem) {
  const pp_model *model = problem->model;
  pp_buffer text = {.context = call->context};
  if (model->name != pp_generalized_family.name)
    pp_append_text(&text, model->equations);
  else
    for (size_t i = 0; i < model->species_count; i++)
      pp_append_item(&text, "\n", "%s' = %s", model->species[i].name,
                     formula_text(call, model->formulas, model->formulas->rate[i]));
  for (size_t k = 0; k < model->parameter_count; k++)
    pp_append_item(&text, "\n", "%s = %s", model->parameters[k].name,
                   pp_number(problem->parameters[k]).text);
  for (size_t i = 0; i < model->species_count; i++)
    pp_append_item(&text, "\n", "%s(0) = %s", model->species[i].name,
                   pp_number(problem->start[i]).text);
  return pp_buffer_text(&text);
}

static bool outline_named_model(api_call *call, pp_outline *outline) {
  pp_model copy = *call->model;
  pp_syntax_error error;
  const pp_equations equations = {copy.equations, .max_depth = 64, .outline = outline};
  return pp_read_equations(call->context, &equations, &copy, &error);
}

/* Whether each species is a population. A missing value is taken to be 1. */
static bool find_populations(api_call *call, const pp_problem *problem, bool *population) {
  const pp_model *model = problem->model;
  pp_problem filled = *problem;
  filled.parameters = pp_alloc(call->context, model->parameter_count, sizeof(double));
  if (!filled.parameters) return false;
  memcpy(filled.parameters, problem->parameters, model->parameter_count * sizeof(double));
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++)
    if (isnan(*pp_problem_quantity(&filled, k))) *pp_problem_quantity(&filled, k) = 1;
  pp_system system;
  if (!pp_problem_derive_starts(call->context, &filled) ||
      !pp_system_init(call->context, &system, &filled, 0))
    return false;
  memcpy(population, system.population, model->species_count * sizeof *population);
  pp_system_free(call->context, &system);
  return true;
}

/* A named model's own help, or the comment after the statement that gives the value. */
static const char *describe_quantity(api_call *call, const pp_outline *outline,
                                     const pp_quantity *quantity, const char *kind) {
  if (quantity->help) return quantity->help;
  pp_spend(call->context, (int64_t)outline->count / 8);
  for (size_t k = 0; k < outline->count; k++) {
    const pp_statement *s = &outline->statements[k];
    if (s->comment.length && strcmp(s->kind, kind) == 0 &&
        s->name.length == strlen(quantity->name) &&
        memcmp(s->name.text, quantity->name, s->name.length) == 0)
      return api_span_text(call, s->comment);
  }
  return NULL;
}

static void write_quantities(api_call *call, pp_json *json, cJSON *root, const pp_problem *problem,
                             const pp_outline *outline, const bool *population) {
  const pp_model *model = problem->model;
  cJSON *list = pp_json_array(json, root, "species");
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    cJSON *entry = pp_json_object(json, list, NULL);
    pp_json_string(json, entry, "name", model->species[i].name);
    pp_json_string(json, entry, "parameter",
                   api_quantity_name(call, model, model->parameter_count + i));
    pp_json_number(json, entry, "default", problem->start[i]);
    pp_json_bool(json, entry, "population", population[i]);
    pp_json_bool(json, entry, "derived", model->typed && model->formulas->start[i] != NO_NODE);
    pp_json_string(json, entry, "description",
                   describe_quantity(call, outline, &model->species[i], "start"));
  }
  list = pp_json_array(json, root, "parameters");
  for (size_t k = 0; k < model->parameter_count; k++) {
    cJSON *entry = pp_json_object(json, list, NULL);
    pp_json_string(json, entry, "name", model->parameters[k].name);
    pp_json_number(json, entry, "default", problem->parameters[k]);
    pp_json_string(json, entry, "description",
                   describe_quantity(call, outline, &model->parameters[k], "definition"));
  }
}

static void write_formulas(pp_json *json, cJSON *root, const pp_formulas *formulas) {
  cJSON *all = pp_json_array(json, root, "formulas");
  cJSON *unused = pp_json_array(json, root, "unused_formulas");
  for (size_t k = 0; k < formulas->named_count; k++) {
    pp_json_string(json, all, NULL, formulas->named[k].name);
    if (formulas->named[k].unused) pp_json_string(json, unused, NULL, formulas->named[k].name);
  }
}

static void write_jacobian(api_call *call, pp_json *json, cJSON *root) {
  const pp_formulas *own = pp_formulas_of(call->model);
  /* A map's earlier generations are part of its state. */
  const bool is_map = call->model->kind == PP_MAP;
  const size_t n = is_map ? call->model->species_count : pp_proper_species(call->model);
  pp_formulas *formulas = pp_formulas_copy(call->context, own, is_map ? own->next : own->rate);
  pp_ref *matrix = pp_alloc(call->context, n * n, sizeof *matrix);
  if (!formulas || !matrix) return;
  pp_jacobian_column columns[PP_MAX_SPECIES];
  for (pp_ref j = 0; j < n; j++)
    columns[j] = (pp_jacobian_column){j, pp_tape_number(&formulas->tape, 1)};
  if (!pp_tape_jacobian(&formulas->tape, formulas->rate, n, columns, n, matrix)) return;
  cJSON *rows = pp_json_array(json, root, "jacobian");
  for (size_t i = 0; i < n; i++) {
    cJSON *row = pp_json_array(json, rows, NULL);
    for (size_t j = 0; j < n; j++)
      pp_json_string(json, row, NULL, formula_text(call, formulas, matrix[i * n + j]));
  }
}

static void handle(api_call *call) {
  static const char *const KINDS[] = {[PP_FLOW] = "flow", [PP_MAP] = "map"};
  pp_problem problem;
  pp_outline outline = {0};
  api_outputs outputs = {0};
  const api_problem_rules rules = {
      .set_by = "given-names", .may_be_missing = true, .outline = &outline, .outputs = &outputs};
  api_read_problem(call, &rules, &problem);
  api_read_list(call, "given-names", &(pp_list){0});
  if (!api_accept(call)) return;
  const pp_model *model = problem.model;
  bool population[PP_MAX_SPECIES];
  /* A start that needs a missing constant becomes NaN. */
  if (!pp_problem_derive_starts(call->context, &problem) ||
      !find_populations(call, &problem, population) ||
      (pp_generated_for(model) && !outline_named_model(call, &outline)))
    return;
  call->reply->run_status = "ok";
  pp_json json;
  cJSON *root = api_json_start(call, &json);
  pp_json_string(&json, root, "model", model->name);
  pp_json_string(&json, root, "kind", KINDS[model->kind]);
  api_json_warnings(call, &json, root);
  write_quantities(call, &json, root, &problem, &outline, population);
  const pp_formulas *formulas = pp_formulas_of(model);
  write_formulas(&json, root, formulas);
  pp_json_string(&json, root, "time", formulas->time_name ? formulas->time_name : "t");
  pp_json_string(&json, root, "equations",
                 model->typed ? outline.spelled : write_equations(call, &problem));
  write_jacobian(call, &json, root);
  api_json_statements(call, &json, root, &outline);
  api_json_finish(call, &json);
}

static const char *const OWN_PARAMETERS[] = {"given-names", NULL};

const api_route api_route_describe = {
    .path = "/v1/describe",
    .summary = "What a model contains and how it was read, without solving it",
    .get = true,
    .post = true,
    .any_model = true,
    .parameters = {OWN_PARAMETERS, API_MODEL_PARAMETERS},
    .handle = handle,
};
