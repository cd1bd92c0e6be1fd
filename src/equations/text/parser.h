/* The state shared by the two halves of the parser: statements (statements.c) and expressions
 * (expression.c). */
#ifndef PREDPREY_PARSER_H
#define PREDPREY_PARSER_H

#include "formulas.h"
#include "lexer.h"

/* A name that the equations define or mention. */
typedef struct {
  pp_token name; /* where it first appears */
  bool variable;
  const pp_token *formula;       /* the right-hand side of its statement, if it has one */
  const pp_token *start;         /* the right-hand side of x(0) = ... */
  pp_ref node;                   /* NO_NODE until it is known */
  bool supplied, start_supplied; /* the caller sets it, or its start */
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
  pp_symbol *symbols; /* with room for one a name in the text */
  size_t symbol_count;
  pp_symbol **slots; /* the symbols by the hash of their names; at least half stay empty */
  size_t slot_count;
  pp_quantity *parameters; /* with room as for the symbols */
  size_t parameter_count;
  const pp_token *at;
  size_t depth;
} pp_parser;

/* The symbol of this name, added if it is new. */
pp_symbol *pp_parser_symbol(pp_parser *parser, const pp_token *name);
/* NULL if there is none. */
pp_symbol *pp_parser_find(pp_parser *parser, const pp_token *name);
bool pp_parser_is_function(const pp_token *name);

/* These return NO_NODE on an error or a halt. */
pp_ref pp_parse_formula(pp_parser *parser, const pp_token *formula);
pp_ref pp_parser_resolve(pp_parser *parser, pp_symbol *symbol);

#endif
