#include "lookup.h"

#include "calls.h"
#include "expression.h"
#include "generations.h"
#include "outliner.h"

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
pp_ref pp_parser_define(pp_parser *parser, pp_symbol *symbol) {
  const pp_token *name = &symbol->name;
  if (!symbol->formula) return add_parameter(parser, name, NAN);
  if (symbol->resolving)
    return FAIL(parser, name, "%.*s is defined in terms of itself; for a rate, write %.*s' = ...",
                QUOTED(name), QUOTED(name));
  const pp_scope caller = parser->scope;
  parser->scope = (pp_scope){0};
  symbol->resolving = true;
  const pp_ref ref = pp_parse_formula(parser, symbol->formula);
  parser->scope = caller;
  if (ref == NO_NODE || symbol->rate_of) return ref;
  const pp_node node = parser->tape->nodes[ref];
  if (node.operation == OP_NUMBER) return add_parameter(parser, name, node.number);
  const bool replaced = !node.inputs && symbol->supplied;
  if (replaced) return add_parameter(parser, name, NAN);
  symbol->is_formula = true;
  return ref;
}

pp_ref pp_parser_resolve(pp_parser *parser, pp_symbol *symbol) {
  if (symbol->node == NO_NODE) symbol->node = pp_parser_define(parser, symbol);
  return symbol->node;
}

/* The bracket that closes this one, or else the end of the statement. */
static const pp_token *closing_bracket(const pp_token *open) {
  const pp_token *at = open;
  for (int depth = 0; at->kind != TOKEN_SEPARATOR; at++) {
    depth += (at->kind == '(') - (at->kind == ')');
    if (!depth) break;
  }
  return at;
}

/* Whether one of these kinds stands in the bracket itself, after its first token. */
static bool holds(const pp_token *open, const char *kinds) {
  const pp_token *close = closing_bracket(open);
  for (const pp_token *at = open + 1; at < close; at++) {
    if (at > open + 1 && strchr(kinds, at->kind)) return true;
    if (at->kind == '(') at = closing_bracket(at);
  }
  return false;
}

bool pp_holds_a_sum(const pp_token *open) { return holds(open, "+-"); }

static bool holds_time(pp_parser *parser, const pp_token *open) {
  const pp_token *close = closing_bracket(open);
  pp_spend(parser->context, (close - open) / 8);
  for (const pp_token *at = open; at < close; at++) {
    if (at->kind != TOKEN_NAME) continue;
    const pp_symbol *symbol = parser->first_map ? pp_parser_find(parser, at) : NULL;
    if (symbol && symbol->declared_at && pp_is_index(parser, at + 1) && at + 2 < close)
      at += 2;
    else if (pp_is_of_time(parser, at))
      at += 3;
    else if (pp_parser_is_time(parser, at))
      return true;
  }
  return false;
}

/* A name without a value could be a function that the text forgot to define. It is a factor only if
 * it is one letter, not one that usually names a function, and stands before a sum. */
static bool may_be_factor(pp_parser *parser, const pp_token *name) {
  if (pp_parser_has_value(parser, name)) return true;
  uint32_t code = 0;
  return (int)pp_utf8_decode(name->text, &code) == name->length && !strchr("fgFG", *name->text) &&
         !pp_foreign_function(parser->context, name) && pp_holds_a_sum(name + 1);
}

static void note_open_factor(pp_buffer *note, const pp_token *name) {
  enum { LONGEST = 200 };
  const char *entry =
      pp_format(note->context, "%.*s(...) as %.*s*(...)", QUOTED(name), QUOTED(name));
  if (note->length < LONGEST && !strstr(pp_buffer_text(note), entry))
    pp_append_item(note, ", ", "%s", entry);
}

static bool fail_on_call(pp_parser *parser, const pp_token *name, const pp_symbol *symbol) {
  pp_context *context = parser->context;
  const char *multiply = pp_format(context, "to multiply, write %.*s*(...)", QUOTED(name));
  const char *definition =
      pp_format(context, "%.*s(%c) = ...", QUOTED(name), pp_token_is(name, "u") ? 'v' : 'u');
  if (symbol->declared_at)
    return pp_syntax_fail(parser->error, name, "%.*s is not a function; %s", QUOTED(name),
                          multiply);
  if (pp_parser_has_value(parser, name))
    return pp_syntax_fail(parser->error, name,
                          "%.*s is not a function; %s, and to make it one, write %s", QUOTED(name),
                          multiply, definition);
  const char *advice = pp_foreign_function(context, name);
  const bool is_short = name->length < 3;
  if (!advice)
    advice = is_short ? pp_format(context, "define it as %s", definition)
                      : pp_format(context, "the nearest is %s", pp_nearest_function(name));
  return pp_syntax_fail(parser->error, name, "there is no function %.*s; %s%s%s", QUOTED(name),
                        advice, is_short ? ", or " : "", is_short ? multiply : "");
}

/* Whether the name multiplies the bracket that follows it, as in N(1 - N/K). If not, the error says
 * what else it could mean. No hint may turn what was meant into another model. */
static bool check_product(pp_parser *parser, const pp_token *name, const pp_symbol *symbol) {
  pp_syntax_error *error = parser->error;
  const pp_token *open = name + 1;
  const bool timed = holds_time(parser, open);
  if (timed && (symbol->declared_at || symbol->formula) && pp_parser_is_time(parser, open + 1))
    return pp_syntax_fail(error, name,
                          "%.*s at another time would be a delay, and delays are not supported",
                          QUOTED(name));
  if (symbol->declared_at && (pp_tokens_match(open, "(0)") || pp_tokens_match(open, "(a)"))) {
    const pp_symbol *inside = pp_parser_find(parser, open + 1);
    if (!inside || !inside->declared_at)
      return pp_syntax_fail(
          error, name,
          "%.*s cannot be indexed, or taken at a fixed time; give that value a name of its own",
          QUOTED(name));
  }
  /* F(x) after F = ... is more likely meant as a call than as F*x. */
  const bool looks_like_call =
      holds(open, ",") || (pp_tokens_match(open, "(a)") && !symbol->declared_at);
  if (timed || looks_like_call || !may_be_factor(parser, name))
    return fail_on_call(parser, name, symbol);
  if (!pp_parser_has_value(parser, name)) note_open_factor(&parser->open_factors, name);
  return true;
}

/* Reads on through the (t) of x(t), or the prime of x'. */
static pp_ref parse_symbol(pp_parser *parser, const pp_token *name, bool of_time) {
  pp_symbol *symbol = pp_parser_symbol(parser, name);
  symbol->used = true;
  if (parser->first_map && symbol->declared_at && pp_is_index(parser, parser->at))
    return pp_parse_generation(parser, name, symbol);
  if (parser->first_map && symbol->formula && !of_time && pp_is_index(parser, parser->at))
    return FAIL(parser, name,
                "only a variable has generations; to keep the last value of %.*s, add a variable, "
                "as in last[%.*s+1] = %.*s",
                QUOTED(name), QUOTED(&parser->time), QUOTED(name));
  if (of_time) {
    parser->at += 3;
  } else if (parser->at->kind == '\'' && symbol->velocity) {
    symbol = symbol->velocity;
    parser->at++;
    if (pp_tokens_match(parser->at, "(a)") && pp_parser_is_time(parser, parser->at + 1))
      parser->at += 3;
  } else if (parser->at->kind == '(' && !parser->at->after_blank &&
             !check_product(parser, name, symbol)) {
    return NO_NODE;
  }
  pp_syntax_leaf(parser, "name", &symbol->name);
  return pp_parser_resolve(parser, symbol);
}

pp_ref pp_parse_name(pp_parser *parser, const pp_token *name) {
  if (pp_parser_is_argument(parser, name)) {
    pp_syntax_leaf(parser, "name", name);
    return parser->scope.values[pp_find_argument(parser->scope.function, name)];
  }
  pp_symbol *known = pp_parser_find(parser, name);
  if (known && known->arguments) return pp_parse_own_call(parser, name, known);
  const bool of_time = pp_is_of_time(parser, name);
  const pp_function *function = pp_find_function(name);
  if (function && (function->reserved || (parser->at->kind == '(' && !of_time)))
    return pp_parse_call(parser, name, function);
  const bool is_time = pp_parser_is_time(parser, name);
  const bool is_pi = (pp_token_is(name, "pi") || pp_token_is(name, "π")) &&
                     !(known && (known->formula || known->declared_at || known->stepwise));
  if (!is_time && !is_pi) return parse_symbol(parser, name, of_time);
  pp_syntax_leaf(parser, "name", is_time ? &parser->time : name);
  return is_time ? (pp_ref)parser->tape->variables : pp_tape_number(parser->tape, M_PI);
}
