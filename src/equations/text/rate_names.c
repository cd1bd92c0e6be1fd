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
 * is a rate only if nothing uses it or N has a start, and only if there is some sign of an N. */
static bool is_rate_without_dt(pp_parser *parser, const pp_token *tokens, const pp_symbol *symbol,
                               const pp_token *stem) {
  const pp_symbol *known = pp_parser_find(parser, stem);
  if (known && known->start) return true;
  if (has_start(parser, stem) && !count_mentions(parser, tokens, stem, "0")) return true;
  if (count_mentions(parser, tokens, &symbol->name, "") > 1 ||
      pp_parser_is_supplied(parser, stem, ""))
    return false;
  const bool is_word = stem->length > 1 && stem->text[0] >= 'a' && stem->text[0] <= 'z' &&
                       !pp_is_digit(stem->text[1]);
  const bool is_number = pp_tokens_match(symbol->formula, "0;");
  return count_mentions(parser, tokens, stem, "") || !(is_word || is_number);
}

/* Whether the definition is the rate of its name's stem, which it gives. */
static bool is_rate(pp_parser *parser, const pp_token *tokens, const pp_symbol *symbol,
                    pp_token *stem) {
  const pp_token *name = &symbol->name;
  /* dN_dt is the rate of N_ only in a text that has that name. */
  pp_token longer;
  const bool underscore_is_own =
      find_stem(name, "dt", &longer) &&
      (has_start(parser, &longer) || count_mentions(parser, tokens, &longer, ""));
  const bool with_dt = (!underscore_is_own && find_stem(name, "_dt", stem)) ||
                       find_stem(name, ".dt", stem) || find_stem(name, "dt", stem);
  if (!with_dt && !find_stem(name, "", stem)) return false;
  const pp_symbol *known = pp_parser_find(parser, stem);
  const pp_function *function = pp_find_function(stem);
  if ((known && known->formula) || (function && function->reserved) ||
      pp_token_same(stem, &parser->time))
    return false;
  if (!with_dt) return is_rate_without_dt(parser, tokens, symbol, stem);
  return has_start(parser, stem) || count_mentions(parser, tokens, name, "") == 1;
}

void pp_find_named_rates(pp_parser *parser, const pp_token *tokens) {
  for (size_t k = 0; k < parser->symbol_count && parser->context->halt == PP_RUNNING; k++) {
    pp_symbol *symbol = &parser->symbols[k];
    pp_token stem;
    if (symbol->declared_at || !symbol->formula || symbol->arguments ||
        !is_rate(parser, tokens, symbol, &stem))
      continue;
    pp_symbol *variable = pp_parser_symbol(parser, &stem);
    variable->formula = variable->declared_at = symbol->formula;
    symbol->rate_of = variable;
    symbol->used = true;
  }
}
