/* Typed equations: reads the statements and assembles formulas from them. Statements may come in
 * any order, so all left-hand sides are read before any formula. */
#include "parser.h"

/* Whether the tokens have these kinds. The final TOKEN_END matches none. */
static bool matches(const pp_token *tokens, const char *kinds) {
  for (; *kinds && tokens->kind == *kinds; kinds++) tokens++;
  return !*kinds;
}

/* Reads "dx" or "d x" into `name`. Returns the token after it, or NULL. */
static const pp_token *read_differential(const pp_token *at, pp_token *name) {
  if (at->kind != TOKEN_NAME || at->text[0] != 'd') return NULL;
  if (at->length == 1) {
    *name = at[1];
    return name->kind == TOKEN_NAME ? at + 2 : NULL;
  }
  *name = *at;
  name->text++;
  name->length--;
  name->column++;
  return pp_is_digit(name->text[0]) ? NULL : at + 1;
}

typedef enum { RATE, START, DEFINITION } statement_kind;

typedef struct {
  statement_kind kind;
  pp_token name;
  pp_token time; /* its kind is TOKEN_END unless the statement names time */
  const pp_token *formula;
} statement;

static bool read_left_side(const pp_token *at, statement *out) {
  static const struct {
    const char *kinds;
    statement_kind kind;
    size_t time; /* the index of the token that names time */
  } FORMS[] = {{"a'=", RATE, 0}, {"a'(a)=", RATE, 3}, {"a(0)=", START, 0}, {"a=", DEFINITION, 0}};
  *out = (statement){.name = *at};
  for (size_t i = 0; i < PP_COUNT(FORMS); i++) {
    if (!matches(at, FORMS[i].kinds)) continue;
    out->kind = FORMS[i].kind;
    if (FORMS[i].time) out->time = at[FORMS[i].time];
    out->formula = at + strlen(FORMS[i].kinds);
    return true;
  }
  at = read_differential(at, &out->name);
  if (at && matches(at, "(a)")) at += 3;
  if (!at || at->kind != '/') return false;
  at = read_differential(at + 1, &out->time);
  if (!at || at->kind != '=') return false;
  out->formula = at + 1;
  return true;
}

static bool read_statement(pp_parser *parser, const pp_token *at) {
  pp_syntax_error *error = parser->error;
  statement s;
  if (matches(at, "a''"))
    return pp_syntax_fail(error, at + 2,
                          "only first derivatives are allowed; write x'' = f as x' = v; v' = f");
  if (!read_left_side(at, &s))
    return pp_syntax_fail(error, at, "a statement must begin like x' =, dx/dt =, x(0) = or a =");
  if (pp_parser_is_function(&s.name))
    return pp_syntax_fail(error, &s.name, "%.*s is a function; choose another name",
                          QUOTED(&s.name));
  if (s.kind == START && at[2].number != 0)
    return pp_syntax_fail(error, at + 2,
                          "write the start as %.*s(0), and give its time as the parameter t0",
                          QUOTED(at));
  if (s.time.kind && parser->time.kind && !pp_token_same(&s.time, &parser->time))
    return pp_syntax_fail(error, &s.time, "time is already called %.*s; use one name for it",
                          QUOTED(&parser->time));
  if (s.time.kind) parser->time = s.time;
  pp_symbol *symbol = pp_parser_symbol(parser, &s.name);
  const pp_token **place = s.kind == START ? &symbol->start : &symbol->formula;
  if (*place)
    return pp_syntax_fail(error, &s.name, "%s%.*s is already defined on line %d; remove one",
                          s.kind == START ? "the start of " : "", QUOTED(&s.name), (*place)->line);
  *place = s.formula;
  symbol->variable |= s.kind == RATE;
  return true;
}

/* Variables are numbered in the order of their equations. */
static bool list_variables(pp_parser *parser, pp_symbol **variables, size_t *count) {
  pp_syntax_error *error = parser->error;
  for (size_t k = 0; k < parser->symbol_count; k++) {
    pp_symbol *symbol = &parser->symbols[k];
    const pp_token *name = &symbol->name;
    if (pp_token_same(name, &parser->time))
      return pp_syntax_fail(error, name, "%.*s is time; choose another name", QUOTED(name));
    if (symbol->start && !symbol->variable)
      return pp_syntax_fail(error, name, "%.*s has a start but no equation; add %.*s' = ...",
                            QUOTED(name), QUOTED(name));
    if (!symbol->variable) continue;
    error->past_limit = *count == PP_MAX_SPECIES;
    if (error->past_limit)
      return pp_syntax_fail(error, name, "there can be at most %d variables", PP_MAX_SPECIES);
    size_t i = (*count)++;
    for (; i > 0 && variables[i - 1]->formula > symbol->formula; i--)
      variables[i] = variables[i - 1];
    variables[i] = symbol;
  }
  for (pp_ref i = 0; i < *count; i++) variables[i]->node = i;
  const pp_token first = {.line = 1, .column = 1};
  return *count || pp_syntax_fail(error, &first, "there is no equation; write one like x' = -x");
}

static bool read_statements(pp_parser *parser, const pp_token *tokens) {
  size_t names = 0;
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at++) {
    if (at->kind != TOKEN_NAME) continue;
    names++;
    if (at->length > MAX_NAME_LENGTH)
      return pp_syntax_fail(parser->error, at, "a name can be at most %d bytes long",
                            MAX_NAME_LENGTH);
  }
  parser->symbols = pp_alloc(parser->context, names, sizeof *parser->symbols);
  parser->parameters = pp_alloc(parser->context, names, sizeof *parser->parameters);
  parser->slot_count = 2 * names + 1;
  parser->slots = pp_alloc_zeroed(parser->context, parser->slot_count, sizeof(pp_symbol *));
  if (!parser->symbols || !parser->parameters || !parser->slots) return false;
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at++) {
    if (at->kind != TOKEN_SEPARATOR && !read_statement(parser, at)) return false;
    if (!pp_spend(parser->context, 1)) return false;
    while (at->kind != TOKEN_SEPARATOR) at++;
  }
  if (!parser->time.kind) parser->time = (pp_token){.kind = TOKEN_NAME, .text = "t", .length = 1};
  return true;
}

static bool mark_supplied(pp_parser *parser) {
  for (size_t k = 0; k < parser->equations->supplied_count; k++) {
    if (!pp_spend(parser->context, 1)) return false;
    const char *text = parser->equations->supplied[k];
    pp_token name = {.text = text, .length = (int)strnlen(text, MAX_NAME_LENGTH + 2)};
    pp_symbol *symbol = pp_parser_find(parser, &name);
    if (symbol) symbol->supplied = true;
    if (!name.length || text[--name.length] != '0') continue;
    symbol = pp_parser_find(parser, &name);
    if (symbol) symbol->start_supplied = true;
  }
  return true;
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
  formulas->rate[i] = pp_parse_formula(parser, symbol->formula);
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

static bool check_all_used(pp_parser *parser) {
  for (size_t k = 0; k < parser->symbol_count; k++) {
    const pp_symbol *symbol = &parser->symbols[k];
    if (symbol->variable || !symbol->formula || symbol->used) continue;
    pp_token stem = symbol->name;
    stem.length--;
    const pp_symbol *other = stem.text[stem.length] == '0' ? pp_parser_find(parser, &stem) : NULL;
    if (other && other->variable)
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
  pp_token *tokens = pp_tokenize(context, equations->text, error);
  if (!tokens || !read_statements(&parser, tokens) || !list_variables(&parser, variables, &n) ||
      !mark_supplied(&parser))
    return false;

  pp_quantity *species = pp_alloc(context, n, sizeof *species);
  if (!species || !(parser.formulas = pp_formulas_new(context, n))) return false;
  parser.tape = &parser.formulas->tape;
  if (!declare_parameters(&parser, model)) return false;
  for (size_t k = 0, defined = parser.symbol_count; k < defined; k++)
    if (pp_parser_resolve(&parser, &parser.symbols[k]) == NO_NODE) return false;
  for (size_t i = 0; i < n; i++)
    if (!compile_variable(&parser, variables[i], &species[i])) return false;
  if (!check_all_used(&parser) || !pp_formulas_finish(parser.formulas, model)) return false;

  model->equations = equations->text;
  model->species_count = n;
  model->species = species;
  model->parameter_count = parser.parameter_count;
  model->parameters = parser.parameters;
  pp_free(context, parser.slots);
  pp_free(context, parser.symbols);
  pp_free(context, tokens);
  return true;
}
