#include "statements.h"

#include "functions.h"
#include "jump_statements.h"
#include "rate_names.h"
#include "reactions.h"

pp_statement_kind pp_statement_kind_of(const pp_token *first) {
  const bool announced =
      pp_token_is(first, "at") || pp_token_is(first, "every") || pp_token_is(first, "when");
  bool assigns = false;
  for (const pp_token *at = first; at->kind != TOKEN_SEPARATOR; at++) {
    if (at->kind == TOKEN_ARROW && !assigns) return PP_REACTION_STATEMENT;
    if (at->kind == ':' && announced) return PP_JUMP_STATEMENT;
    assigns |= at->kind == '=';
  }
  /* One that lacks its colon is told so. */
  const bool goes_on = first[1].kind == TOKEN_NAME || first[1].kind == TOKEN_NUMBER;
  return announced && goes_on ? PP_JUMP_STATEMENT : PP_PLAIN_STATEMENT;
}

const pp_token *pp_next_statement(const pp_token *first) {
  while (first->kind != TOKEN_SEPARATOR) first++;
  return first + 1;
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

/* The token after "=" or R's "<-"; NULL if there is neither. */
static const pp_token *after_assignment(const pp_token *at) {
  if (pp_tokens_match(at, "<-") && !at[1].after_blank) return at + 2;
  return at->kind == '=' ? at + 1 : NULL;
}

/* Reads "f(u, h) =". */
static bool read_function_head(const pp_token *at, pp_left_side *out) {
  if (!pp_tokens_match(at, "a(a")) return false;
  size_t count = 1;
  while (pp_tokens_match(at + 1 + 2 * count, ",a")) count++;
  const pp_token *close = at + 1 + 2 * count;
  const pp_token *formula = close->kind == ')' ? after_assignment(close + 1) : NULL;
  if (formula)
    *out = (pp_left_side){PP_FUNCTION, .name = *at, .argument_count = count, .formula = formula};
  return formula;
}

bool pp_read_left_side(const pp_token *first, pp_left_side *out) {
  static const struct {
    const char *kinds;
    pp_left_side side;
    size_t time; /* the index of the token that names time */
  } FORMS[] = {{"a'", {.kind = PP_RATE}, 0},
               {"a'(a)", {.kind = PP_RATE}, 3},
               {"a''", {.kind = PP_RATE, .of_velocity = true}, 0},
               {"a''(a)", {.kind = PP_RATE, .of_velocity = true}, 4},
               {"a(0)", {.kind = PP_START}, 0},
               {"a'(0)", {.kind = PP_START, .of_velocity = true}, 0},
               {"a[0]", {.kind = PP_START}, 0},
               {"a[a+0]", {.kind = PP_NEXT}, 2},
               {"a(a+0)", {.kind = PP_NEXT}, 2},
               {"a", {.kind = PP_DEFINITION}, 0}};
  const pp_token *at = first;
  for (size_t i = 0; i < PP_COUNT(FORMS); i++) {
    if (!pp_tokens_match(at, FORMS[i].kinds)) continue;
    *out = FORMS[i].side;
    out->name = *at;
    out->formula = after_assignment(at + strlen(FORMS[i].kinds));
    if (!out->formula) continue;
    if (FORMS[i].time) out->time = at[FORMS[i].time];
    return true;
  }
  *out = (pp_left_side){.kind = PP_RATE};
  if (pp_token_is(at, "der") && pp_tokens_match(at, "a(a)")) {
    out->name = at[2];
    out->formula = after_assignment(at + 4);
    return out->formula;
  }
  if (read_function_head(at, out)) return true;
  at = read_differential(at, &out->name);
  if (at && pp_tokens_match(at, "(a)")) at += 3;
  if (!at || at->kind != '/') return false;
  at = read_differential(at + 1, &out->time);
  out->formula = at ? after_assignment(at) : NULL;
  return out->formula;
}

/* x'' = f is x' = x', with x' a variable of that name whose rate is f. NULL on a halt. */
static pp_symbol *velocity_of(pp_parser *parser, pp_symbol *symbol) {
  if (symbol->velocity) return symbol->velocity;
  pp_token name = symbol->name;
  char *text = pp_copy_text(parser->context, name.text, (size_t)++name.length);
  if (!text) return NULL;
  text[name.length - 1] = '\'';
  name.text = text;
  return symbol->velocity = pp_parser_symbol(parser, &name);
}

static bool define(pp_parser *parser, pp_symbol *symbol, const pp_left_side *s) {
  const pp_token **place = s->kind == PP_START ? &symbol->start : &symbol->formula;
  if (*place)
    return pp_syntax_fail(
        parser->error, &s->name, "%s%.*s is already defined on line %d; remove one",
        s->kind == PP_START ? "the start of " : "", QUOTED(&symbol->name), (*place)->line);
  *place = s->formula;
  if ((s->kind == PP_RATE || s->kind == PP_NEXT) && !symbol->declared_at)
    symbol->declared_at = s->formula;
  return true;
}

static bool define_function(pp_parser *parser, pp_symbol *symbol, const pp_left_side *s,
                            const pp_token *arguments) {
  if (s->argument_count > PP_MAX_ARGUMENTS)
    return pp_syntax_fail(parser->error, &s->name, "a function can have at most %d arguments",
                          PP_MAX_ARGUMENTS);
  if (!define(parser, symbol, s)) return false;
  symbol->arguments = arguments;
  symbol->argument_count = s->argument_count;
  for (size_t k = 0; k < s->argument_count; k++)
    if (pp_find_argument(symbol, &arguments[2 * k]) != k)
      return pp_syntax_fail(parser->error, &arguments[2 * k],
                            "%.*s has two arguments named %.*s; rename one", QUOTED(&s->name),
                            QUOTED(&arguments[2 * k]));
  return true;
}

static bool read_statement(pp_parser *parser, const pp_token *at) {
  pp_syntax_error *error = parser->error;
  pp_left_side s;
  if (pp_tokens_match(at, "a'''"))
    return pp_syntax_fail(
        error, at + 3,
        "only first and second derivatives are allowed; write x''' = f as x' = v; v'' = f");
  if (pp_tokens_match(at, "a[a]=") || (pp_tokens_match(at, "a[a+0]=") && at[4].number != 1) ||
      (pp_tokens_match(at, "a(a+0)=") && at[4].number != 1))
    return pp_syntax_fail(error, at,
                          "a map gives the next generation from this and earlier ones; "
                          "begin it with %.*s[%.*s+1] =",
                          QUOTED(at), QUOTED(at + 2));
  if (!pp_read_left_side(at, &s))
    return pp_syntax_fail(
        error, at,
        "a statement must begin like x' =, dx/dt =, x[n+1] =, x(0) =, a =, at t = 1:, "
        "every 1: or when x > 1:");
  const pp_function *function = pp_find_function(&s.name);
  if (function && function->reserved)
    return pp_syntax_fail(error, &s.name, "%.*s is a function; choose another name",
                          QUOTED(&s.name));
  if (s.kind == PP_START && at[2 + s.of_velocity].number != 0)
    return pp_syntax_fail(error, at + 2 + s.of_velocity,
                          "write the start as %.*s(0), and give its time as the parameter t0",
                          QUOTED(at));
  if (s.kind == PP_NEXT && !parser->first_map) parser->first_map = at;
  if (s.kind == PP_RATE && !parser->first_rate) parser->first_rate = at;
  if (parser->first_map && parser->first_rate)
    return pp_syntax_fail(error, at, "a text can have rates or maps, but not both");
  if (s.time.kind && parser->time.kind && !pp_token_same(&s.time, &parser->time))
    return pp_syntax_fail(error, &s.time, "time is already called %.*s; use one name for it",
                          QUOTED(&parser->time));
  if (s.time.kind) parser->time = s.time;
  pp_symbol *symbol = pp_parser_symbol(parser, &s.name);
  if (s.kind == PP_FUNCTION) return define_function(parser, symbol, &s, at + 2);
  if (!s.of_velocity) return define(parser, symbol, &s);
  pp_symbol *velocity = velocity_of(parser, symbol);
  const pp_left_side position = {PP_RATE, .name = s.name, .formula = s.formula - 1};
  return velocity && (s.kind == PP_START || define(parser, symbol, &position)) &&
         define(parser, velocity, &s);
}

bool pp_read_statements(pp_parser *parser, const pp_token *tokens) {
  if (!pp_parser_begin(parser, tokens)) return false;
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at = pp_next_statement(at)) {
    if (!pp_spend(parser->context, 1)) return false;
    if (at->kind != TOKEN_SEPARATOR && pp_statement_kind_of(at) == PP_PLAIN_STATEMENT &&
        !read_statement(parser, at))
      return false;
  }
  if (!parser->time.kind) parser->time = (pp_token){.kind = TOKEN_NAME, .text = "t", .length = 1};
  parser->has_statements = true;
  if (parser->first_map) return pp_parser_mark_supplied(parser);
  pp_find_named_rates(parser, tokens);
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at = pp_next_statement(at))
    if (pp_statement_kind_of(at) == PP_REACTION_STATEMENT && !pp_declare_reaction(parser, at))
      return false;
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at = pp_next_statement(at))
    if (pp_statement_kind_of(at) == PP_JUMP_STATEMENT) pp_declare_jump(parser, at);
  return pp_parser_mark_supplied(parser) && pp_spend(parser->context, 0);
}
