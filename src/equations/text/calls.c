#include "calls.h"

#include "expression.h"
#include "outliner.h"

/* Functions that call each other twice double the formula at each level. */
enum { MOST_EXPANDED = 20000 /* tokens */ };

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
  const size_t mark = pp_syntax_mark(parser);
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
  pp_syntax_group(parser, mark, "list");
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

static pp_ref parse_arguments(pp_parser *parser, const pp_token *name,
                              const pp_function *function) {
  static const char *const COUNTS[] = {"", "one argument", "two arguments", "three arguments"};
  const pp_token *open = parser->at++;
  if (open->kind != '(')
    return FAIL(parser, name, "%.*s is a function; write %.*s(...)", QUOTED(name), QUOTED(name));
  pp_ref arguments[3] = {pp_parse_expression(parser)};
  if (arguments[0] == NO_NODE) return NO_NODE;
  if (pp_token_is(name, "interp"))
    return pp_close_bracket(parser, open, parse_table(parser, name, arguments[0]));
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
  return pp_close_bracket(parser, open, pp_call(parser->tape, function, arguments));
}

pp_ref pp_parse_call(pp_parser *parser, const pp_token *name, const pp_function *function) {
  const size_t mark = pp_syntax_mark(parser);
  pp_syntax_token(parser, name);
  const pp_ref call = parse_arguments(parser, name, function);
  pp_syntax_group(parser, mark, "call");
  return function->quoted ? pp_parser_quote(parser, call, name, parser->at, NULL) : call;
}

static pp_ref expand(pp_parser *parser, const pp_token *name, pp_symbol *function,
                     const pp_ref *values) {
  if (function->resolving)
    return FAIL(parser, name, "%.*s is defined in terms of itself, which a function cannot be",
                QUOTED(name));
  for (const pp_token *at = function->formula; at->kind != TOKEN_SEPARATOR; at++)
    parser->expanded++;
  if (parser->expanded > MOST_EXPANDED)
    return FAIL(
        parser, name,
        "written out, the calls of functions come to more than %d names, numbers and signs; "
        "give a call that is repeated a name of its own",
        MOST_EXPANDED);
  const pp_scope outer = parser->scope;
  parser->scope = (pp_scope){function, values};
  function->resolving = function->used = true;
  const pp_ref result = pp_parse_formula(parser, function->formula);
  function->resolving = false;
  parser->scope = outer;
  return result;
}

pp_ref pp_parse_own_call(pp_parser *parser, const pp_token *name, pp_symbol *function) {
  const pp_token *open = parser->at;
  if (open->kind != '(')
    return FAIL(parser, name, "%.*s is a function; write %.*s(...)", QUOTED(name), QUOTED(name));
  const size_t mark = pp_syntax_mark(parser);
  pp_syntax_token(parser, name);
  pp_ref values[PP_MAX_ARGUMENTS];
  size_t count = 0;
  do {
    parser->at++;
    values[count] = pp_parse_expression(parser);
    if (values[count++] == NO_NODE) return NO_NODE;
  } while (parser->at->kind == ',' && count < function->argument_count);
  if (parser->at->kind == ',' || (count < function->argument_count && parser->at->kind == ')'))
    return FAIL(parser, name, "%.*s takes %zu argument%s", QUOTED(name), function->argument_count,
                function->argument_count == 1 ? "" : "s");
  if (pp_close_bracket(parser, open, values[0]) == NO_NODE) return NO_NODE;
  pp_syntax_group(parser, mark, "call");
  return expand(parser, name, function, values);
}
