/* The state of the parser, and its names. */
#ifndef PREDPREY_PARSER_H
#define PREDPREY_PARSER_H

#include "formulas.h"
#include "lexer.h"

/* A name that the equations define or mention. */
typedef struct pp_symbol {
  pp_token name;                 /* where it first appears */
  const pp_token *place;         /* where it is first said to be a variable; NULL if it is none */
  const pp_token *formula;       /* the right-hand side of its statement, if it has one */
  const pp_token *start;         /* the right-hand side of x(0) = ... */
  struct pp_symbol *velocity;    /* x', if the text has x'' or x'(0) */
  pp_ref node;                   /* NO_NODE until it is known */
  bool supplied, start_supplied; /* the caller sets it, or its start */
  bool is_rate;                  /* dxdt, which is no parameter even if it is a number */
  bool resolving;
  bool used;
} pp_symbol;

typedef struct {
  pp_context *context;
  const pp_equations *equations;
  pp_syntax_error *error;
  pp_formulas *formulas;
  pp_tape *tape; /* theirs */
  pp_token time;
  pp_symbol *symbols; /* with room for every name in the text */
  size_t symbol_count;
  pp_symbol **slots; /* the symbols by the hash of their names; at least half stay empty */
  size_t slot_count;
  pp_quantity *parameters; /* with room as for the symbols */
  size_t parameter_count;
  const pp_token *at;
  size_t depth;
} pp_parser;

#define FAIL(parser, ...) (pp_syntax_fail((parser)->error, __VA_ARGS__), NO_NODE)

/* Forgets all names, and makes room for those of the tokens. */
bool pp_parser_begin(pp_parser *parser, const pp_token *tokens);
/* The symbol of this name, added if it is new. */
pp_symbol *pp_parser_symbol(pp_parser *parser, const pp_token *name);
/* NULL if there is none. */
pp_symbol *pp_parser_find(pp_parser *parser, const pp_token *name);

/* Whether the caller sets the name followed by `suffix`. */
bool pp_parser_is_supplied(const pp_parser *parser, const pp_token *name, const char *suffix);
/* Notes the same in all symbols so far. */
bool pp_parser_mark_supplied(pp_parser *parser);

#endif
