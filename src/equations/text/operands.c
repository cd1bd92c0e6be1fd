#include "operands.h"

#include "functions.h"

/* Whether a name stands as an operand, and not as a function or a word of the syntax. */
static bool is_operand(const pp_token *at) {
  if (at->kind != TOKEN_NAME) return false;
  const bool after_operand =
      at[-1].kind == TOKEN_NAME || at[-1].kind == TOKEN_NUMBER || at[-1].kind == ')';
  const bool word = pp_token_is(at, "and") || pp_token_is(at, "or") || pp_token_is(at, "from") ||
                    pp_token_is(at, "until");
  const pp_function *function = pp_find_function(at);
  return !(after_operand && word) && !pp_token_is(at, "not") && at[1].kind != '=' &&
         !(function && (function->reserved || at[1].kind == '('));
}

static void enter_statement(pp_operand_walk *walk) {
  const pp_token *first = walk->next;
  const pp_statement_kind kind = pp_statement_kind_of(first);
  pp_left_side side;
  walk->next = pp_next_statement(first);
  walk->parser->scope.function = NULL;
  walk->in_start_or_jump = kind == PP_JUMP_STATEMENT;
  walk->formula = first + 1;
  if (kind == PP_REACTION_STATEMENT) {
    while (walk->formula < walk->next && walk->formula[-1].kind != ':') walk->formula++;
  } else if (kind == PP_PLAIN_STATEMENT && pp_read_left_side(first, &side)) {
    walk->formula = side.formula;
    walk->in_start_or_jump = side.kind == PP_START;
    if (side.kind == PP_FUNCTION)
      walk->parser->scope.function = pp_parser_find(walk->parser, first);
  }
  walk->at = walk->formula;
}

pp_operand_walk pp_walk_operands(pp_parser *parser, const pp_token *tokens) {
  return (pp_operand_walk){.parser = parser, .next = tokens};
}

bool pp_next_operand(pp_operand_walk *walk) {
  walk->at = walk->at ? walk->at + 1 : walk->next;
  while (walk->at->kind != TOKEN_END && pp_spend(walk->parser->context, 0)) {
    if (walk->at == walk->next)
      enter_statement(walk);
    else if (is_operand(walk->at))
      return true;
    else
      walk->at++;
  }
  walk->parser->scope.function = NULL;
  return false;
}

bool pp_is_variable(pp_parser *parser, const pp_token *name) {
  const pp_symbol *symbol = pp_parser_find(parser, name);
  return (symbol && symbol->declared_at) || pp_parser_is_argument(parser, name);
}
