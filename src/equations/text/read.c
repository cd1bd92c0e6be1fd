/* Assembles a model from typed equations. */
#include "expression.h"
#include "generations.h"
#include "jump_statements.h"
#include "lookup.h"
#include "outliner.h"
#include "products.h"
#include "reactions.h"
#include "statements.h"

/* Variables are numbered in the order of their equations. The stepwise constants follow. */
static bool list_variables(pp_parser *parser, pp_symbol **variables, size_t *count) {
  pp_syntax_error *error = parser->error;
  *count = 0;
  for (size_t k = 0; k < parser->symbol_count; k++) {
    pp_symbol *symbol = &parser->symbols[k];
    const pp_token *name = &symbol->name;
    if (pp_token_same(name, &parser->time))
      return pp_syntax_fail(error, name, "%.*s is time; choose another name", QUOTED(name));
    if (symbol->start && !symbol->declared_at)
      return pp_syntax_fail(error, name, "%.*s has a start but no equation; add %.*s' = ...",
                            QUOTED(name), QUOTED(name));
    if (!symbol->declared_at) continue;
    error->past_limit = *count == PP_MAX_SPECIES;
    if (error->past_limit)
      return pp_syntax_fail(error, name, "there can be at most %d variables", PP_MAX_SPECIES);
    size_t i = (*count)++;
    for (; i > 0 && variables[i - 1]->declared_at > symbol->declared_at; i--)
      variables[i] = variables[i - 1];
    variables[i] = symbol;
  }
  const pp_token first = {.line = 1, .column = 1};
  if (!*count) return pp_syntax_fail(error, &first, "there is no equation; write one like x' = -x");
  for (pp_symbol *symbol = parser->symbols; symbol < parser->symbols + parser->symbol_count;
       symbol++) {
    if (!symbol->stepwise) continue;
    error->past_limit = *count == PP_MAX_SPECIES;
    if (error->past_limit)
      return pp_syntax_fail(error, &symbol->name,
                            "there can be at most %d variables and constants that jump",
                            PP_MAX_SPECIES);
    variables[(*count)++] = symbol;
  }
  for (pp_ref i = 0; i < *count; i++) variables[i]->node = i;
  return true;
}

/* Numbers a map's earlier generations after its variables, and adds them to the count. */
static bool list_lags(pp_parser *parser, pp_symbol *const *variables, size_t declared,
                      size_t *count) {
  for (size_t i = 0; i < declared; i++) {
    variables[i]->first_lag = (pp_ref)*count;
    *count += variables[i]->lags;
    parser->error->past_limit = *count > PP_MAX_SPECIES;
    if (parser->error->past_limit)
      return pp_syntax_fail(
          parser->error, &variables[i]->name,
          "there can be at most %d variables, counting each earlier generation as one",
          PP_MAX_SPECIES);
  }
  return true;
}

static pp_quantity quantity_named(pp_parser *parser, const pp_token *name) {
  return (pp_quantity){.name = pp_copy_text(parser->context, name->text, (size_t)name->length),
                       .value = NAN,
                       .minimum = -INFINITY,
                       .line = name->line,
                       .column = name->column};
}

static bool compile_stepwise(pp_parser *parser, pp_symbol *symbol, pp_quantity *species) {
  const pp_token *name = &symbol->name;
  const pp_ref start = pp_parser_define(parser, symbol);
  if (start == NO_NODE) return false;
  if (parser->tape->nodes[start].inputs)
    return pp_syntax_fail(parser->error, name,
                          "a jump sets %.*s, but it is a formula that changes by itself; let the "
                          "jump set a constant in that formula",
                          QUOTED(name));
  *species = quantity_named(parser, name);
  species->value = 0;
  parser->formulas->start[symbol->node] = start;
  parser->formulas->rate[symbol->node] = pp_tape_number(parser->tape, 0);
  return species->name && parser->formulas->rate[symbol->node] != NO_NODE;
}

/* The formula with each stepwise constant at its first value, as a start needs it. */
static pp_ref before_jumps(pp_parser *parser, pp_ref formula) {
  pp_tape *tape = parser->tape;
  if (formula == NO_NODE || !tape->nodes[formula].inputs) return formula;
  pp_ref *replaced = pp_alloc(parser->context, formula + 1, sizeof *replaced);
  if (!replaced || !pp_spend(parser->context, formula / 4)) return NO_NODE;
  uint64_t stepwise = 0;
  for (size_t k = 0; k < parser->symbol_count; k++)
    if (parser->symbols[k].stepwise) stepwise |= (uint64_t)1 << parser->symbols[k].node;
  for (pp_ref k = 0; k <= formula; k++) {
    const pp_node node = tape->nodes[k];
    if (!node.inputs || node.inputs & ~stepwise)
      replaced[k] = k;
    else if (node.operation == OP_INPUT)
      replaced[k] = parser->formulas->start[k];
    else
      replaced[k] =
          pp_tape_apply(tape, node.operation, replaced[node.a], replaced[node.b], replaced[node.c]);
  }
  const pp_ref result = replaced[formula];
  pp_free(parser->context, replaced);
  return result;
}

/* A start that is a formula of parameters has the value 0 until it is derived. */
static bool compile_variable(pp_parser *parser, const pp_symbol *symbol, pp_quantity *species) {
  pp_formulas *formulas = parser->formulas;
  const pp_ref i = symbol->node;
  *species = quantity_named(parser, &symbol->name);
  if (symbol->velocity)
    formulas->rate[i] = symbol->velocity->node;
  else
    formulas->rate[i] = symbol->formula ? pp_parse_formula(parser, symbol->formula)
                                        : pp_tape_number(parser->tape, 0);
  if (!species->name || formulas->rate[i] == NO_NODE) return false;
  if (!symbol->start) return true;
  const pp_ref start = before_jumps(parser, pp_parse_formula(parser, symbol->start));
  if (start == NO_NODE) return false;
  const pp_node *node = &parser->tape->nodes[start];
  if (node->inputs)
    return pp_syntax_fail(parser->error, symbol->start,
                          "a start can use numbers and constants, but no variable and not time");
  if (node->operation != OP_NUMBER && symbol->start_supplied) return true;
  species->value = node->number;
  if (node->operation != OP_NUMBER) formulas->start[i] = start;
  return true;
}

static bool read_jumps_and_reactions(pp_parser *parser, const pp_token *tokens, pp_doubts *doubts) {
  pp_buffer reactions = {.context = parser->context};
  pp_formulas *formulas = parser->formulas;
  memcpy(formulas->written, formulas->rate, parser->tape->variables * sizeof(pp_ref));
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at = pp_next_statement(at)) {
    const pp_statement_kind kind = pp_statement_kind_of(at);
    if (kind == PP_JUMP_STATEMENT && !pp_read_jump(parser, at)) return false;
    if (kind == PP_REACTION_STATEMENT && !pp_read_reaction(parser, at, &reactions)) return false;
  }
  doubts->reactions = reactions.data;
  return true;
}

static bool is_wanted(const pp_equations *equations, const pp_symbol *symbol) {
  bool wanted = equations->outline;
  for (size_t k = 0; k < equations->output_count; k++)
    wanted |= pp_token_is(&symbol->name, equations->outputs[k]);
  return wanted;
}

/* Lists what can be an output. */
static bool list_named_formulas(pp_parser *parser) {
  pp_formulas *formulas = parser->formulas;
  pp_named_formula *named = NULL;
  for (pp_symbol *symbol = parser->symbols; symbol < parser->symbols + parser->symbol_count;
       symbol++) {
    if (!symbol->is_formula && !symbol->stepwise && !symbol->rate_of) continue;
    if (!PP_GROW(parser->context, named, formulas->named_count + 1)) return false;
    named[formulas->named_count++] =
        (pp_named_formula){quantity_named(parser, &symbol->name).name, symbol->node, !symbol->used};
    pp_spend(parser->context, (int64_t)parser->equations->output_count / 8);
    if (!symbol->stepwise) symbol->used |= is_wanted(parser->equations, symbol);
  }
  formulas->named = named;
  if (!pp_token_is(&parser->time, "t"))
    formulas->time_name = quantity_named(parser, &parser->time).name;
  return parser->context->halt == PP_RUNNING;
}

static bool check_all_used(pp_parser *parser) {
  for (size_t k = 0; k < parser->symbol_count; k++) {
    const pp_symbol *symbol = &parser->symbols[k];
    if (symbol->declared_at || !(symbol->formula || symbol->stepwise) || symbol->used) continue;
    if (symbol->stepwise)
      return pp_syntax_fail(parser->error, &symbol->name,
                            "a jump sets %.*s, which is neither a variable nor a constant that the "
                            "equations use",
                            QUOTED(&symbol->name));
    /* An unused x0 beside a variable x was probably meant as x(0). */
    pp_token stem = symbol->name;
    stem.length--;
    const pp_symbol *other = stem.text[stem.length] == '0' ? pp_parser_find(parser, &stem) : NULL;
    if (other && other->declared_at)
      return pp_syntax_fail(parser->error, &stem,
                            "%.*s0 is never used; for the start of %.*s, write %.*s(0) = ...",
                            QUOTED(&stem), QUOTED(&stem), QUOTED(&stem));
    return pp_syntax_fail(parser->error, &stem, "%.*s is never used; use it%s or remove it",
                          QUOTED(&symbol->name), symbol->is_formula ? ", name it in outputs," : "");
  }
  return true;
}

/* Registers the parameters that the model already has, so that they keep their indices. */
static bool declare_parameters(pp_parser *parser, const pp_model *model) {
  for (size_t k = 0; k < model->parameter_count; k++) {
    const char *name = model->parameters[k].name;
    pp_symbol *symbol =
        pp_parser_symbol(parser, &(pp_token){.text = name, .length = (int)strlen(name)});
    if (pp_parser_resolve(parser, symbol) == NO_NODE) return false;
  }
  return true;
}

static bool compile_formulas(pp_parser *parser, pp_symbol **variables, size_t n, pp_model *model) {
  pp_quantity *species = pp_alloc(parser->context, n, sizeof *species);
  if (!species || !declare_parameters(parser, model)) return false;
  for (size_t k = 0, defined = parser->symbol_count; k < defined; k++) {
    pp_symbol *symbol = &parser->symbols[k];
    if (symbol->stepwise) {
      model->hidden_count++;
      if (!compile_stepwise(parser, symbol, &species[symbol->node])) return false;
    } else if (!symbol->arguments && pp_parser_resolve(parser, symbol) == NO_NODE) {
      return false;
    }
  }
  for (size_t i = 0; i < n && variables[i] && !variables[i]->stepwise; i++)
    if (!compile_variable(parser, variables[i], &species[i])) return false;
  model->species_count = n;
  model->species = species;
  return !parser->first_map || pp_compile_map(parser, species);
}

bool pp_read_equations(pp_context *context, const pp_equations *equations, pp_model *model,
                       pp_syntax_error *error) {
  *error = (pp_syntax_error){0};
  pp_parser parser = {
      .context = context, .equations = equations, .error = error, .parse_name = pp_parse_name};
  pp_symbol *variables[PP_MAX_SPECIES] = {0};
  size_t n = 0;
  pp_token *unsplit = pp_tokenize(context, equations->text, error);
  if (!unsplit || !pp_read_statements(&parser, unsplit) || !list_variables(&parser, variables, &n))
    return false;
  if (parser.first_map) pp_drop_subscripts(&parser, unsplit);
  const pp_token *tokens = pp_split_products(&parser, unsplit, &model->doubts);
  if (!tokens) return false;
  if (tokens != unsplit) {
    /* The symbols point into the tokens, so the statements are read again. */
    if (!pp_read_statements(&parser, tokens) || !list_variables(&parser, variables, &n))
      return false;
  }

  const size_t declared = n;
  if (parser.first_map && !pp_declare_generations(&parser, tokens)) return false;
  if (!list_lags(&parser, variables, declared, &n)) return false;
  model->hidden_count = n - declared;
  if (parser.first_map) model->kind = PP_MAP;
  parser.formulas = pp_formulas_new(context, n);
  if (!parser.formulas || !pp_outliner_begin(&parser, tokens)) return false;
  parser.tape = &parser.formulas->tape;
  if (!compile_formulas(&parser, variables, n, model) ||
      !read_jumps_and_reactions(&parser, tokens, &model->doubts) || !list_named_formulas(&parser) ||
      !check_all_used(&parser) || !pp_formulas_finish(parser.formulas, model) ||
      !pp_outliner_finish(&parser))
    return false;

  if (parser.open_factors.length) {
    if (model->doubts.products)
      pp_append_item(&parser.open_factors, ", ", "%s", model->doubts.products);
    model->doubts.products = parser.open_factors.data;
  }
  model->equations = equations->text;
  model->parameter_count = parser.parameter_count;
  model->parameters = parser.parameters;
  pp_free(context, parser.slots);
  pp_free(context, parser.symbols);
  pp_free(context, unsplit);
  return true;
}

bool pp_read_start(pp_context *context, const pp_equations *formula, pp_model *model,
                   pp_syntax_error *error) {
  *error = (pp_syntax_error){0};
  pp_parser parser = {
      .context = context, .equations = formula, .error = error, .parse_name = pp_parse_name};
  const pp_token *tokens = pp_tokenize(context, formula->text, error);
  pp_quantity *species = pp_alloc(context, 1, sizeof *species);
  if (!tokens || !species || !pp_parser_begin(&parser, tokens) ||
      !(parser.formulas = pp_formulas_new(context, 1)))
    return false;
  if (tokens->kind == TOKEN_SEPARATOR)
    return pp_syntax_fail(error, tokens, "a number or a formula must stand here");
  if (pp_next_statement(tokens)->kind != TOKEN_END)
    return pp_syntax_fail(error, pp_next_statement(tokens) - 1, "a start is only one formula");
  parser.tape = &parser.formulas->tape;
  parser.time = (pp_token){.kind = TOKEN_NAME, .text = "t", .length = 1};
  /* The variable has no rate, and its name is only a placeholder. */
  if (!compile_variable(&parser, &(pp_symbol){.name = *tokens, .start = tokens}, species))
    return false;
  *model = (pp_model){.equations = formula->text,
                      .species_count = 1,
                      .species = species,
                      .parameter_count = parser.parameter_count,
                      .parameters = parser.parameters,
                      .typed = true};
  return pp_formulas_finish(parser.formulas, model);
}
