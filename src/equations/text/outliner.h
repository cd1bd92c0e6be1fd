/* Builds an outline while the parser reads. The parser pushes the words that it passes on a stack,
 * and gathers those since a mark into a group. All of this does nothing unless an outline is
 * wanted.
 */
#ifndef PREDPREY_OUTLINER_H
#define PREDPREY_OUTLINER_H

#include "outline.h"
#include "parser.h"

typedef struct pp_outliner {
  const pp_token *tokens;
  pp_syntax *trees; /* these two have an entry for each token */
  bool *multiplies;
  pp_syntax *stack;
  size_t height;
} pp_outliner;

static inline pp_span pp_span_of(const pp_token *token) {
  return (pp_span){token->text, (size_t)token->length};
}

/* False on a halt. */
bool pp_outliner_begin(pp_parser *parser, const pp_token *tokens);
bool pp_outliner_finish(pp_parser *parser);

size_t pp_syntax_mark(const pp_parser *parser);
void pp_syntax_word(pp_parser *parser, const char *word);
void pp_syntax_token(pp_parser *parser, const pp_token *token);
void pp_syntax_group(pp_parser *parser, size_t mark, const char *kind);
/* The same, unless there is only one part. */
void pp_syntax_chain(pp_parser *parser, size_t mark, const char *kind);
/* A group of one word. */
void pp_syntax_leaf(pp_parser *parser, const char *kind, const pp_token *token);

/* Takes the top of the stack as the tree of the formula or statement that begins at the token. */
void pp_syntax_keep(pp_parser *parser, const pp_token *first);
/* Notes that the token multiplies what stands before it, without a sign. */
void pp_syntax_implied_product(pp_parser *parser, const pp_token *token);

#endif
