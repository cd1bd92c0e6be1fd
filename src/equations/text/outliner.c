#include "outliner.h"

bool pp_outliner_begin(pp_parser *parser, const pp_token *tokens) {
  if (!parser->equations->outline) return true;
  size_t count = 0;
  while (tokens[count].kind != TOKEN_END) count++;
  pp_outliner *o = parser->outliner = pp_alloc(parser->context, 1, sizeof *o);
  if (!o) return false;
  *o = (pp_outliner){.tokens = tokens,
                     .trees = pp_alloc_zeroed(parser->context, count, sizeof *o->trees),
                     .multiplies = pp_alloc_zeroed(parser->context, count, sizeof *o->multiplies)};
  return o->trees && o->multiplies;
}

size_t pp_syntax_mark(const pp_parser *parser) {
  return parser->outliner ? parser->outliner->height : 0;
}

static void push(pp_parser *parser, pp_syntax syntax) {
  pp_outliner *o = parser->outliner;
  if (o && PP_GROW(parser->context, o->stack, o->height + 1)) o->stack[o->height++] = syntax;
}

void pp_syntax_word(pp_parser *parser, const char *word) {
  if (parser->outliner) push(parser, (pp_syntax){.word = {word, strlen(word)}});
}

void pp_syntax_token(pp_parser *parser, const pp_token *token) {
  push(parser, (pp_syntax){.word = pp_span_of(token)});
}

void pp_syntax_group(pp_parser *parser, size_t mark, const char *kind) {
  pp_outliner *o = parser->outliner;
  if (!o || o->height < mark) return;
  const size_t count = o->height - mark;
  pp_syntax *parts = pp_alloc(parser->context, count + 1, sizeof *parts);
  if (!parts) return;
  for (size_t k = 0; k < count; k++) parts[k] = o->stack[mark + k];
  o->height = mark;
  push(parser, (pp_syntax){{kind, strlen(kind)}, parts, count});
}

void pp_syntax_chain(pp_parser *parser, size_t mark, const char *kind) {
  if (pp_syntax_mark(parser) > mark + 1) pp_syntax_group(parser, mark, kind);
}

void pp_syntax_leaf(pp_parser *parser, const char *kind, const pp_token *token) {
  const size_t mark = pp_syntax_mark(parser);
  pp_syntax_token(parser, token);
  pp_syntax_group(parser, mark, kind);
}

void pp_syntax_keep(pp_parser *parser, const pp_token *first) {
  pp_outliner *o = parser->outliner;
  if (o && o->height) o->trees[first - o->tokens] = o->stack[--o->height];
}

void pp_syntax_implied_product(pp_parser *parser, const pp_token *token) {
  if (parser->outliner) parser->outliner->multiplies[token - parser->outliner->tokens] = true;
}
