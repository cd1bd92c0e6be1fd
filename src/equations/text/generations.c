#include "generations.h"

#include "outliner.h"
#include "statements.h"

/* The k of [n-k] or (t-k); 0 if the tokens are no such index. */
static double lag_in(pp_parser *parser, const pp_token *open) {
  const bool has_form = pp_tokens_match(open, "[a-0]") || pp_tokens_match(open, "(a-0)");
  const bool whole = has_form && open[3].number == floor(open[3].number);
  return whole && pp_parser_is_time(parser, open + 1) ? open[3].number : 0;
}

bool pp_declare_generations(pp_parser *parser, const pp_token *tokens) {
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at = pp_next_statement(at))
    if (pp_statement_kind_of(at) != PP_PLAIN_STATEMENT)
      return pp_syntax_fail(parser->error, at,
                            "a map can have no jumps or reactions; to change one generation, write "
                            "if(%.*s == 10, ..., ...) in its formula",
                            QUOTED(&parser->time));
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at++) {
    pp_symbol *symbol = at->kind == TOKEN_NAME ? pp_parser_find(parser, at) : NULL;
    if (symbol && symbol->declared_at)
      symbol->lags = (size_t)pp_clamp(lag_in(parser, at + 1), (double)symbol->lags, PP_MAX_SPECIES);
  }
  return true;
}

static bool ends_in_a_variable(pp_parser *parser, pp_token name) {
  for (; name.length; name.text++, name.length--) {
    const pp_symbol *symbol = pp_parser_find(parser, &name);
    if (symbol && symbol->declared_at) return true;
  }
  return false;
}

void pp_drop_subscripts(pp_parser *parser, pp_token *tokens) {
  for (pp_token *at = tokens; at->kind != TOKEN_END; at++) {
    if (at->kind != TOKEN_NAME || at->length < 3 || at->text[at->length - 2] != '_') continue;
    const pp_token index = {TOKEN_NAME, 1, .text = at->text + at->length - 1};
    const pp_token stem = {TOKEN_NAME, at->length - 2, .text = at->text};
    if (pp_parser_is_time(parser, &index) && !pp_parser_has_value(parser, at) &&
        ends_in_a_variable(parser, stem))
      at->length = stem.length;
  }
}

bool pp_is_index(pp_parser *parser, const pp_token *open) {
  return open->kind == '[' ||
         (pp_tokens_match(open, "(a") && !open->after_blank && pp_parser_is_time(parser, open + 1));
}

pp_ref pp_parse_generation(pp_parser *parser, const pp_token *name, const pp_symbol *variable) {
  const pp_token *open = parser->at;
  if ((pp_tokens_match(open, "[a]") || pp_tokens_match(open, "(a)")) &&
      pp_parser_is_time(parser, open + 1)) {
    parser->at += 3;
    pp_syntax_leaf(parser, "name", name);
    return variable->node;
  }
  const double lag = lag_in(parser, open);
  if (lag == 0)
    return FAIL(parser, name,
                "%.*s can be taken in this generation or an earlier one, with a whole number in "
                "digits, as in "
                "%.*s[%.*s-1]; to use a new value, give its formula a name",
                QUOTED(name), QUOTED(name), QUOTED(&parser->time));
  parser->at += 5;
  const size_t mark = pp_syntax_mark(parser);
  pp_syntax_token(parser, name);
  pp_syntax_token(parser, open + 3);
  pp_syntax_group(parser, mark, "earlier");
  return variable->first_lag + (pp_ref)lag - 1;
}

bool pp_compile_map(pp_parser *parser, pp_quantity *species) {
  pp_formulas *formulas = parser->formulas;
  for (const pp_symbol *s = parser->symbols; s < parser->symbols + parser->symbol_count; s++) {
    for (pp_ref k = 0; k < s->lags; k++) {
      const pp_ref i = s->first_lag + k;
      species[i] = species[s->node];
      species[i].name = pp_format(parser->context, "%.*s[%.*s-%u]", QUOTED(&s->name),
                                  QUOTED(&parser->time), k + 1);
      species[i].value = NAN;
      formulas->rate[i] = k ? i - 1 : s->node;
      formulas->start[i] = s->node;
    }
  }
  for (pp_ref i = 0; i < parser->tape->variables; i++) {
    formulas->next[i] = formulas->rate[i];
    formulas->rate[i] = pp_tape_binary(parser->tape, OP_SUBTRACT, formulas->next[i], i);
  }
  return parser->context->halt == PP_RUNNING;
}
