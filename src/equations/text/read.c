/* Assembles a model from typed equations. */
#include "expression.h"
#include "jump_statements.h"
#include "products.h"
#include "reactions.h"
#include "statements.h"

/* Variables are numbered in the order of their equations. */
static bool list_variables(pp_parser *parser, pp_symbol **variables, size_t *count) {
  pp_syntax_error *error = parser->error;
  *count = 0;
  for (size_t k = 0; k < parser->symbol_count; k++) {
    pp_symbol *symbol = &parser->symbols[k];
    const pp_token *name = &symbol->name;
    if (pp_token_same(name, &parser->time))
      return pp_syntax_fail(error, name, "%.*s is time; choose another name", QUOTED(name));
    if (symbol->start && !symbol->place)
      return pp_syntax_fail(error, name, "%.*s has a start but no equation; add %.*s' = ...",
                            QUOTED(name), QUOTED(name));
    if (!symbol->place) continue;
    error->past_limit = *count == PP_MAX_SPECIES;
    if (error->past_limit)
      return pp_syntax_fail(error, name, "there can be at most %d variables", PP_MAX_SPECIES);
    size_t i = (*count)++;
    for (; i > 0 && variables[i - 1]->place > symbol->place; i--) variables[i] = variables[i - 1];
    variables[i] = symbol;
  }
  for (pp_ref i = 0; i < *count; i++) variables[i]->node = i;
  const pp_token first = {.line = 1, .column = 1};
  return *count || pp_syntax_fail(error, &first, "there is no equation; write one like x' = -x");
}

/* A start that is a formula of parameters has the value 0 until it is derived. */
static bool compile_variable(pp_parser *parser, const pp_symbol *symbol, pp_quantity *species) {
  pp_formulas *formulas = parser->formulas;
  const pp_token *name = &symbol->name;
  const pp_ref i = symbol->node;
  *species = (pp_quantity){.name = pp_copy_text(parser->context, name->text, (size_t)name->length),
                           .value = NAN,
                           .minimum = -INFINITY,
                           .line = name->line,
                           .column = name->column};
  if (symbol->velocity)
    formulas->rate[i] = symbol->velocity->node;
  else
    formulas->rate[i] = symbol->formula ? pp_parse_formula(parser, symbol->formula)
                                        : pp_tape_number(parser->tape, 0);
  if (!species->name || formulas->rate[i] == NO_NODE) return false;
  if (!symbol->start) return true;
  const pp_ref start = pp_parse_formula(parser, symbol->start);
  if (start == NO_NODE) return false;
  const pp_node *node = &parser->tape->nodes[start];
  if (node->inputs)
    return pp_syntax_fail(parser->error, symbol->start,
                          "a start can use numbers and constants, but no variable and not time");
  species->value = node->number;
  if (node->operation != OP_NUMBER && !symbol->start_supplied) formulas->start[i] = start;
  return true;
}

static bool read_jumps_and_reactions(pp_parser *parser, const pp_token *tokens) {
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at = pp_next_statement(at)) {
    const pp_statement_kind kind = pp_statement_kind_of(at);
    if (kind == PP_JUMP_STATEMENT && !pp_read_jump(parser, at)) return false;
    if (kind == PP_REACTION_STATEMENT && !pp_read_reaction(parser, at)) return false;
  }
  return true;
}

static bool check_all_used(pp_parser *parser) {
  for (size_t k = 0; k < parser->symbol_count; k++) {
    const pp_symbol *symbol = &parser->symbols[k];
    if (symbol->place || !symbol->formula || symbol->used) continue;
    pp_token stem = symbol->name;
    stem.length--;
    const pp_symbol *other = stem.text[stem.length] == '0' ? pp_parser_find(parser, &stem) : NULL;
    if (other && other->place)
      return pp_syntax_fail(parser->error, &stem,
                            "%.*s0 is never used; for the start of %.*s, write %.*s(0) = ...",
                            QUOTED(&stem), QUOTED(&stem), QUOTED(&stem));
    return pp_syntax_fail(parser->error, &stem, "%.*s is never used; use it or remove it",
                          QUOTED(&symbol->name));
  }
  return true;
}

/* Gives the model's own parameters their places. */
static bool declare_parameters(pp_parser *parser, const pp_model *model) {
  for (size_t k = 0; k < model->parameter_count; k++) {
    const char *name = model->parameters[k].name;
    pp_symbol *symbol =
        pp_parser_symbol(parser, &(pp_token){.text = name, .length = (int)strlen(name)});
    if (pp_parser_resolve(parser, symbol) == NO_NODE) return false;
  }
  return true;
}

bool pp_read_equations(pp_context *context, const pp_equations *equations, pp_model *model,
                       pp_syntax_error *error) {
  *error = (pp_syntax_error){0};
  pp_parser parser = {.context = context, .equations = equations, .error = error};
  pp_symbol *variables[PP_MAX_SPECIES];
  size_t n = 0;
  pp_token *written = pp_tokenize(context, equations->text, error);
  if (!written || !pp_read_statements(&parser, written) || !list_variables(&parser, variables, &n))
    return false;
  const pp_token *tokens = pp_split_products(&parser, written, &model->products);
  if (!tokens || (tokens != written && (!pp_read_statements(&parser, tokens) ||
                                        !list_variables(&parser, variables, &n))))
    return false;

  pp_quantity *species = pp_alloc(context, n, sizeof *species);
  if (!species || !(parser.formulas = pp_formulas_new(context, n))) return false;
  parser.tape = &parser.formulas->tape;
  if (!declare_parameters(&parser, model)) return false;
  for (size_t k = 0, defined = parser.symbol_count; k < defined; k++)
    if (pp_parser_resolve(&parser, &parser.symbols[k]) == NO_NODE) return false;
  for (size_t i = 0; i < n; i++)
    if (!compile_variable(&parser, variables[i], &species[i])) return false;
  memcpy(parser.formulas->written, parser.formulas->rate, n * sizeof(pp_ref));
  if (!read_jumps_and_reactions(&parser, tokens) || !check_all_used(&parser) ||
      !pp_formulas_finish(parser.formulas, model))
    return false;

  model->equations = equations->text;
  model->species_count = n;
  model->species = species;
  model->parameter_count = parser.parameter_count;
  model->parameters = parser.parameters;
  pp_free(context, parser.slots);
  pp_free(context, parser.symbols);
  pp_free(context, written);
  return true;
}

bool pp_read_start(pp_context *context, const pp_equations *formula, pp_model *model,
                   pp_syntax_error *error) {
  *error = (pp_syntax_error){0};
  pp_parser parser = {.context = context, .equations = formula, .error = error};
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
