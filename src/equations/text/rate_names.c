#include "rate_names.h"

#include "functions.h"

static size_t count_mentions(pp_parser *parser, const pp_token *tokens, const pp_token *name,
                             const char *suffix) {
  const size_t length = (size_t)name->length;
  size_t count = 0;
  const pp_token *at = tokens;
  for (; at->kind != TOKEN_END; at++)
    count += at->kind == TOKEN_NAME && (size_t)at->length == length + strlen(suffix) &&
             memcmp(at->text, name->text, length) == 0 &&
             memcmp(at->text + length, suffix, strlen(suffix)) == 0;
  pp_spend(parser->context, (at - tokens) / 8);
  return count;
}

/* The N of d, N and the ending. False if the name does not have that form. */
static bool find_stem(const pp_token *name, const char *ending, pp_token *stem) {
  const int length = name->length - 1 - (int)strlen(ending);
  if (length < 1 || name->text[0] != 'd' || pp_is_digit(name->text[1]) ||
      strncmp(name->text + 1 + length, ending, strlen(ending)) != 0)
    return false;
  *stem = (pp_token){TOKEN_NAME, length, name->text + 1, .line = name->line,
                     .column = name->column + 1};
  return true;
}

static bool has_start(pp_parser *parser, const pp_token *stem) {
  const pp_symbol *known = pp_parser_find(parser, stem);
  return (known && known->start) ||
         (pp_parser_is_supplied(parser, stem, "0") && !pp_parser_is_supplied(parser, stem, ""));
}

/* Many constants begin with d, such as delta or dN for a death rate. So without a dt, a definition
 * is a rate only if there is some sign of an N. One that is used must also have a start for N, or
 * stand in a text that has no rate of another form. */
static bool is_rate_without_dt(pp_parser *parser, const pp_token *tokens, const pp_symbol *symbol,
                               const pp_token *stem, bool has_other_rates) {
  const pp_symbol *known = pp_parser_find(parser, stem);
  if (known && known->start) return true;
  if (has_start(parser, stem) && !count_mentions(parser, tokens, stem, "0")) return true;
  if (pp_parser_is_supplied(parser, stem, "")) return false;
  const bool is_number = pp_tokens_match(symbol->formula, "0;");
  if (count_mentions(parser, tokens, &symbol->name, "") > 1)
    return !has_other_rates && !is_number && count_mentions(parser, tokens, stem, "");
  const bool is_word = stem->length > 1 && stem->text[0] >= 'a' && stem->text[0] <= 'z' &&
                       !pp_is_digit(stem->text[1]);
  return count_mentions(parser, tokens, stem, "") || !(is_word || is_number);
}

/* The N of dNdt, dN_dt or dN.dt. dN_dt is the rate of N_ only in a text that has that name. */
static bool find_stem_before_dt(pp_parser *parser, const pp_token *tokens, const pp_token *name,
                                pp_token *stem) {
  if (!find_stem(name, "dt", stem)) return false;
  if (!has_start(parser, stem) && !count_mentions(parser, tokens, stem, "") &&
      !find_stem(name, "_dt", stem))
    find_stem(name, ".dt", stem);
  return true;
}

static bool is_plain_definition(const pp_symbol *symbol) {
  return symbol->formula && !symbol->declared_at && !symbol->arguments && !symbol->rate_of;
}

static bool can_be_variable(pp_parser *parser, const pp_token *stem) {
  const pp_symbol *known = pp_parser_find(parser, stem);
  const pp_function *function = pp_find_function(stem);
  return !(known && known->formula) && !(function && function->reserved) &&
         !pp_token_same(stem, &parser->time);
}

static void make_rate(pp_parser *parser, pp_symbol *symbol, const pp_token *stem) {
  pp_symbol *variable = pp_parser_symbol(parser, stem);
  variable->formula = variable->declared_at = symbol->formula;
  symbol->rate_of = variable;
  symbol->used = true;
}

void pp_find_named_rates(pp_parser *parser, const pp_token *tokens) {
  pp_token stem;
  bool has_other_rates = false;
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at++)
    has_other_rates |= at->kind == TOKEN_ARROW;
  for (size_t k = 0; k < parser->symbol_count && parser->context->halt == PP_RUNNING; k++) {
    pp_symbol *symbol = &parser->symbols[k];
    if (is_plain_definition(symbol) && find_stem_before_dt(parser, tokens, &symbol->name, &stem) &&
        can_be_variable(parser, &stem) &&
        (has_start(parser, &stem) || count_mentions(parser, tokens, &symbol->name, "") == 1))
      make_rate(parser, symbol, &stem);
    has_other_rates |= symbol->declared_at || symbol->rate_of;
  }
  for (size_t k = 0; k < parser->symbol_count && parser->context->halt == PP_RUNNING; k++) {
    pp_symbol *symbol = &parser->symbols[k];
    if (!is_plain_definition(symbol)) continue;
    const bool has_stem = find_stem_before_dt(parser, tokens, &symbol->name, &stem) ||
                          find_stem(&symbol->name, "", &stem);
    if (has_stem && can_be_variable(parser, &stem) &&
        is_rate_without_dt(parser, tokens, symbol, &stem, has_other_rates))
      make_rate(parser, symbol, &stem);
  }
}
