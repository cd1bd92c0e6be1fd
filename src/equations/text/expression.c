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
#include "outliner.h"

static pp_ref parse_or(pp_parser *parser);
static pp_ref parse_signed(pp_parser *parser);

/* Every recursion passes through here, which bounds the stack. */
static pp_ref descend(pp_parser *parser, pp_ref (*parse)(pp_parser *)) {
  if (parser->depth > parser->equations->max_depth) {
    /* Within a function, it is the expansion that is too deep, and not the text. */
    parser->error->past_limit = !parser->scope.function;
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
    if (*at->text == '}' || *at->text == '_')
      return FAIL(parser, at, "'%.*s' has no meaning here; use round brackets", QUOTED(at));
    return FAIL(parser, at,
                "square brackets hold only the lists of interp and the generations of a map's "
                "variables; use round ones");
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
  /* A function's text names its arguments, and not their values, so it cannot be quoted. */
  const char *last = parser->scope.function ? first->text : end[-1].text + end[-1].length;
  formulas->quotes[formulas->quote_count++] =
      (pp_quote){node, first->text, (size_t)(last - first->text), changes};
  return node;
}

pp_ref pp_close_bracket(pp_parser *parser, const pp_token *open, pp_ref inside) {
  if (inside == NO_NODE) return NO_NODE;
  if (parser->at->kind != ')') return pp_fail_on_leftover(parser, open);
  parser->at++;
  return inside;
}

static pp_ref parse_primary(pp_parser *parser) {
  if (!pp_spend(parser->context, 4)) return NO_NODE;
  const pp_token *token = parser->at++;
  switch (token->kind) {
  case TOKEN_NUMBER:
    pp_syntax_leaf(parser, "number", token);
    return pp_tape_number(parser->tape, token->number);
  case TOKEN_NAME: return parser->parse_name(parser, token);
  case '(': {
    const size_t mark = pp_syntax_mark(parser);
    const pp_ref inside = pp_parse_expression(parser);
    pp_syntax_group(parser, mark, "brackets");
    return pp_close_bracket(parser, token, inside);
  }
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
  const size_t mark = pp_syntax_mark(parser);
  bool negative = false;
  for (; parser->at->kind == '+' || parser->at->kind == '-'; parser->at++)
    negative ^= parser->at->kind == '-';
  pp_ref result = parse_primary(parser);
  if (result != NO_NODE && parser->at->kind == '^') {
    parser->at++;
    result = pp_tape_binary(parser->tape, OP_POWER, result, descend(parser, parse_signed));
    if (result != NO_NODE && is_juxtaposed(parser->at)) return fail_on_ambiguity(parser, '^');
    pp_syntax_group(parser, mark, "power");
  }
  if (negative) pp_syntax_group(parser, mark, "negative");
  return negative ? pp_tape_unary(parser->tape, OP_NEGATE, result) : result;
}

static pp_ref parse_product(pp_parser *parser) {
  const size_t mark = pp_syntax_mark(parser);
  pp_ref result = parse_signed(parser);
  while (result != NO_NODE &&
         (parser->at->kind == '*' || parser->at->kind == '/' || is_juxtaposed(parser->at))) {
    const bool divides = parser->at->kind == '/';
    if (divides || parser->at->kind == '*')
      parser->at++;
    else
      pp_syntax_implied_product(parser, parser->at);
    pp_syntax_word(parser, divides ? "/" : "*");
    result = pp_tape_binary(parser->tape, divides ? OP_DIVIDE : OP_MULTIPLY, result,
                            parse_signed(parser));
    if (result != NO_NODE && divides && is_juxtaposed(parser->at))
      return fail_on_ambiguity(parser, '/');
  }
  pp_syntax_chain(parser, mark, "product");
  return result;
}

static pp_ref parse_sum(pp_parser *parser) {
  const size_t mark = pp_syntax_mark(parser);
  pp_ref result = parse_product(parser);
  while (result != NO_NODE && (parser->at->kind == '+' || parser->at->kind == '-')) {
    const pp_operation operation = (parser->at++)->kind == '+' ? OP_ADD : OP_SUBTRACT;
    pp_syntax_word(parser, operation == OP_ADD ? "+" : "-");
    result = pp_tape_binary(parser->tape, operation, result, parse_product(parser));
  }
  pp_syntax_chain(parser, mark, "sum");
  return result;
}

/* The sign of a comparison; NULL for any other token. */
static const char *comparison_of(const pp_token *at) {
  switch (at->kind) {
  case '<': return "<";
  case '>': return ">";
  case TOKEN_AT_MOST: return "<=";
  case TOKEN_AT_LEAST: return ">=";
  case TOKEN_EQUAL: return "==";
  case TOKEN_UNEQUAL: return "!=";
  default: return NULL;
  }
}

static bool is_not(pp_parser *parser, const pp_token *at) {
  return pp_token_is(at, "not") &&
         (at[1].kind == TOKEN_NAME || at[1].kind == TOKEN_NUMBER || at[1].kind == '(') &&
         !pp_is_of_time(parser, at);
}

/* Comparisons chain: a < b < c is a < b and b < c. */
static pp_ref parse_negation(pp_parser *parser) {
  const size_t mark = pp_syntax_mark(parser);
  size_t negations = 0;
  for (; is_not(parser, parser->at); parser->at++) negations++;
  pp_ref left = parse_sum(parser);
  pp_ref result = left;
  for (bool first = true; result != NO_NODE && comparison_of(parser->at); first = false) {
    pp_syntax_word(parser, comparison_of(parser->at));
    const int kind = parser->at++->kind;
    const pp_ref right = parse_sum(parser);
    const pp_ref holds = pp_compare(parser->tape, kind, left, right);
    result = first ? holds : pp_and(parser->tape, result, holds);
    left = right;
  }
  pp_syntax_chain(parser, mark, "comparison");
  if (negations) pp_syntax_group(parser, mark, "not");
  if (negations && negations % 2 == 0) pp_syntax_group(parser, mark, "not");
  if (negations % 2) return pp_not(parser->tape, result);
  return negations ? pp_truth(parser->tape, result) : result;
}

static pp_ref parse_and(pp_parser *parser) {
  const size_t mark = pp_syntax_mark(parser);
  pp_ref result = parse_negation(parser);
  while (result != NO_NODE && pp_token_is(parser->at, "and")) {
    parser->at++;
    pp_syntax_word(parser, "and");
    result = pp_and(parser->tape, result, parse_negation(parser));
  }
  pp_syntax_chain(parser, mark, "logic");
  return result;
}

static pp_ref parse_or(pp_parser *parser) {
  const size_t mark = pp_syntax_mark(parser);
  pp_ref result = parse_and(parser);
  while (result != NO_NODE && pp_token_is(parser->at, "or")) {
    parser->at++;
    pp_syntax_word(parser, "or");
    result = pp_or(parser->tape, result, parse_and(parser));
  }
  pp_syntax_chain(parser, mark, "logic");
  return result;
}

pp_ref pp_parse_formula(pp_parser *parser, const pp_token *formula) {
  const pp_token *resume = parser->at;
  parser->at = formula;
  pp_ref result = pp_parse_expression(parser);
  if (result != NO_NODE && parser->at->kind != TOKEN_SEPARATOR)
    result = pp_fail_on_leftover(parser, formula);
  pp_syntax_keep(parser, formula);
  parser->at = resume;
  return result;
}
