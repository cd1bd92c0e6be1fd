/* Recursive descent over
 *
 *     expression  = conjunction {"or" conjunction}
 *     conjunction = negation {"and" negation}
 *     negation    = {"not"} sum {comparison sum}
 *     sum         = product {("+" | "-") product}
 *     product     = signed {["*" | "/"] signed}
 *     signed      = {"+" | "-"} primary ["^" signed]
 *     primary     = number | name ["'"] | name "(" arguments ")" | "(" expression ")"
 *
 * The words are operators only where a name could not stand, so they can be names too. */
#include "expression.h"

#include "functions.h"

static pp_ref parse_or(pp_parser *parser);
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

pp_ref pp_parse_expression(pp_parser *parser) { return descend(parser, parse_or); }

pp_ref pp_fail_on_leftover(pp_parser *parser, const pp_token *open) {
  const pp_token *at = parser->at;
  switch (at->kind) {
  case TOKEN_SEPARATOR: return FAIL(parser, open, "this bracket is never closed; add ')'");
  case ')': return FAIL(parser, at, "this bracket closes nothing; remove it or add '('");
  case '=':
    return FAIL(parser, at,
                "a second '='; compare with ==, or separate statements with ';' or a line end");
  case '\'':
    return FAIL(parser, at, "a derivative can only stand before '=', unless the text has x'' too");
  case '%':
    return FAIL(
        parser, at,
        "'%%' could be a remainder or a comment; write mod(a, b), or begin the comment with #");
  case '[':
  case ']':
    return FAIL(parser, at, "square brackets hold only the lists of interp; use round ones");
  case ':':
  case TOKEN_ARROW:
    return FAIL(parser, at, "'%.*s' cannot stand in a formula; separate statements with ';'",
                QUOTED(at));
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

pp_ref pp_parser_quote(pp_parser *parser, pp_ref node, const pp_token *first, const pp_token *end,
                       const double *changes) {
  pp_formulas *formulas = parser->formulas;
  if (node == NO_NODE || !PP_GROW(parser->context, formulas->quotes, formulas->quote_count + 1))
    return NO_NODE;
  formulas->quotes[formulas->quote_count++] =
      (pp_quote){node, first->text, (size_t)(end[-1].text + end[-1].length - first->text), changes};
  return node;
}

static pp_ref close_bracket(pp_parser *parser, const pp_token *open, pp_ref inside) {
  if (inside == NO_NODE) return NO_NODE;
  if (parser->at->kind != ')') return pp_fail_on_leftover(parser, open);
  parser->at++;
  return inside;
}

/* Reads ", [a, b, ...]". NULL on an error or a halt. */
static pp_ref *parse_list(pp_parser *parser, const pp_token *name, size_t *count) {
  if (!pp_tokens_match(parser->at, ",[")) {
    pp_syntax_fail(parser->error, name,
                   "interp takes a value and two lists, as in interp(t, [0, 10], [1, 3])");
    return NULL;
  }
  const pp_token *open = ++parser->at;
  size_t most = 1;
  for (const pp_token *at = open; at->kind != ']' && at->kind != TOKEN_SEPARATOR; at++)
    most += at->kind == ',';
  pp_ref *items = pp_alloc(parser->context, most, sizeof *items);
  for (*count = 0; items && *count < most && (!*count || parser->at->kind == ','); ++*count) {
    const pp_token *first = ++parser->at;
    if ((items[*count] = pp_parse_expression(parser)) == NO_NODE) return NULL;
    if (!parser->tape->nodes[items[*count]].inputs) continue;
    pp_syntax_fail(
        parser->error, first,
        "the lists of interp can use numbers and constants, but no variable and not time");
    return NULL;
  }
  if (items && parser->at++->kind == ']') return items;
  if (items)
    pp_syntax_fail(parser->error, open,
                   "this list must have commas between its items, and end in ']'");
  return NULL;
}

static pp_ref parse_table(pp_parser *parser, const pp_token *name, pp_ref x) {
  size_t counts[2];
  const pp_ref *xs = parse_list(parser, name, &counts[0]);
  const pp_ref *ys = xs ? parse_list(parser, name, &counts[1]) : NULL;
  if (!ys) return NO_NODE;
  if (counts[0] != counts[1])
    return FAIL(parser, name, "the lists of interp have %zu and %zu items; make them equally long",
                counts[0], counts[1]);
  for (size_t k = 1; k < counts[0]; k++)
    if (pp_tape_is(parser->tape, pp_compare(parser->tape, '<', xs[k - 1], xs[k]), 0))
      return FAIL(parser, name,
                  "item %zu of interp's first list is not above the one before; they must ascend",
                  k + 1);
  return pp_interpolate(parser->tape, x, xs, ys, counts[0]);
}

static pp_ref parse_call(pp_parser *parser, const pp_token *name, const pp_function *function) {
  static const char *const COUNTS[] = {"", "one argument", "two arguments", "three arguments"};
  const pp_token *open = parser->at++;
  if (open->kind != '(')
    return FAIL(parser, name, "%.*s is a function; write %.*s(...)", QUOTED(name), QUOTED(name));
  pp_ref arguments[3] = {pp_parse_expression(parser)};
  if (arguments[0] == NO_NODE) return NO_NODE;
  if (pp_token_is(name, "interp"))
    return close_bracket(parser, open, parse_table(parser, name, arguments[0]));
  size_t count = 1;
  for (; parser->at->kind == ',' && count < function->most; count++) {
    if (function->most > 3 && count == 2)
      arguments[--count - 1] = pp_call(parser->tape, function, arguments);
    parser->at++;
    if ((arguments[count] = pp_parse_expression(parser)) == NO_NODE) return NO_NODE;
  }
  if (parser->at->kind == ',' || (count < function->least && parser->at->kind == ')'))
    return FAIL(parser, name, "%.*s takes %s", QUOTED(name),
                function->most > 3 ? "two or more arguments" : COUNTS[function->most]);
  if (count < function->least) return pp_fail_on_leftover(parser, open);
  return close_bracket(parser, open, pp_call(parser->tape, function, arguments));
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
  if (ref == NO_NODE || symbol->is_rate) return symbol->node = ref;
  const pp_node node = parser->tape->nodes[ref];
  if (node.operation == OP_NUMBER) return symbol->node = add_parameter(parser, name, node.number);
  const bool replaced = !node.inputs && symbol->supplied;
  return symbol->node = replaced ? add_parameter(parser, name, NAN) : ref;
}

/* Whether the name at `at` is followed by "(t)", as in x(t), which is x. */
static bool is_of_time(pp_parser *parser, const pp_token *at) {
  if (!pp_tokens_match(at, "a(a)") || at[1].after_blank || !pp_token_same(at + 2, &parser->time))
    return false;
  const pp_symbol *symbol = pp_parser_find(parser, at);
  return symbol && (symbol->formula || symbol->place);
}

/* No hint may turn what was meant into another model. */
static pp_ref fail_on_bracket(pp_parser *parser, const pp_token *name, const pp_symbol *symbol) {
  if ((symbol->place || symbol->formula) && pp_token_same(name + 2, &parser->time))
    return FAIL(parser, name, "%.*s at another time would be a delay, and delays are not supported",
                QUOTED(name));
  if (symbol->place && pp_tokens_match(name, "a(0)"))
    return FAIL(
        parser, name,
        "%.*s cannot be indexed, or taken at a fixed time; give that value a name of its own",
        QUOTED(name));
  if (symbol->place || symbol->formula || pp_parser_is_supplied(parser, name, ""))
    return FAIL(parser, name, "%.*s is not a function; to multiply, write %.*s*(...)", QUOTED(name),
                QUOTED(name));
  return FAIL(parser, name, "there is no function %.*s; the nearest is %s", QUOTED(name),
              pp_nearest_function(name));
}

static pp_ref parse_name(pp_parser *parser, const pp_token *name) {
  const bool of_time = is_of_time(parser, name);
  const pp_function *function = pp_find_function(name);
  if (function && (function->reserved || (parser->at->kind == '(' && !of_time))) {
    const pp_ref call = parse_call(parser, name, function);
    const bool disguised = pp_token_is(name, "interp") || pp_token_is(name, "mod");
    return disguised ? pp_parser_quote(parser, call, name, parser->at, NULL) : call;
  }
  if (pp_token_same(name, &parser->time)) return (pp_ref)parser->tape->variables;
  pp_symbol *symbol = pp_parser_symbol(parser, name);
  if (!symbol->formula && !symbol->place && (pp_token_is(name, "pi") || pp_token_is(name, "π")))
    return pp_tape_number(parser->tape, M_PI);
  symbol->used = true;
  if (of_time) {
    parser->at += 3;
  } else if (parser->at->kind == '\'' && symbol->velocity) {
    symbol = symbol->velocity;
    parser->at +=
        pp_tokens_match(parser->at, "'(a)") && pp_token_same(parser->at + 2, &parser->time) ? 4 : 1;
  } else if (parser->at->kind == '(' && !parser->at->after_blank) {
    return fail_on_bracket(parser, name, symbol);
  }
  return pp_parser_resolve(parser, symbol);
}

static pp_ref parse_primary(pp_parser *parser) {
  if (!pp_spend(parser->context, 4)) return NO_NODE;
  const pp_token *token = parser->at++;
  switch (token->kind) {
  case TOKEN_NUMBER: return pp_tape_number(parser->tape, token->number);
  case TOKEN_NAME: return parse_name(parser, token);
  case '(': return close_bracket(parser, token, pp_parse_expression(parser));
  case TOKEN_SEPARATOR:
    return FAIL(parser, token, "the statement ends after '%.*s'; a number or a name must follow",
                QUOTED(token - 1));
  default:
    return FAIL(parser, token, "a number, a name or '(' must stand here, not '%.*s'",
                QUOTED(token));
  }
}

/* A name or a bracket directly after an operand, as in 2x, multiplies it. */
static bool is_juxtaposed(const pp_token *at) {
  return !at->after_blank &&
         (at->kind == '(' ||
          (at->kind == TOKEN_NAME && !pp_token_is(at, "and") && !pp_token_is(at, "or")));
}

static pp_ref fail_on_ambiguity(pp_parser *parser, char sign) {
  const pp_token *at = parser->at;
  return FAIL(parser, at,
              "'%.*s' could belong under the '%c' or come after it; write a%c(b*c) or (a%cb)*c",
              QUOTED(at), sign, sign, sign);
}

static pp_ref parse_signed(pp_parser *parser) {
  bool negative = false;
  for (; parser->at->kind == '+' || parser->at->kind == '-'; parser->at++)
    negative ^= parser->at->kind == '-';
  pp_ref result = parse_primary(parser);
  if (result != NO_NODE && parser->at->kind == '^') {
    parser->at++;
    result = pp_tape_binary(parser->tape, OP_POWER, result, descend(parser, parse_signed));
    if (result != NO_NODE && is_juxtaposed(parser->at)) return fail_on_ambiguity(parser, '^');
  }
  return negative ? pp_tape_unary(parser->tape, OP_NEGATE, result) : result;
}

static pp_ref parse_product(pp_parser *parser) {
  pp_ref result = parse_signed(parser);
  while (result != NO_NODE &&
         (parser->at->kind == '*' || parser->at->kind == '/' || is_juxtaposed(parser->at))) {
    const bool divides = parser->at->kind == '/';
    parser->at += divides || parser->at->kind == '*';
    result = pp_tape_binary(parser->tape, divides ? OP_DIVIDE : OP_MULTIPLY, result,
                            parse_signed(parser));
    if (result != NO_NODE && divides && is_juxtaposed(parser->at))
      return fail_on_ambiguity(parser, '/');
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

static bool is_comparison(const pp_token *at) {
  return at->kind &&
         strchr((char[]){'<', '>', TOKEN_AT_MOST, TOKEN_AT_LEAST, TOKEN_EQUAL, TOKEN_UNEQUAL, 0},
                at->kind);
}

static bool is_not(pp_parser *parser, const pp_token *at) {
  return pp_token_is(at, "not") &&
         (at[1].kind == TOKEN_NAME || at[1].kind == TOKEN_NUMBER || at[1].kind == '(') &&
         !is_of_time(parser, at);
}

/* Comparisons chain: a < b < c is a < b and b < c. */
static pp_ref parse_negation(pp_parser *parser) {
  size_t negations = 0;
  for (; is_not(parser, parser->at); parser->at++) negations++;
  pp_ref left = parse_sum(parser);
  pp_ref result = left;
  for (bool first = true; result != NO_NODE && is_comparison(parser->at); first = false) {
    const int kind = parser->at++->kind;
    const pp_ref right = parse_sum(parser);
    const pp_ref holds = pp_compare(parser->tape, kind, left, right);
    result = first ? holds : pp_and(parser->tape, result, holds);
    left = right;
  }
  if (negations % 2) return pp_not(parser->tape, result);
  return negations ? pp_truth(parser->tape, result) : result;
}

static pp_ref parse_and(pp_parser *parser) {
  pp_ref result = parse_negation(parser);
  while (result != NO_NODE && pp_token_is(parser->at, "and")) {
    parser->at++;
    result = pp_and(parser->tape, result, parse_negation(parser));
  }
  return result;
}

static pp_ref parse_or(pp_parser *parser) {
  pp_ref result = parse_and(parser);
  while (result != NO_NODE && pp_token_is(parser->at, "or")) {
    parser->at++;
    result = pp_or(parser->tape, result, parse_and(parser));
  }
  return result;
}

pp_ref pp_parse_formula(pp_parser *parser, const pp_token *formula) {
  const pp_token *resume = parser->at;
  parser->at = formula;
  pp_ref result = pp_parse_expression(parser);
  if (result != NO_NODE && parser->at->kind != TOKEN_SEPARATOR)
    result = pp_fail_on_leftover(parser, formula);
  parser->at = resume;
  return result;
}
