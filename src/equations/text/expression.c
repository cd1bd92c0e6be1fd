/* Recursive descent over
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = {"+" | "-"} primary ["^" signed]
 *     primary = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
 */
#include "parser.h"

/* OP_NUMBER if the name is no function. */
static pp_operation find_function(const pp_token *name) {
  if (pp_token_is(name, "ln")) return OP_LOG;
  pp_operation operation = OP_MIN;
  while (operation < OP_NUMBER &&
         !(PP_RULES[operation].name && pp_token_is(name, PP_RULES[operation].name)))
    operation++;
  return operation;
}

bool pp_parser_is_function(const pp_token *name) { return find_function(name) != OP_NUMBER; }

/* The name's slot, or the free one. */
static pp_symbol **slot_of(pp_parser *parser, const pp_token *name) {
  for (size_t at = pp_hash_name(name->text, (size_t)name->length);; at++) {
    pp_symbol **slot = &parser->slots[at % parser->slot_count];
    if (!*slot || pp_token_same(&(*slot)->name, name)) return slot;
    pp_spend(parser->context, 1);
  }
}

pp_symbol *pp_parser_find(pp_parser *parser, const pp_token *name) {
  return *slot_of(parser, name);
}

pp_symbol *pp_parser_symbol(pp_parser *parser, const pp_token *name) {
  pp_symbol **slot = slot_of(parser, name);
  if (*slot) return *slot;
  *slot = &parser->symbols[parser->symbol_count++];
  **slot = (pp_symbol){.name = *name, .node = NO_NODE};
  return *slot;
}

#define FAIL(parser, ...) (pp_syntax_fail((parser)->error, __VA_ARGS__), NO_NODE)

static pp_ref parse_sum(pp_parser *parser);
static pp_ref parse_signed(pp_parser *parser);

/* Every recursion passes through here, which bounds the stack. */
static pp_ref descend(pp_parser *parser, pp_ref (*parse)(pp_parser *)) {
  if (parser->depth > parser->equations->max_depth) {
    parser->error->past_limit = true;
    return FAIL(parser, parser->at,
                "the expression is nested more than %zu levels deep; name its parts in statements "
                "of their own",
                parser->equations->max_depth);
  }
  parser->depth++;
  const pp_ref result = parse(parser);
  parser->depth--;
  return result;
}

/* Explains why the token after a complete expression cannot stand there. */
static pp_ref fail_on_leftover(pp_parser *parser, const pp_token *open) {
  const pp_token *at = parser->at;
  switch (at->kind) {
  case TOKEN_SEPARATOR: return FAIL(parser, open, "this bracket is never closed; add ')'");
  case ')': return FAIL(parser, at, "this bracket closes nothing; remove it or add '('");
  case '=': return FAIL(parser, at, "a second '='; separate statements with ';' or a line end");
  case '\'': return FAIL(parser, at, "a derivative can only stand before '='");
  case ',':
    return FAIL(parser, at,
                "unexpected comma; write decimals with a point, and separate "
                "statements with ';'");
  default:
    if (at->after_blank)
      return FAIL(parser, at,
                  "only a space stands between '%.*s' and '%.*s'; write * to multiply, or, if "
                  "this was a plus sign, send it in a URL as %%2B",
                  QUOTED(at - 1), QUOTED(at));
    return FAIL(parser, at, "an operator is missing before '%.*s'; to multiply, write %.*s*%.*s",
                QUOTED(at), QUOTED(at - 1), QUOTED(at));
  }
}

static pp_ref close_bracket(pp_parser *parser, const pp_token *open, pp_ref inside) {
  if (inside == NO_NODE) return NO_NODE;
  if (parser->at->kind != ')') return fail_on_leftover(parser, open);
  parser->at++;
  return inside;
}

static pp_ref parse_call(pp_parser *parser, const pp_token *name) {
  const pp_operation operation = find_function(name);
  const pp_token *open = parser->at++;
  if (open->kind != '(')
    return FAIL(parser, name, "%.*s is a function; write %.*s(...)", QUOTED(name), QUOTED(name));
  pp_ref result = descend(parser, parse_sum);
  if (result == NO_NODE) return NO_NODE;
  if (operation != OP_MIN && operation != OP_MAX) {
    if (parser->at->kind == ',') return FAIL(parser, name, "%.*s takes one argument", QUOTED(name));
    return close_bracket(parser, open, pp_tape_unary(parser->tape, operation, result));
  }
  if (parser->at->kind == ')')
    return FAIL(parser, name, "%.*s takes two or more arguments", QUOTED(name));
  while (result != NO_NODE && parser->at->kind == ',') {
    parser->at++;
    result = pp_tape_binary(parser->tape, operation, result, descend(parser, parse_sum));
  }
  return close_bracket(parser, open, result);
}

static pp_ref add_parameter(pp_parser *parser, const pp_token *name, double value) {
  const char *text = pp_copy_text(parser->context, name->text, (size_t)name->length);
  if (!text) return NO_NODE;
  parser->parameters[parser->parameter_count] = (pp_quantity){.name = text,
                                                              .value = value,
                                                              .minimum = -INFINITY,
                                                              .line = name->line,
                                                              .column = name->column};
  return pp_tape_parameter(parser->tape, parser->parameter_count++);
}

/* A name with no formula, or whose formula is a plain number, is a parameter. */
pp_ref pp_parser_resolve(pp_parser *parser, pp_symbol *symbol) {
  const pp_token *name = &symbol->name;
  if (symbol->node != NO_NODE) return symbol->node;
  if (!symbol->formula) return symbol->node = add_parameter(parser, name, NAN);
  if (symbol->resolving)
    return FAIL(parser, name, "%.*s is defined in terms of itself; for a rate, write %.*s' = ...",
                QUOTED(name), QUOTED(name));
  symbol->resolving = true;
  const pp_ref ref = pp_parse_formula(parser, symbol->formula);
  if (ref == NO_NODE) return NO_NODE;
  const pp_node node = parser->tape->nodes[ref];
  if (node.operation == OP_NUMBER) return symbol->node = add_parameter(parser, name, node.number);
  const bool replaced = !node.inputs && symbol->supplied;
  return symbol->node = replaced ? add_parameter(parser, name, NAN) : ref;
}

static pp_ref parse_name(pp_parser *parser, const pp_token *name) {
  if (pp_parser_is_function(name)) return parse_call(parser, name);
  if (pp_token_same(name, &parser->time)) return (pp_ref)parser->tape->variables;
  pp_symbol *symbol = pp_parser_symbol(parser, name);
  if (!symbol->formula && (pp_token_is(name, "pi") || pp_token_is(name, "π")))
    return pp_tape_number(parser->tape, M_PI);
  symbol->used = true;
  const pp_token *at = parser->at;
  if (at->kind == '(' && !at->after_blank) {
    if (symbol->formula && pp_token_same(at + 1, &parser->time) && at[2].kind == ')')
      parser->at += 3; /* x(t) is x */
    else
      return FAIL(parser, name,
                  "%.*s is not a function; to multiply, write %.*s*(...). The functions are exp, "
                  "log, sqrt, sin, cos, tan, tanh, abs, min and max",
                  QUOTED(name), QUOTED(name));
  }
  return pp_parser_resolve(parser, symbol);
}

static pp_ref parse_primary(pp_parser *parser) {
  if (!pp_spend(parser->context, 4)) return NO_NODE;
  const pp_token *token = parser->at++;
  switch (token->kind) {
  case TOKEN_NUMBER: return pp_tape_number(parser->tape, token->number);
  case TOKEN_NAME: return parse_name(parser, token);
  case '(': return close_bracket(parser, token, descend(parser, parse_sum));
  case TOKEN_SEPARATOR:
    return FAIL(parser, token, "the statement ends after '%.*s'; a number or a name must follow",
                QUOTED(token - 1));
  default:
    return FAIL(parser, token, "a number, a name or '(' must stand here, not '%.*s'",
                QUOTED(token));
  }
}

static pp_ref parse_signed(pp_parser *parser) {
  bool negative = false;
  for (; parser->at->kind == '+' || parser->at->kind == '-'; parser->at++)
    negative ^= parser->at->kind == '-';
  pp_ref result = parse_primary(parser);
  if (result != NO_NODE && parser->at->kind == '^') {
    parser->at++;
    result = pp_tape_binary(parser->tape, OP_POWER, result, descend(parser, parse_signed));
  }
  return negative ? pp_tape_unary(parser->tape, OP_NEGATE, result) : result;
}

static pp_ref parse_product(pp_parser *parser) {
  pp_ref result = parse_signed(parser);
  while (result != NO_NODE && (parser->at->kind == '*' || parser->at->kind == '/')) {
    const pp_operation operation = (parser->at++)->kind == '*' ? OP_MULTIPLY : OP_DIVIDE;
    result = pp_tape_binary(parser->tape, operation, result, parse_signed(parser));
  }
  return result;
}

static pp_ref parse_sum(pp_parser *parser) {
  pp_ref result = parse_product(parser);
  while (result != NO_NODE && (parser->at->kind == '+' || parser->at->kind == '-')) {
    const pp_operation operation = (parser->at++)->kind == '+' ? OP_ADD : OP_SUBTRACT;
    result = pp_tape_binary(parser->tape, operation, result, parse_product(parser));
  }
  return result;
}

pp_ref pp_parse_formula(pp_parser *parser, const pp_token *formula) {
  const pp_token *resume = parser->at;
  parser->at = formula;
  pp_ref result = descend(parser, parse_sum);
  if (result != NO_NODE && parser->at->kind != TOKEN_SEPARATOR)
    result = fail_on_leftover(parser, formula);
  parser->at = resume;
  return result;
}
