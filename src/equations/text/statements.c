#include "statements.h"

#include "functions.h"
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

typedef enum { RATE, START, DEFINITION } statement_kind;

typedef struct {
  statement_kind kind;
  bool of_velocity; /* x'' = or x'(0) = */
  pp_token name;
  pp_token time; /* its kind is TOKEN_END unless the statement names time */
  const pp_token *formula;
} statement;

/* The token after "=" or R's "<-"; NULL if there is neither. */
static const pp_token *after_assignment(const pp_token *at) {
  if (pp_tokens_match(at, "<-") && !at[1].after_blank) return at + 2;
  return at->kind == '=' ? at + 1 : NULL;
}

static bool read_left_side(const pp_token *at, statement *out) {
  static const struct {
    const char *kinds;
    statement_kind kind;
    bool of_velocity;
    size_t time; /* the index of the token that names time */
  } FORMS[] = {{"a'", RATE, false, 0},     {"a'(a)", RATE, false, 3}, {"a''", RATE, true, 0},
               {"a''(a)", RATE, true, 4},  {"a(0)", START, false, 0}, {"a'(0)", START, true, 0},
               {"a", DEFINITION, false, 0}};
  *out = (statement){.name = *at};
  for (size_t i = 0; i < PP_COUNT(FORMS); i++) {
    if (!pp_tokens_match(at, FORMS[i].kinds) ||
        !(out->formula = after_assignment(at + strlen(FORMS[i].kinds))))
      continue;
    out->kind = FORMS[i].kind;
    out->of_velocity = FORMS[i].of_velocity;
    if (FORMS[i].time) out->time = at[FORMS[i].time];
    return true;
  }
  if (pp_token_is(at, "der") && pp_tokens_match(at, "a(a)")) {
    out->name = at[2];
    return (out->formula = after_assignment(at + 4));
  }
  at = read_differential(at, &out->name);
  if (at && pp_tokens_match(at, "(a)")) at += 3;
  if (!at || at->kind != '/') return false;
  at = read_differential(at + 1, &out->time);
  return at && (out->formula = after_assignment(at));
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

static bool define(pp_parser *parser, pp_symbol *symbol, const statement *s) {
  const pp_token **place = s->kind == START ? &symbol->start : &symbol->formula;
  if (*place)
    return pp_syntax_fail(
        parser->error, &s->name, "%s%.*s is already defined on line %d; remove one",
        s->kind == START ? "the start of " : "", QUOTED(&symbol->name), (*place)->line);
  *place = s->formula;
  if (s->kind == RATE && !symbol->place) symbol->place = s->formula;
  return true;
}

static bool read_statement(pp_parser *parser, const pp_token *at) {
  pp_syntax_error *error = parser->error;
  statement s;
  if (pp_tokens_match(at, "a'''"))
    return pp_syntax_fail(
        error, at + 3,
        "only first and second derivatives are allowed; write x''' = f as x' = v; v'' = f");
  if (!read_left_side(at, &s))
    return pp_syntax_fail(error, at,
                          "a statement must begin like x' =, dx/dt =, x(0) =, a =, at t = 1:, "
                          "every 1: or when x > 1:");
  const pp_function *function = pp_find_function(&s.name);
  if (function && function->reserved)
    return pp_syntax_fail(error, &s.name, "%.*s is a function; choose another name",
                          QUOTED(&s.name));
  if (s.kind == START && at[2 + s.of_velocity].number != 0)
    return pp_syntax_fail(error, at + 2 + s.of_velocity,
                          "write the start as %.*s(0), and give its time as the parameter t0",
                          QUOTED(at));
  if (s.time.kind && parser->time.kind && !pp_token_same(&s.time, &parser->time))
    return pp_syntax_fail(error, &s.time, "time is already called %.*s; use one name for it",
                          QUOTED(&parser->time));
  if (s.time.kind) parser->time = s.time;
  pp_symbol *symbol = pp_parser_symbol(parser, &s.name);
  if (!s.of_velocity) return define(parser, symbol, &s);
  pp_symbol *velocity = velocity_of(parser, symbol);
  const statement position = {RATE, .name = s.name, .formula = s.formula - 1};
  return velocity && (s.kind == START || define(parser, symbol, &position)) &&
         define(parser, velocity, &s);
}

static size_t count_mentions(pp_parser *parser, const pp_token *tokens, const pp_token *name) {
  size_t count = 0;
  const pp_token *at = tokens;
  for (; at->kind != TOKEN_END; at++) count += at->kind == TOKEN_NAME && pp_token_same(at, name);
  pp_spend(parser->context, (at - tokens) / 8);
  return count;
}

/* dxdt = ... is the rate of x, unless the text makes sense with it as a plain name. */
static void promote_rate(pp_parser *parser, const pp_token *tokens, pp_symbol *symbol) {
  pp_token name = symbol->name;
  if (symbol->place || !symbol->formula || name.length < 4 || name.text[0] != 'd' ||
      pp_is_digit(name.text[1]) || strncmp(name.text + name.length - 2, "dt", 2) != 0)
    return;
  name = (pp_token){TOKEN_NAME, name.length - 3, name.text + 1, .line = name.line,
                    .column = name.column + 1};
  const pp_symbol *known = pp_parser_find(parser, &name);
  const pp_function *function = pp_find_function(&name);
  if ((known && known->formula) || (function && function->reserved)) return;
  const bool has_start = (known && known->start) || (pp_parser_is_supplied(parser, &name, "0") &&
                                                     !pp_parser_is_supplied(parser, &name, ""));
  if (!has_start && count_mentions(parser, tokens, &symbol->name) > 1) return;
  define(parser, pp_parser_symbol(parser, &name), &(statement){RATE, .formula = symbol->formula});
  symbol->used = symbol->is_rate = true;
}

bool pp_read_statements(pp_parser *parser, const pp_token *tokens) {
  if (!pp_parser_begin(parser, tokens)) return false;
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at = pp_next_statement(at)) {
    if (!pp_spend(parser->context, 1)) return false;
    if (at->kind != TOKEN_SEPARATOR && pp_statement_kind_of(at) == PP_PLAIN_STATEMENT &&
        !read_statement(parser, at))
      return false;
  }
  for (size_t k = 0; k < parser->symbol_count && parser->context->halt == PP_RUNNING; k++)
    promote_rate(parser, tokens, &parser->symbols[k]);
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at = pp_next_statement(at))
    if (pp_statement_kind_of(at) == PP_REACTION_STATEMENT && !pp_declare_reaction(parser, at))
      return false;
  if (!parser->time.kind) parser->time = (pp_token){.kind = TOKEN_NAME, .text = "t", .length = 1};
  return pp_parser_mark_supplied(parser) && pp_spend(parser->context, 0);
}
