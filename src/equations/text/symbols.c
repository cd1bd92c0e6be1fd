#include "parser.h"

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

bool pp_parser_begin(pp_parser *parser, const pp_token *tokens) {
  size_t names = 0;
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at++) {
    if (at->kind != TOKEN_NAME) continue;
    /* dxdt is x too, and x'' and x'(0) are x' too. */
    names += 1 + (size_t)(at->text[0] == 'd') + (size_t)(at[1].kind == '\'');
    if (at->length > MAX_NAME_LENGTH)
      return pp_syntax_fail(parser->error, at, "a name can be at most %d bytes long",
                            MAX_NAME_LENGTH);
  }
  *parser = (pp_parser){.context = parser->context,
                        .equations = parser->equations,
                        .error = parser->error,
                        .parse_name = parser->parse_name,
                        .open_factors.context = parser->context};
  parser->symbols = pp_alloc(parser->context, names, sizeof *parser->symbols);
  parser->parameters = pp_alloc(parser->context, names, sizeof *parser->parameters);
  parser->slot_count = 2 * names + 1;
  parser->slots = pp_alloc_zeroed(parser->context, parser->slot_count, sizeof(pp_symbol *));
  return parser->symbols && parser->parameters && parser->slots;
}

bool pp_parser_is_supplied(const pp_parser *parser, const pp_token *name, const char *suffix) {
  const pp_equations *equations = parser->equations;
  pp_spend(parser->context, 1 + (int64_t)equations->supplied_count / 8);
  for (size_t k = 0; k < equations->supplied_count; k++)
    if (strncmp(equations->supplied[k], name->text, (size_t)name->length) == 0 &&
        strcmp(equations->supplied[k] + name->length, suffix) == 0)
      return true;
  return false;
}

size_t pp_find_argument(const pp_symbol *function, const pp_token *name) {
  size_t k = 0;
  while (k < function->argument_count && !pp_token_same(&function->arguments[2 * k], name)) k++;
  return k;
}

bool pp_parser_is_argument(const pp_parser *parser, const pp_token *name) {
  const pp_symbol *function = parser->scope.function;
  return function && pp_find_argument(function, name) < function->argument_count;
}

static bool is_defined(pp_parser *parser, const pp_token *name) {
  const pp_symbol *symbol = pp_parser_find(parser, name);
  return (symbol && (symbol->formula || symbol->declared_at || symbol->stepwise)) ||
         pp_parser_is_supplied(parser, name, "");
}

bool pp_parser_is_time(pp_parser *parser, const pp_token *name) {
  return pp_token_same(name, &parser->time) ||
         (((parser->has_statements && pp_token_is(name, "time")) ||
           (parser->first_map && pp_token_is(name, "t"))) &&
          !is_defined(parser, name));
}

bool pp_is_of_time(pp_parser *parser, const pp_token *at) {
  if (!pp_tokens_match(at, "a(a)") || at[1].after_blank || !pp_parser_is_time(parser, at + 2))
    return false;
  const pp_symbol *symbol = pp_parser_find(parser, at);
  return symbol && (symbol->formula || symbol->declared_at) && !symbol->arguments;
}

bool pp_parser_has_value(pp_parser *parser, const pp_token *name) {
  return pp_token_same(name, &parser->time) || pp_token_is(name, "pi") || pp_token_is(name, "π") ||
         pp_parser_is_argument(parser, name) || is_defined(parser, name);
}

bool pp_parser_mark_supplied(pp_parser *parser) {
  for (size_t k = 0; k < parser->equations->supplied_count; k++) {
    if (!pp_spend(parser->context, 1)) return false;
    const char *text = parser->equations->supplied[k];
    pp_token name = {.text = text, .length = (int)strnlen(text, MAX_NAME_LENGTH + 2)};
    pp_symbol *symbol = pp_parser_find(parser, &name);
    if (symbol) symbol->supplied = true;
    if (!name.length || text[--name.length] != '0') continue;
    symbol = pp_parser_find(parser, &name);
    if (symbol) symbol->start_supplied = true;
  }
  return true;
}
