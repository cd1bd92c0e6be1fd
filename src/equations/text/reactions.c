#include "reactions.h"

#include "expression.h"
#include "functions.h"
#include "outliner.h"

#define EXAMPLE "as in x + y -> 2 y : b*x*y"

/* Is told of each species of a side, and how many of it there are. */
typedef bool visitor(pp_parser *parser, const pp_token *name, double count, double *changes);

/* Returns the token after the side's end, or NULL on an error. */
static const pp_token *read_side(pp_parser *parser, const pp_token *at, int end, double sign,
                                 visitor *visit, double *changes) {
  const size_t mark = pp_syntax_mark(parser);
  if (at->kind == TOKEN_NUMBER && at->number == 0 && at[1].kind == end) at++;
  for (bool first = true; at->kind != end; first = false, at++) {
    if (!first && at++->kind != '+') {
      const bool spaced = at[-1].kind == TOKEN_NAME || at[-1].kind == TOKEN_NUMBER;
      pp_syntax_fail(parser->error, at - 1, "%s, " EXAMPLE,
                     spaced ? "a '+' must stand between species; in a URL, send it as %2B"
                            : "a reaction is species, an arrow, species, a colon and its rate");
      return NULL;
    }
    const double count = at->kind == TOKEN_NUMBER ? at->number : 1;
    const size_t term = pp_syntax_mark(parser);
    if (at->kind == TOKEN_NUMBER) pp_syntax_leaf(parser, "number", at);
    if (at->kind == TOKEN_NUMBER) pp_syntax_word(parser, "*");
    if (at->kind == TOKEN_NUMBER) at += 1 + (at[1].kind == '*');
    if (at->kind != TOKEN_NAME) {
      pp_syntax_fail(parser->error, at, "a species must stand here, or 0 alone for none, " EXAMPLE);
      return NULL;
    }
    if (!visit(parser, at, sign * count, changes)) return NULL;
    pp_syntax_leaf(parser, "name", at);
    pp_syntax_chain(parser, term, "product");
  }
  pp_syntax_group(parser, mark, "species");
  return at + 1;
}

/* Returns the first token of the rate, or NULL on an error. */
static const pp_token *read_sides(pp_parser *parser, const pp_token *first, visitor *visit,
                                  double *changes) {
  const pp_token *products = read_side(parser, first, TOKEN_ARROW, -1, visit, changes);
  return products ? read_side(parser, products, ':', 1, visit, changes) : NULL;
}

static bool declare(pp_parser *parser, const pp_token *name, double count, double *changes) {
  (void)count, (void)changes;
  pp_symbol *symbol = pp_parser_symbol(parser, name);
  const pp_function *function = pp_find_function(name);
  if (symbol->arguments || (symbol->formula && !symbol->declared_at) || symbol->velocity ||
      (function && function->reserved))
    return pp_syntax_fail(
        parser->error, name,
        "%.*s is defined as something else, so it cannot be a species of a reaction; a count must "
        "be a number, or else write a second reaction, as in 0 -> y : e*x",
        QUOTED(name));
  if (!symbol->declared_at || name < symbol->declared_at) symbol->declared_at = name;
  return true;
}

static bool count_up(pp_parser *parser, const pp_token *name, double count, double *changes) {
  changes[pp_parser_find(parser, name)->node] += count;
  return true;
}

bool pp_declare_reaction(pp_parser *parser, const pp_token *first) {
  return read_sides(parser, first, declare, NULL);
}

static void check_reactants(pp_parser *parser, const pp_token *first, const pp_token *formula,
                            const pp_token *end, pp_ref rate, pp_buffer *doubts) {
  enum { LONGEST = 400 };
  pp_buffer factors = {.context = parser->context};
  double count = 1;
  for (const pp_token *at = first; at->kind != TOKEN_ARROW; at++) {
    if (at->kind == TOKEN_NUMBER) count = at->number;
    if (at->kind != TOKEN_NAME) continue;
    const pp_ref species = pp_parser_find(parser, at)->node;
    if (!(parser->tape->nodes[rate].inputs >> species & 1)) {
      pp_appendf(&factors, "*%.*s", QUOTED(at));
      if (count != 1) pp_appendf(&factors, "^%g", count);
    }
    count = 1;
  }
  if (!factors.length || doubts->length > LONGEST) return;
  bool is_sum = false;
  for (const pp_token *at = formula; at < end; at++) is_sum |= at->kind == '+' || at->kind == '-';
  pp_append_item(doubts, "; ", "%.*s%s%.*s%s%s", (int)(formula->text - first->text), first->text,
                 is_sum ? "(" : "", (int)(end[-1].text + end[-1].length - formula->text),
                 formula->text, is_sum ? ")" : "", factors.data);
}

bool pp_read_reaction(pp_parser *parser, const pp_token *first, pp_buffer *doubts) {
  pp_tape *tape = parser->tape;
  double *changes = pp_alloc_zeroed(parser->context, tape->variables, sizeof *changes);
  if (!changes) return false;
  const size_t mark = pp_syntax_mark(parser);
  const pp_token *formula = parser->at = read_sides(parser, first, count_up, changes);
  const pp_ref written = pp_parse_expression(parser);
  if (written == NO_NODE) return false;
  const pp_token *end = parser->at;
  if (end->kind != TOKEN_SEPARATOR) return pp_fail_on_leftover(parser, formula) != NO_NODE;
  pp_syntax_group(parser, mark, "reaction");
  pp_syntax_keep(parser, first);
  check_reactants(parser, first, formula, end, written, doubts);
  const pp_ref rate = pp_parser_quote(parser, written, formula, end, changes);
  for (size_t i = 0; rate != NO_NODE && i < tape->variables; i++) {
    if (changes[i] == 0) continue;
    const pp_ref term =
        pp_tape_binary(tape, OP_MULTIPLY, pp_tape_number(tape, fabs(changes[i])), rate);
    parser->formulas->rate[i] = pp_tape_binary(tape, changes[i] > 0 ? OP_ADD : OP_SUBTRACT,
                                               parser->formulas->rate[i], term);
  }
  return rate != NO_NODE && parser->context->halt == PP_RUNNING;
}
