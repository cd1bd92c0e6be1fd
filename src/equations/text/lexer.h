/* Cuts typed equations into tokens. */
#ifndef PREDPREY_LEXER_H
#define PREDPREY_LEXER_H

#include <predprey/equations.h>

#include "text.h"

/* Any other kind is the ASCII character of an operator: + - * / ^ ( ) [ ] , = ' < > : % */
enum {
  TOKEN_END = 0,
  TOKEN_SEPARATOR = ';',
  TOKEN_NAME = 'a',
  TOKEN_NUMBER = '0',
  TOKEN_AT_MOST = 'l',
  TOKEN_AT_LEAST = 'g',
  TOKEN_EQUAL = 'e',
  TOKEN_UNEQUAL = 'n',
  TOKEN_ARROW = 'r'
};

typedef struct {
  int kind;
  int length;
  const char *text; /* not terminated */
  double number;
  int line, column;
  bool after_blank;
} pp_token;

/* The tokens, ending in a separator and TOKEN_END. NULL on an error or a halt. */
pp_token *pp_tokenize(pp_context *context, const char *text, pp_syntax_error *error);

/* Whether the tokens have these kinds. The final TOKEN_END matches none. */
bool pp_tokens_match(const pp_token *tokens, const char *kinds);
bool pp_token_is(const pp_token *token, const char *name);
bool pp_token_same(const pp_token *a, const pp_token *b);

/* Records an error at the token, unless there is one already. Always returns false. */
bool pp_syntax_fail(pp_syntax_error *error, const pp_token *at, const char *format, ...)
    PP_PRINTF(3, 4);

enum { MAX_NAME_LENGTH = 64 };

/* The arguments of "%.*s" for a token. A name stays whole, and a longer number is cut. */
#define QUOTED(token)                                                                              \
  ((token)->length < MAX_NAME_LENGTH ? (token)->length : MAX_NAME_LENGTH), (token)->text

#endif
